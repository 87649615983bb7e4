"""A dissection's cells as a folder of files for cddlib, lrs or polymake."""

import os
import tempfile
from pathlib import Path

from dissect.dissection import Dissection
from geom.errors import InputError, excerpt
from geom.export import format_polyhedron
from geom.textio import PathLike

SUFFIXES = {"ine": ".ine", "ext": ".ext", "polymake": ".poly"}


def export(
    dissection: Dissection, folder: PathLike, format: str = "ine", *, moved: bool = False
) -> list[Path]:
    """Write each piece, in the source's frame or `moved` into the target's, into a new or empty folder."""
    if format not in SUFFIXES:
        raise InputError(f"the format must be one of {', '.join(SUFFIXES)}; got {excerpt(format)}")
    place, digits, names = Path(os.path.realpath(folder)), len(str(len(dissection) - 1)), []
    try:
        if place.exists() and any(place.iterdir()):
            raise InputError(f"{folder}: the folder is not empty; name a new one")
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=place.parent) as scratch:
            partial = Path(scratch, "pieces")
            partial.mkdir()
            for index, piece in enumerate(dissection.pieces):
                cells = (piece.image if moved else piece.shape).cells
                for number, cell in enumerate(cells):
                    names.append(
                        f"piece-{index:0{digits}}{f'-cell-{number}' * (len(cells) > 1)}{SUFFIXES[format]}"
                    )
                    (partial / names[-1]).write_text(format_polyhedron(cell, format), newline="")
            partial.replace(place)
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror}") from None
    return [Path(folder, name) for name in names]
