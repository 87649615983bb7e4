"""The choices that the construction leaves open at each stage."""

import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from dissect.shipped import best_known
from geom.errors import InputError, excerpt
from geom.rationals import rational
from geom.textio import naming

Anchors = str | Iterable[int]
Reversals = str | Iterable[int]
Offsets = str | Iterable[Fraction | int | str]


class Rule(NamedTuple):
    """How stage k cuts and reassembles."""

    anchor: int = 0  # the slab that stays put
    reverse: bool = False  # whether the gaps are passed on in reverse order
    offset: Fraction = Fraction(0)  # the cuts are at Σλ = r + offset


@dataclass(frozen=True)
class Schedule:
    """The rules of stages 1 … n. Stage 1 has no choice."""

    rules: tuple[Rule, ...]

    @property
    def n(self) -> int:
        return len(self.rules)

    def __getitem__(self, stage: int) -> Rule:
        return self.rules[stage - 1]

    def slabs(self, stage: int) -> range:
        """The values of r at a stage. Sliding the cuts opens one more slab, r = −1."""
        return range(-1 if self[stage].offset else 0, stage)

    def options(self) -> dict[str, Any]:
        """The arguments of `make_schedule` as JSON, without the options that are not in use."""
        result: dict[str, Any] = {"anchors": [rule.anchor for rule in self.rules[1:]]}
        if any(rule.reverse for rule in self.rules):
            result["reversals"] = [stage for stage, rule in enumerate(self.rules, 1) if rule.reverse]
        if any(rule.offset for rule in self.rules):
            result["offsets"] = [str(rule.offset) for rule in self.rules[1:]]
        return result


def whole_number(value: Any, name: str, least: int = 1) -> int:
    """`value` as an int, if it is a whole number of at least `least`."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise InputError(f"{name} must be a whole number, at least {least}; got {excerpt(value)}")
    return operator.index(value)


def _entries(values: Any) -> list[Any]:
    if isinstance(values, str):
        inner = values.strip().strip("[]").strip()
        return re.split(r"\s*,\s*|\s+", inner) if inner else []
    if not isinstance(values, Iterable):
        raise InputError(f"{excerpt(values)} is not a list")
    return list(values)


def _integers(values: Any, expected: str) -> list[int]:
    entries = _entries(values)
    if not all(re.fullmatch(r"[+-]?[0-9]{1,9}", str(entry)) for entry in entries):
        raise InputError(f"expected {expected}; got {excerpt(values)}")
    return [int(entry) for entry in entries]


def _one_per_stage(entries: list[Any], n: int) -> list[Any]:
    if len(entries) != n - 1:
        raise InputError(f"n = {n} needs {n - 1}, one for each of the stages 2 to n; got {len(entries)}")
    return entries


def _anchors(n: int, anchors: Anchors) -> list[int]:
    if isinstance(anchors, str) and anchors == "paper":
        return [0] * (n - 1)
    if isinstance(anchors, str) and anchors == "best":
        known = best_known()
        if n not in known:
            raise InputError(f"the best are known up to n = {max(known)}; `search {n}` finds a list")
        return known[n]["anchors"]
    values = _one_per_stage(_integers(anchors, "paper, best or a list such as 0,0,1"), n)
    for stage, anchor in enumerate(values, 2):
        if not 0 <= anchor < stage:
            raise InputError(f"m_{stage} must lie in 0 … {stage - 1}; got {anchor}")
    return values


def make_schedule(
    n: int, anchors: Anchors = "paper", reversals: Reversals = (), offsets: Offsets = ()
) -> Schedule:
    """Check a user's choices: anchors m_2 … m_n, the stages that reverse, and offsets for stages 2 … n."""
    n = whole_number(n, "n")
    with naming("anchors"):
        chosen = _anchors(n, anchors)
    with naming("reversals"):
        reversing = set(_integers(reversals, "a list of stages such as 3,5"))
        if not all(2 <= stage <= n for stage in reversing):
            raise InputError(f"stages lie in 2 … {n}; got {excerpt(sorted(reversing))}")
    with naming("offsets"):
        slides = _one_per_stage(
            [rational(entry) for entry in _entries(offsets)] or [Fraction(0)] * (n - 1), n
        )
        if not all(0 <= slide < 1 for slide in slides):
            raise InputError("each must be at least 0 and less than 1")
    later = (Rule(chosen[k - 2], k in reversing, slides[k - 2]) for k in range(2, n + 1))
    return Schedule((Rule(), *later))
