"""The counting kernel."""

from functools import partial

import dissect
from scripts.benchmarks import peers
from scripts.benchmarks.timing import agree, report, timed


def count() -> None:
    ours, counts = timed(lambda: dissect.count(11, jobs=1), 10)
    theirs, expected = timed(lambda: peers.count_by_cdd(11), 1)
    agree(counts[-1], expected)
    report("count 11 on one core, against pycddlib's LP", ours, theirs, 3000)


def cores() -> None:
    (two, counts), (one, expected) = (timed(partial(dissect.count, 15, jobs=jobs), 5) for jobs in (2, 1))
    agree(counts, expected)
    report("count 15 on two cores, against one", two, one, 1.8)


def rates() -> None:
    for n in range(11, 18):
        seconds, counts = timed(partial(dissect.count, n, jobs=1), 3 if n < 16 else 2)
        print(f"count {n} on one core: {seconds:.3g} s, {counts[-1] / seconds / 1e6:.2f} million pieces/s")
