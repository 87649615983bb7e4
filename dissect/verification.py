"""Prove or refute a piece file, trusting nothing in it.

Solid pieces that lie in the source, have disjoint interiors and have its volume between them must fill
it: what they left uncovered would be relatively open, and so have volume. The same goes for their
images in the target. Everything that decides this is exact; only the Cartesian copies, which are floats,
are compared within a tolerance.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import reduce
from itertools import islice

import numpy as np

from dissect.dissection import Dissection
from dissect.files.loader import build_piece, build_region, build_stages
from dissect.files.records import CellRecord, PieceFile, PieceRecord, from_documents, open_piece_file
from dissect.files.writer import Documents
from dissect.parts import Piece, Region, Stage
from dissect.progress import Progress, silent
from geom.errors import InputError
from geom.frame import FLOAT_TOLERANCE, floats
from geom.linalg import determinant
from geom.numbers import point_text, short_text
from geom.partition import overlaps
from geom.shape import Shape
from geom.textio import PathLike

MAX_PIECES = 50_000
_MAX_OVERLAPS = 10  # reported for each side


@dataclass(frozen=True)
class Failure:
    """One reason why a file is no dissection. `pieces` holds the indices, from 0, of those at fault."""

    message: str
    pieces: tuple[int, ...] = ()

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Verdict:
    """True exactly when the dissection is proved."""

    count: int
    failures: tuple[Failure, ...]

    @property
    def ok(self) -> bool:
        return not self.failures

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        if self.ok and self.count == 1:
            return "verified: 1 piece fills the source, and its isometric image fills the target"
        if self.ok:
            return (
                f"verified: {self.count} pieces fill the source, and their isometric images fill the target"
            )
        return "\n".join(f"FAILED: {failure}" for failure in self.failures)


def _check_vertices(records: list[CellRecord], shape: Shape) -> None:
    for record, cell in zip(records, shape.cells, strict=True):
        if record.vertices is not None and tuple(sorted(record.vertices)) != cell.vertices:
            listed, actual = set(record.vertices), set(cell.vertices)
            for fault, points in (
                ("is listed, but is no vertex", listed - actual),
                ("is not listed", actual - listed),
            ):
                if points:
                    raise InputError(
                        f"its vertices disagree with its inequalities: {point_text(min(points))} {fault}"
                    )
            raise InputError("a vertex is listed twice")


def _check_inside(shape: Shape, region: Region, fault: str) -> None:
    if not region.shape.contains(shape):
        outside = shape.difference(region.shape) or shape
        raise InputError(f"{fault}, at {point_text(outside.cells[0].interior_point)}")


def _close(found: np.ndarray, wanted: np.ndarray, scale: float) -> bool:
    return found.shape == wanted.shape and bool(np.all(np.abs(found - wanted) <= FLOAT_TOLERANCE * scale))


def _same_points(found: np.ndarray, wanted: np.ndarray, scale: float) -> bool:
    if _close(found, wanted, scale):
        return True
    if found.shape != wanted.shape or not np.isfinite(found).all():
        return False
    from scipy.spatial import KDTree  # the order of rows is free

    nearest = (KDTree(a).query(b, p=np.inf)[0].max() for a, b in ((found, wanted), (wanted, found)))
    return max(nearest) <= FLOAT_TOLERANCE * scale


class _Checker:
    def __init__(self, source: Region, target: Region, stages: tuple[Stage, ...]) -> None:
        self.source, self.target, self.stages = source, target, stages
        self.size = max(
            (np.abs(floats(cell.vertices)) @ np.abs(region.frame.basis)).max()
            for region in (source, target)
            for cell in region.shape.cells
        )

    def cartesian(self, record: PieceRecord, piece: Piece) -> None:
        start, end, rows = self.source.frame.basis, self.target.frame.basis, floats(piece.isometry._rows[1:])
        for name, found in record.cartesian.items():
            if name == "matrix":
                scale = max((np.abs(end.T) @ np.abs(rows[:, 1:])).max(), np.abs(start).max())
                agrees = _close(found @ start.T, end.T @ rows[:, 1:], scale) and _close(
                    found @ found.T, np.eye(len(end)), 1
                )
            elif name == "translation":
                agrees = _close(
                    found, rows[:, 0] @ end, max(self.size, (np.abs(rows[:, 0]) @ np.abs(end)).max())
                )
            else:
                corners = floats(point for cell in piece.shape.cells for point in cell.vertices)
                agrees = _same_points(found, corners @ start, self.size)
            if not agrees:
                raise InputError(f"the Cartesian floats of its {name} disagree with the exact values")

    def piece(self, record: PieceRecord, piece: Piece, image: Shape) -> None:
        _check_vertices(record.cells, piece.shape)
        _check_inside(piece.shape, self.source, "it reaches outside the source")
        _check_inside(image, self.target, "its image reaches outside the target")
        share = piece.shape.volume / self.source.shape.volume
        if record.volume_fraction not in (None, share):
            raise InputError(
                f"its volume_fraction says {short_text(record.volume_fraction)}, but is {short_text(share)}"
            )
        if self.stages:
            moves = (stage[label].isometry for stage, label in zip(self.stages, piece.itinerary, strict=True))
            if reduce(lambda done, move: move @ done, moves) != piece.isometry:
                raise InputError("its isometry is not the product of its itinerary's moves")
        with np.errstate(all="ignore"):
            self.cartesian(record, piece)


def _overlap_failures(side: str, shapes: dict[int, Shape], names: dict[int, str]) -> Iterator[Failure]:
    owners = [index for index, shape in shapes.items() for _ in shape.cells]
    for i, j, point in islice(
        overlaps([cell for shape in shapes.values() for cell in shape.cells]), _MAX_OVERLAPS
    ):
        pair = f"{names[owners[i]]} and {names[owners[j]]}"
        yield Failure(f"{pair} overlap in the {side}, at {point_text(point)}", (owners[i], owners[j]))


def _verify(file: PieceFile, progress: Progress) -> Verdict:
    failures: list[Failure] = []

    @contextmanager
    def checking(subject: object, *pieces: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            failures.append(Failure(f"{subject}: {error}", pieces))

    if file.count > MAX_PIECES:
        raise InputError(
            f"{file.count} pieces are past verify's limit of {MAX_PIECES}; `audit` checks large counts"
        )
    regions = []
    for name, listed in (("source", file.source), ("target", file.target)):
        with checking(name):
            regions.append(build_region(listed))
            _check_vertices(listed.cells, regions[-1].shape)
    with checking("stages"):
        stages = () if failures else build_stages(file, regions[0].frame, regions[1].frame)
    if failures:
        return Verdict(0, tuple(failures))

    source, target = regions
    checker, names = _Checker(source, target, stages), dict[int, str]()
    shapes, images = dict[int, Shape](), dict[int, Shape]()
    for record in islice(file.pieces, MAX_PIECES + 1):
        index, names[record.index] = record.index, str(record)
        with checking(record, index):
            piece = build_piece(record, source.frame, target.frame, stages)
            shapes[index], images[index] = piece.shape, piece.image
            checker.piece(record, piece, images[index])
        progress(index + 1, file.count)

    if len(names) != file.count:
        failures.append(Failure(f"count says {file.count}, but there are {len(names)} pieces"))
    failures += [*_overlap_failures("source", shapes, names), *_overlap_failures("target", images, names)]
    if len(shapes) == len(names):
        filled = sum(shape.volume for shape in shapes.values())
        # Isometries all scale coordinate volume by the one factor that the two frames fix.
        ratio = abs(determinant(piece.isometry.matrix)) if shapes else 1
        for side, share in (
            ("source", filled / source.shape.volume),
            ("target", filled * ratio / target.shape.volume),
        ):
            if share != 1:
                fault = "; a piece is missing or too small" if share < 1 else ""
                failures.append(
                    Failure(f"the volumes add up to {short_text(share)} of the {side}, not to 1{fault}")
                )
    return Verdict(len(names), tuple(failures))


def verify(subject: PathLike | Dissection, *, progress: Progress = silent) -> Verdict:
    """Check a piece file, or a dissection as it would be written. An unreadable file raises InputError."""
    if isinstance(subject, Dissection):
        documents = Documents(subject, "facets")
        header = documents.header() | {"count": len(subject)}
        return _verify(from_documents(header, map(documents.piece, subject.pieces)), progress)
    with open_piece_file(subject) as file:
        return _verify(file, progress)
