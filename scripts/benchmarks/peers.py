"""The same jobs on other people's engines. Rows are [b, a…] over λ."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, comb, floor
from typing import Any

Rows = list[list[int]]


def _gaps(n: int) -> Rows:
    return [[int(i == 0), *((j == i) - (j == i + 1) for j in range(1, n + 1))] for i in range(n + 1)]


def _sum(gaps: Rows) -> list[int]:
    return [sum(i * entry for i, entry in enumerate(column)) for column in zip(*gaps, strict=True)]


def _slab(total: list[int], r: int) -> Rows:
    return [[total[0] - r, *total[1:]], [r + 1 - total[0], *(-entry for entry in total[1:])]]


def _next_gaps(gaps: Rows, r: int) -> Rows:
    joined = [[a + b for a, b in zip(gaps[0], gaps[-1], strict=True)], *gaps[1:-1]]
    return joined[r:] + joined[:r]


def count_by_cdd(n: int) -> int:
    """The stages' recursion, with an exact minimum and maximum at each node."""
    import cdd.gmp

    def extreme(rows: Rows, goal: list[int], sense: Any) -> Fraction:
        program = cdd.gmp.linprog_from_array([*rows, goal], sense)
        cdd.gmp.linprog_solve(program)
        return program.obj_value

    def below(rows: Rows, gaps: Rows) -> int:
        total = _sum(gaps)
        low, high = (extreme(rows, total, sense) for sense in (cdd.LPObjType.MIN, cdd.LPObjType.MAX))
        slabs = range(floor(low), ceil(high))
        if len(gaps) == 3:
            return len(slabs)
        return sum(below(rows + _slab(total, r), _next_gaps(gaps, r)) for r in slabs)

    return below(_gaps(n), _gaps(n))


def pieces_by_ppl(n: int) -> Iterator[tuple[list[Any], list[Any]]]:
    """The vertices and facets of each piece, as tuples of integers."""
    import ppl

    def cut(polytope: Any, rows: Rows) -> Any:
        result = ppl.C_Polyhedron(polytope)
        for row in rows:
            result.add_constraint(ppl.Linear_Expression(row[1:], row[0]) >= 0)
        return result

    def below(polytope: Any, gaps: Rows) -> Iterator[tuple[list[Any], list[Any]]]:
        if len(gaps) == 2:
            vertices = [(point.divisor(), *point.coefficients()) for point in polytope.minimized_generators()]
            yield (
                vertices,
                [(row.inhomogeneous_term(), *row.coefficients()) for row in polytope.minimized_constraints()],
            )
            return
        total = _sum(gaps)
        goal = ppl.Linear_Expression(total[1:], total[0])
        low, high = polytope.minimize(goal), polytope.maximize(goal)
        for r in range(low["inf_n"] // low["inf_d"], -(-high["sup_n"] // high["sup_d"])):
            yield from below(cut(polytope, _slab(total, r)), _next_gaps(gaps, r))

    return below(cut(ppl.C_Polyhedron(n, "universe"), _gaps(n)), _gaps(n))


def both_forms_by_cdd(rows: Any, linear: Any = (), generators: bool = False) -> tuple[Any, Any]:
    """The minimal form of the input, and the other description."""
    import cdd.gmp

    kind = cdd.RepType.GENERATOR if generators else cdd.RepType.INEQUALITY
    matrix = cdd.gmp.matrix_from_array(rows, lin_set=set(linear), rep_type=kind)
    other = cdd.gmp.copy_output(cdd.gmp.polyhedron_from_matrix(matrix)).array
    if other and rows:
        cdd.gmp.matrix_canonicalize(matrix)
    return matrix.array, other


def enumerative_encoder(length: int, weight: int) -> Any:
    """Lexicographic unranking, with one multiplication and one division to update each binomial."""
    first = comb(length - 1, weight)

    def encode(message: int) -> str:
        word, ones, with_zero = bytearray(b"0" * length), weight, first
        for left in range(length - 1, -1, -1):
            if message >= with_zero:
                message, word[length - 1 - left] = message - with_zero, ord("1")
                if ones == 1:
                    break
                with_zero, ones = with_zero * ones // left, ones - 1
            else:
                with_zero = with_zero * (left - ones) // left
        return word.decode()

    return encode
