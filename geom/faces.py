"""Volumes, triangulations and face counts, from which vertices lie on which facets.

A face is the mask of its vertices. Vertices are homogeneous rows (d, d·x) with d > 0.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import factorial, prod
from operator import itemgetter, mul
from typing import Any

from flint import fmpq, fmpz_mat

from geom.linalg import clear, determinant, pivot_of
from geom.masks import maximal, members, transpose_masks
from geom.numbers import Number, Row, all_integers, divide


def facets_of(face: int, others: Iterable[int]) -> list[int]:
    """The facets of a face: its largest proper intersections with the facets of a face that holds it."""
    return maximal({face & other for other in others} - {face, 0})


def triangulate(face: int, facets: Sequence[int], dimension: int) -> Iterator[list[int]]:
    """The pulling triangulation: cones from a face's first vertex over the facets that miss it."""
    if face.bit_count() == dimension + 1:
        yield list(members(face))
        return
    apex, own = next(members(face)), facets_of(face, facets)
    for facet in own:
        if not facet >> apex & 1:
            yield from ([apex, *simplex] for simplex in triangulate(facet, own, dimension - 1))


def simplex_volume(corners: Sequence[Row]) -> Number:
    return divide(abs(determinant(corners)), prod(row[0] for row in corners) * factorial(len(corners) - 1))


def volume_by_simplices(vertices: list[Row], facets: dict[int, Row]) -> Number:
    """The reference for `volume`."""
    simplices = triangulate((1 << len(vertices)) - 1, list(facets), len(vertices[0]) - 1)
    return sum(simplex_volume([vertices[i] for i in simplex]) for simplex in simplices)


def volume(vertices: list[Row], facets: dict[int, Row]) -> Number:
    """The volume of a solid polytope, as a sum of pyramids, measuring each face once.

    A face is measured by its projection on its free coordinates. Those do not depend on the way down
    to it, because each step eliminates the last coordinate that it can.
    """
    size, integral = len(vertices[0]), all_integers(vertices)
    ratio: Any = fmpq if integral else divide
    det: Any = (lambda rows: fmpz_mat(rows).det()) if integral else determinant
    # A vertex on many facets is a good apex: it leaves few pyramids.
    masks = transpose_masks(list(facets), len(vertices))
    order = sorted(range(len(vertices)), key=lambda i: (masks[i].bit_count(), masks[i]))
    vertices = [vertices[i] for i in order]
    facets = dict(zip(transpose_masks([masks[i] for i in order], len(facets)), facets.values(), strict=True))
    known: dict[int, Any] = {}

    def simplex(face: int, free: list[int]) -> Any:
        corners = [vertices[i] for i in members(face)]
        if len(corners) == 1:
            return 1
        return ratio(abs(det(list(map(itemgetter(*free), corners)))), prod(row[0] for row in corners))

    def pyramids(face: int, walls: dict[int, Row], free: list[int]) -> Any:
        apex, total = face.bit_length() - 1, 0
        top = vertices[apex]
        for base, wall in walls.items():
            if not base >> apex:
                place = pivot_of(wall)
                if base not in known:
                    rest = [j for j in free if j != place]
                    if base.bit_count() == len(rest):
                        known[base] = simplex(base, rest)
                    else:
                        ridges = {base & other: row for other, row in walls.items() if other != base}
                        inner = {ridge: clear(ridges[ridge], wall, place) for ridge in maximal(ridges)}
                        known[base] = pyramids(base, inner, rest)
                total += ratio(sum(map(mul, wall, top)), abs(wall[place]) * top[0]) * known[base]
        return total

    result = pyramids((1 << len(vertices)) - 1, facets, list(range(size))) if size > 1 else ratio(1, 1)
    return (Fraction(int(result.p), int(result.q)) if integral else result) / factorial(size - 1)


def face_counts(facets: Sequence[int], finite: int, dimension: int) -> list[int]:
    """How many faces of dimension 0 … dimension − 1 hold one of the rays in the mask `finite`."""
    level, counts = {facet for facet in facets if facet & finite}, []
    for _ in range(dimension):
        counts.append(len(level))
        level = {smaller for face in level for smaller in facets_of(face, facets) if smaller & finite}
    return counts[::-1]
