"""Remake docs/pictures/: `.venv/bin/python scripts/rebuild_pictures.py`."""

from pathlib import Path

import dissect

folder = Path(__file__).parent.parent / "docs/pictures"
folder.mkdir(exist_ok=True)
for name in dissect.examples():
    dissect.draw(dissect.example(name), folder / f"{name}.svg")
dissect.draw(dissect.pieces(3), folder / "o3-brick.svg")
dissect.draw(dissect.pieces(5), folder / "o5-slice.svg", slice="x3=0.45,x4=0.3,x5=0.13")
dissect.draw_stages(dissect.stages(4), folder / "stages.svg")
dissect.draw_counts(folder / "counts.svg")
