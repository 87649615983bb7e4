"""Timing and reporting."""

import time
from collections.abc import Callable
from typing import Any


def timed(job: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The best wall time, and the result. With several repeats, the first pays for start-up."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = job()
        best = min(best, time.perf_counter() - start)
    return best, result


def agree(ours: Any, theirs: Any) -> None:
    if ours != theirs:
        raise SystemExit(
            f"the two sides disagree, so their times mean nothing: {ours!r:.200} and {theirs!r:.200}"
        )


def report(name: str, ours: float, theirs: float, at_least: float) -> None:
    verdict = "met" if theirs / ours >= at_least else "MISSED"
    print(f"{name}: {ours:.4g} s against {theirs:.4g} s, {theirs / ours:.2f} times as fast", end=" ")
    print(f"(target {at_least:.3g}: {verdict})", flush=True)
