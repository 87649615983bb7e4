"""Questions about many solid polytopes at once, answered by sorting them with their own facets."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from geom.cone import Cone
from geom.linalg import clear, pivot_of
from geom.numbers import Row, negated, primitive
from geom.polyhedron import Polyhedron

_TRIES = 12  # planes tried at each fork
_DEEPEST = 200  # deeper groups stay leaves, which is slower but just as right


class Fork(NamedTuple):
    """A hyperplane, and the cells that reach its positive and its negative side."""

    plane: Row
    positive: Fork | list[int]
    negative: Fork | list[int]


def _sort(cells: Sequence[Polyhedron], group: list[int], plane: Row, most_crossing: int) -> Fork | None:
    positive, negative, opposite, crossing = [], [], negated(plane), 0
    for index in group:
        cell = cells[index]
        if plane in cell.inequalities or (opposite not in cell.inequalities and cell._lies_within(plane)):
            positive.append(index)
        elif opposite in cell.inequalities or cell._lies_within(opposite):
            negative.append(index)
        else:
            positive.append(index)
            negative.append(index)
            crossing += 1
            if crossing > most_crossing:
                return None
    return Fork(plane, positive, negative)


def _fork(cells: Sequence[Polyhedron], group: list[int], balanced: bool) -> Fork | None:
    uses = Counter(row for index in group for row in cells[index].inequalities)
    shared = {row: min(n, uses[negated(row)]) for row, n in uses.items() if row > negated(row)}
    planes = sorted((row for row in shared if shared[row]), key=shared.__getitem__, reverse=True)[:_TRIES]
    for most_crossing in (0, len(group) // 4):
        # Some cell on each side has the plane as a facet, so both sides are smaller than the group.
        forks = filter(
            None, (_sort(cells, group, plane, min(most_crossing, 2 * shared[plane])) for plane in planes)
        )
        fork = (
            min(forks, key=lambda fork: max(map(len, fork[1:])), default=None)
            if balanced
            else next(forks, None)
        )
        if fork:
            return fork
    return None


def partition(cells: Sequence[Polyhedron], balanced: bool = False) -> Fork | list[int]:
    """A tree of hyperplanes whose leaves list cells. Cells that share an interior point share a leaf.

    A balanced tree takes longer to grow, and is quicker to search.
    """

    def grow(group: Any, depth: int) -> Fork | list[int]:
        fork = _fork(cells, group, balanced) if len(group) > 1 and depth < _DEEPEST else None
        return (
            Fork(fork.plane, grow(fork.positive, depth + 1), grow(fork.negative, depth + 1))
            if fork
            else group
        )

    return grow(list(range(len(cells))), 0)


def _leaves(tree: Fork | list[int]) -> Iterator[list[int]]:
    if isinstance(tree, Fork):
        yield from _leaves(tree.positive)
        yield from _leaves(tree.negative)
    else:
        yield tree


def common_part(first: Polyhedron, second: Polyhedron) -> Polyhedron | None:
    """The intersection of two solid polytopes, if it is solid."""
    opposites = set(map(negated, first.inequalities))
    if not opposites.isdisjoint(second.inequalities) or any(map(second._lies_within, opposites)):
        return None
    return first._solid_cut(second.inequalities)


def overlaps(cells: Sequence[Polyhedron]) -> Iterator[tuple[int, int, Row]]:
    """Each pair of cells whose interiors meet, with a point inside both."""
    seen = set()
    for leaf in _leaves(partition(cells)):
        for i, j in combinations(leaf, 2):
            if (i, j) not in seen and (common := common_part(cells[i], cells[j])) is not None:
                seen.add((i, j))
                yield i, j, common.interior_point


def contacts(cells: Sequence[Polyhedron]) -> Iterator[tuple[int, int]]:
    """Each pair of cells with disjoint interiors that touch in a set of one dimension less."""
    holders = defaultdict(list)
    for index, cell in enumerate(cells):
        for row in cell.inequalities:
            holders[row].append(index)
    for plane, front in holders.items():
        opposite = negated(plane)
        if plane > opposite and opposite in holders:
            # Within the plane the facets are solid, and touching is overlapping.
            owners = front + holders[opposite]
            facets = [facet_within_plane(cells[index], plane) for index in owners]
            yield from ((owners[i], owners[j]) for i, j, _ in overlaps(facets))


def facet_within_plane(cell: Polyhedron, plane: Row) -> Polyhedron:
    """A facet, in the coordinates that its plane leaves free."""
    cone, place = cell._cone, pivot_of(plane)

    def dropped(row: Row) -> Row:
        return primitive(row[:place] + row[place + 1 :])

    rows = [dropped(clear(row, plane, place)) for row in cone.constraints]
    tight = [i for i, value in enumerate(cone.values(plane)) if value == 0]
    facet = Cone(
        cone.size - 1, rows, [], [dropped(cone.rays[i]) for i in tight], [cone.masks[i] for i in tight]
    )
    return Polyhedron(cell.ambient_dimension - 1, facet)
