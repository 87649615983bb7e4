"""Exact numbers and rows of them. A number is an int, a Fraction or an `Algebraic`."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from math import gcd, lcm
from operator import mul
from typing import Any

from flint import fmpq

from geom.errors import InputError, excerpt
from geom.expressions import parse_number
from geom.fields import Algebraic, nth_root
from geom.rationals import rational

Number = Any  # int | Fraction | Algebraic, which type checkers cannot do arithmetic on
Row = tuple[Number, ...]


def exact(value: object) -> Number:
    """An exact number from one, or from text. Whole numbers become ints, which are far faster."""
    if type(value) is int:
        return value
    number = parse_number(value) if isinstance(value, str) else value
    if isinstance(number, Algebraic):
        return number
    fraction = rational(number)
    return fraction.numerator if fraction.denominator == 1 else fraction


def exact_rows(rows: Iterable[Iterable[object]], length: int | None = None, name: str = "row") -> list[Row]:
    """Rows of exact numbers, all as long as `length` or else as the first."""
    result: list[Row] = []
    for index, row in enumerate(rows, 1):
        if isinstance(row, str) or not isinstance(row, Iterable):
            raise InputError(f"{name} {index} is {excerpt(row)}, not a list of numbers")
        result.append(tuple(map(exact, row)))
        length = len(result[0]) if length is None else length
        if len(result[-1]) != length:
            raise InputError(f"{name} {index} has {len(result[-1])} entries where {length} are needed")
    return result


def sqrt(value: object) -> Number:
    """The exact square root."""
    return exact(nth_root(exact(value), 2))


def divide(a: Number, b: Number) -> Number:
    """a / b, exact even for two ints."""
    return Fraction(a, b) if type(a) is int and type(b) is int else a / b


def dot(a: Sequence[Number], b: Sequence[Number]) -> Number:
    return sum(map(mul, a, b))


def negated(row: Row) -> Row:
    return tuple([-entry for entry in row])


def primitive(row: Sequence[Number]) -> Row:
    """The canonical positive multiple: coprime ints if there is one, else the one that starts with ±1."""
    try:
        divisor = gcd(*row)
    except TypeError:
        if any(isinstance(entry, Algebraic) for entry in row):
            factor = divide(1, abs(next(entry for entry in row if entry != 0)))
            row = [entry * factor for entry in row]
            if any(isinstance(entry, Algebraic) for entry in row):
                return tuple(map(exact, row))
        scale = lcm(*(entry.denominator for entry in row))
        return primitive([entry.numerator * (scale // entry.denominator) for entry in row])
    return tuple([entry // divisor for entry in row]) if divisor > 1 else tuple(row)


def all_integers(rows: Iterable[Row]) -> bool:
    return set(map(type, chain.from_iterable(rows))) <= {int}


def number_text(number: Number) -> str:
    """Exact text, however long: Python's own refuses ints past 4300 digits."""
    try:
        return str(number)
    except ValueError:
        return str(fmpq(number.numerator, number.denominator))


def point_text(point: Iterable[Number]) -> str:
    """A point for a message; irrational coordinates are rounded."""
    return "(" + ", ".join(map(short_text, point)) + ")"


def short_text(number: Number) -> str:
    """A number for a message; rounded if it is irrational of high degree."""
    if isinstance(number, Algebraic) and number.field.degree > 2:
        return f"≈{to_float(number):.9g}"
    text = number_text(number)
    return text if len(text) < 80 else text[:76] + "…"


def to_float(number: Number) -> float:
    try:
        return float(number)
    except OverflowError:
        raise InputError("a number is too large for Cartesian floats; rescale the input") from None
