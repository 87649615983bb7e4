"""Remake data/best.json: `.venv/bin/python scripts/rebuild_best.py`."""

import json
import time
from pathlib import Path

import dissect

LARGEST, EXHAUSTIVE, BEAM = 16, 10, 40

rows = []
for n in range(1, LARGEST + 1):
    start = time.process_time()
    found = dissect.search(n, exhaustive=n <= EXHAUSTIVE, beam=BEAM)
    command = f"dissect search {n} " + ("--exhaustive" if found.exhaustive else f"--beam {BEAM}")
    rows.append(
        json.dumps(
            {
                "n": n,
                "count": found.count,
                "minimum": found.exhaustive,
                "anchors": found.anchors,
                "command": command,
            }
        )
    )
    print(rows[-1], f"{time.process_time() - start:.0f} core-seconds", flush=True)
heading = '{"format": "dissect.best", "version": 1, "anchors": [\n '
Path(__file__).parent.parent.joinpath("data/best.json").write_text(heading + ",\n ".join(rows) + "\n]}\n")
