"""Exact affine maps."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from operator import mul

from geom import linalg
from geom.errors import InputError
from geom.numbers import Row, dot, exact, exact_rows, primitive


class AffineMap:
    """x ↦ matrix·x + translation. `f @ g` is f after g."""

    def __init__(
        self, matrix: Iterable[Iterable[object]], translation: Iterable[object] | None = None
    ) -> None:
        rows = exact_rows(matrix, name="matrix row")
        if not rows:
            raise InputError("the matrix has no rows")
        [shift] = exact_rows(
            [[0] * len(rows) if translation is None else translation], len(rows), "translation"
        )
        first = (1, *[0] * len(rows[0]))
        self._rows: linalg.Matrix = (first, *((t, *row) for t, row in zip(shift, rows, strict=True)))

    @staticmethod
    def _of(rows: linalg.Matrix) -> AffineMap:
        result = object.__new__(AffineMap)
        result._rows = rows
        return result

    @property
    def matrix(self) -> linalg.Matrix:
        return tuple(row[1:] for row in self._rows[1:])

    @property
    def translation(self) -> Row:
        return tuple(row[0] for row in self._rows[1:])

    @cached_property
    def _columns(self) -> linalg.Matrix:
        return linalg.transpose(self._rows)

    @cached_property
    def _is_invertible(self) -> bool:
        return len(self._rows) == len(self._columns) and linalg.determinant(self._rows) != 0

    def __call__(self, point: Iterable[object]) -> Row:
        [coordinates] = exact_rows([point], len(self._columns) - 1, "point")
        return tuple(exact(dot(row, (1, *coordinates))) for row in self._rows[1:])

    def _push(self, generator: Row) -> Row:
        """The image of a homogeneous point or direction."""
        return primitive([sum(map(mul, row, generator)) for row in self._rows])

    def _pull(self, inequality: Row) -> Row:
        """The inequality that x satisfies exactly when its image satisfies this one."""
        return primitive([sum(map(mul, column, inequality)) for column in self._columns])

    def __matmul__(self, first: AffineMap) -> AffineMap:
        if len(first._rows) != len(self._columns):
            raise InputError("the maps' dimensions do not fit together")
        return AffineMap._of(linalg.multiply(self._rows, first._rows))

    @cached_property
    def _inverse(self) -> AffineMap:
        if len(self._rows) != len(self._columns):
            raise InputError("a map between different dimensions has no inverse")
        return AffineMap._of(linalg.inverse(self._rows))

    def inverse(self) -> AffineMap:
        return self._inverse

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AffineMap) and self._rows == other._rows

    def __hash__(self) -> int:
        return hash(self._rows)

    def __repr__(self) -> str:
        matrix = "; ".join(" ".join(map(str, row)) for row in self.matrix)
        return f"<x ↦ [{matrix}]·x + ({', '.join(map(str, self.translation))})>"
