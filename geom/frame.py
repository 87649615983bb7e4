"""Frames, which give coordinates their metric, and the isometries between them.

With a Gram matrix, lengths that need square roots in Cartesian coordinates stay rational.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from geom import linalg
from geom.affine import AffineMap
from geom.errors import InputError
from geom.numbers import Number, Row, divide, dot, exact_rows, short_text, sqrt, to_float

Rows = Iterable[Iterable[object]]
FLOAT_TOLERANCE = 1e-9  # for Cartesian floats only, which decide nothing


def floats(rows: Iterable[Iterable[Number]]) -> np.ndarray:
    return np.array([[to_float(entry) for entry in row] for row in rows])


def _polar_factor(matrix: np.ndarray) -> np.ndarray:
    left, _, right = np.linalg.svd(matrix)
    return left @ right


class Frame:
    """A basis known by its exact Gram matrix. `basis` places it in Cartesian floats, a vector to a row."""

    def __init__(self, gram: Rows, basis: Any = None) -> None:
        self._gram = tuple(exact_rows(gram, name="Gram matrix row"))
        if not self._gram or self._gram != linalg.transpose(self._gram):
            raise InputError("a Gram matrix must be square and symmetric")
        if not linalg.is_positive_definite(self._gram):
            raise InputError("a Gram matrix must be positive definite")
        self._given = None if basis is None else np.array(basis, float)
        if self._given is not None:
            target = floats(self._gram)
            lengths = np.sqrt(np.diag(target))
            with np.errstate(all="ignore"):
                error = (
                    np.abs(self._given @ self._given.T - target)
                    if self._given.shape == target.shape
                    else np.inf
                )
            if not np.all(error <= FLOAT_TOLERANCE * lengths.max() * np.maximum.outer(lengths, lengths)):
                raise InputError("the basis does not have the Gram matrix as its inner products")

    @staticmethod
    def standard(dimension: int) -> Frame:
        return Frame(linalg.identity(dimension))

    @property
    def gram(self) -> linalg.Matrix:
        return self._gram

    @property
    def dimension(self) -> int:
        return len(self._gram)

    @cached_property
    def basis(self) -> np.ndarray:
        """As given, or else lower triangular."""
        basis = self._given
        if basis is None:
            orthogonal = self.orthogonalise(linalg.identity(self.dimension))
            lengths = np.sqrt([to_float(self.inner(v, v)) for v in orthogonal])
            basis = floats(linalg.inverse(orthogonal)) * lengths
        basis.flags.writeable = False
        return basis

    @cached_property
    def orientation(self) -> int:
        """−1 if `basis` is clearly left-handed, else 1."""
        if self._given is None:
            return 1
        lengths = np.linalg.norm(self._given, axis=1, keepdims=True)
        return -1 if np.linalg.det(self._given / np.maximum(lengths, 1e-300)) < -FLOAT_TOLERANCE else 1

    @cached_property
    def _rotation(self) -> np.ndarray:
        return _polar_factor(self.basis.T)

    def inner(self, a: Sequence[Number], b: Sequence[Number]) -> Number:
        return dot(a, [dot(row, b) for row in self._gram])

    def orthogonalise(self, vectors: Iterable[Row]) -> list[Row]:
        """Gram–Schmidt, without normalising."""
        done: list[tuple[Row, Row]] = []
        for vector in vectors:
            for other, dual in done:
                share = dot(vector, dual)
                vector = tuple(a - share * b for a, b in zip(vector, other, strict=True))
            lowered = [dot(row, vector) for row in self._gram]
            done.append((vector, tuple(divide(entry, dot(lowered, vector)) for entry in lowered)))
        return [vector for vector, _ in done]

    @cached_property
    def unit_volume(self) -> Number:
        """The true volume of the unit cube of the coordinates."""
        return sqrt(linalg.determinant(self._gram))

    def product(self, other: Frame) -> Frame:
        """The orthogonal sum."""
        blocks = (tuple(map(tuple, frame.basis)) for frame in (self, other))
        return Frame(linalg.block_diagonal(self._gram, other._gram), linalg.block_diagonal(*blocks))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Frame) and self._gram == other._gram

    def __hash__(self) -> int:
        return hash(self._gram)

    def __repr__(self) -> str:
        return f"<frame with Gram matrix [{'; '.join(' '.join(map(str, row)) for row in self._gram)}]>"


class Isometry(AffineMap):
    """An affine map with matrixᵀ·target.gram·matrix = source.gram, checked exactly when built."""

    def __init__(
        self,
        matrix: Rows,
        translation: Iterable[object] | None = None,
        source: Frame | None = None,
        target: Frame | None = None,
    ) -> None:
        """`source` defaults to the standard frame, and `target` to `source`."""
        super().__init__(matrix, translation)
        source = source or Frame.standard(len(self.matrix))
        self._frames = source, target or source
        if {len(self.matrix), len(self.matrix[0]), self.target.dimension} != {source.dimension}:
            raise InputError(
                f"an isometry in dimension {source.dimension} needs a square matrix of that size"
            )
        found = linalg.multiply(linalg.transpose(self.matrix), linalg.multiply(self.target.gram, self.matrix))
        for i, j in np.ndindex(source.dimension, source.dimension) if found != source.gram else ():
            if found[i][j] != source.gram[i][j]:
                change = f"from {short_text(source.gram[i][j])} to {short_text(found[i][j])}"
                raise InputError(f"the map is no isometry: it changes the product e{i + 1}·e{j + 1} {change}")

    @staticmethod
    def _between(rows: linalg.Matrix, source: Frame, target: Frame) -> Isometry:
        result = object.__new__(Isometry)
        result._rows, result._frames = rows, (source, target)
        return result

    @staticmethod
    def translation_by(vector: Iterable[object], frame: Frame | None = None) -> Isometry:
        vector = list(vector)
        return Isometry(linalg.identity(len(vector)), vector, frame)

    @staticmethod
    def identity(frame: Frame) -> Isometry:
        return Isometry._between(linalg.identity(frame.dimension + 1), frame, frame)

    @property
    def source(self) -> Frame:
        return self._frames[0]

    @property
    def target(self) -> Frame:
        return self._frames[1]

    @cached_property
    def determinant_sign(self) -> int:
        """−1 if it reflects, else 1."""
        sign = 1 if linalg.determinant(self._rows) > 0 else -1
        return sign * self.source.orientation * self.target.orientation

    def __matmul__(self, first: AffineMap) -> Any:
        product = super().__matmul__(first)
        if not isinstance(first, Isometry):
            return product
        if first.target != self.source:
            raise InputError("the first isometry does not end in the frame where the second starts")
        return Isometry._between(product._rows, first.source, self.target)

    def inverse(self) -> Isometry:
        return Isometry._between(self._inverse._rows, self.target, self.source)

    def __pow__(self, power: int) -> Isometry:
        if self.source != self.target:
            raise InputError("only an isometry of one frame has powers")
        if power < 0:
            return self.inverse() ** -power
        if power == 0:
            return Isometry.identity(self.source)
        half = self ** (power // 2)
        return half @ half @ self if power % 2 else half @ half

    def _extended(self, source: Frame, target: Frame) -> Isometry:
        """The same map on larger frames, which add the same orthogonal summand to both of its own."""
        extra = linalg.identity(source.dimension - self.source.dimension)
        return Isometry._between(linalg.block_diagonal(self._rows, extra), source, target)

    def cartesian(self) -> tuple[np.ndarray, np.ndarray]:
        """The orthogonal matrix and the translation, in floats."""
        rows = floats(self._rows[1:])
        # With basisᵀ = Q·S its polar form, the images' polar factor is matrix·Q. This stays orthogonal
        # where dividing by a nearly flat basis would not.
        images = self.target.basis.T @ rows[:, 1:]
        return _polar_factor(images) @ self.source._rotation.T, rows[:, 0] @ self.target.basis

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) and getattr(other, "_frames", self._frames) == self._frames

    __hash__ = AffineMap.__hash__
