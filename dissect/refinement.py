"""Cutting the pieces of one dissection by the next: the step that every composition takes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from dissect.parts import Piece, Region
from geom.frame import Frame, Isometry
from geom.numbers import Row, negated
from geom.partition import Fork, partition
from geom.polyhedron import Polyhedron
from geom.shape import Shape


class Refiner:
    """The pieces of a dissection of `source`, ready to cut whatever has been moved into it.

    With `frames`, the dissection acts on the first coordinates of those larger frames.
    """

    def __init__(
        self, source: Region, pieces: Sequence[Piece], frames: tuple[Frame, Frame] | None = None
    ) -> None:
        self._pieces = pieces
        self.isometries = [
            piece.isometry._extended(*frames) if frames else piece.isometry for piece in pieces
        ]
        self._owners = [index for index, piece in enumerate(pieces) for _ in piece.shape.cells]
        self._cells = [cell for piece in pieces for cell in piece.shape.cells]
        self._tree = partition(self._cells, balanced=True)
        cells = source.shape.cells
        self._walls = frozenset(cells[0].inequalities if len(cells) == 1 else ())

    def _sort(
        self, cell: Polyhedron, motion: Isometry, node: Fork | list[int], known: frozenset[Row]
    ) -> Iterator[tuple[int, Polyhedron]]:
        # Rows are pulled back into the cell's own frame, which is cheaper than moving its vertices.
        # A row that is too short is read as ending in zeros.
        if isinstance(node, Fork):
            positive, negative = cell._solid_split(motion._pull(node.plane))
            if positive is not None:
                yield from self._sort(positive, motion, node.positive, known | {node.plane})
            if negative is not None:
                yield from self._sort(negative, motion, node.negative, known | {negated(node.plane)})
            return
        for index in node:
            part = cell._solid_cut(
                motion._pull(row) for row in self._cells[index].inequalities if row not in known
            )
            if part is not None:
                yield self._owners[index], part

    def __call__(self, piece: Piece) -> Iterator[Piece]:
        """The solid intersections of a piece's image with our pieces, pulled back and moved on."""
        parts = defaultdict(list)
        for cell in piece.shape.cells:
            for owner, part in self._sort(cell, piece.isometry, self._tree, self._walls):
                parts[owner].append(part)
        for owner in sorted(parts):
            itinerary = piece.itinerary + self._pieces[owner].itinerary
            yield Piece(
                Shape._of(parts[owner]).simplified(), self.isometries[owner] @ piece.isometry, itinerary
            )
