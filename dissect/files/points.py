"""Tables of points, streamed: delimited text as people save it, and .npy."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import IO, Any

import numpy as np

from dissect.points.arrays import RowError
from geom.errors import InputError, excerpt
from geom.textio import PathLike, as_text, open_bytes, write_bytes

MAX_LINE = 10**8
MAX_PREAMBLE = 100  # lines of titles and headers
_CHUNK = 1 << 17  # numbers
_DELIMITERS = (",", ";", "\t", "|", None)  # None is any white space
_MISSING = {"na", "n/a", "null", "none", "#n/a", "#value!", "#div/0!", "#num!", "-", "?"}
_FLOAT = re.compile(
    r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|nan|inf|infinity)", re.ASCII | re.IGNORECASE
)

Chunk = tuple[np.ndarray, list[tuple[int, str]]]  # rows, and the numbered lines that they came from, if any


def _number(cell: str) -> float | None:
    """A float, a fraction, or a decimal with a comma, which can only be left in a cell as its point."""
    top, slash, bottom = cell.replace("−", "-").replace(",", ".").partition("/")
    if not _FLOAT.fullmatch(top) or (slash and not (_FLOAT.fullmatch(bottom) and float(bottom))):
        return None
    return float(top) / float(bottom) if slash else float(top)


def _cells(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        cells = [cell.strip('"') for cell in line.split()]
    else:
        try:
            cells = [
                cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            ]
        except csv.Error:
            cells = [line]
    while cells and not cells[-1]:
        cells.pop()
    return cells


@dataclass(frozen=True)
class _Layout:
    n: int
    delimiter: str | None
    skipped: int  # leading columns that are empty, or a data frame's index

    def values(self, line: str) -> list[float]:
        cells = _cells(line, self.delimiter)[self.skipped :]
        if len(cells) != self.n:
            raise InputError(f"{len(cells)} values, where each point needs {self.n}")
        numbers = [_number(cell) for cell in cells]
        if None in numbers:
            column = numbers.index(None)
            raise InputError(f"column {column + self.skipped + 1}: {excerpt(cells[column])} is not a number")
        return numbers  # type: ignore[return-value]


def _content(stream: IO[str]) -> Iterator[tuple[int, str]]:
    """Numbered lines, without blank rows and comments."""
    for number, line in enumerate(iter(lambda: stream.readline(MAX_LINE), ""), 1):
        if len(line) == MAX_LINE:
            raise InputError(f"line {number} is past the limit of {MAX_LINE} characters")
        start = line.lstrip(' \t,;|"\n\xa0\ufeff\x1a')
        if start and (start[0] not in "#%" or start[:4].lower() in ("#n/a", "#val", "#div", "#num")):
            yield number, line.removeprefix("\ufeff")


def _layouts(line: str, header: str, n: int) -> Iterator[tuple[_Layout, list[str]]]:
    for delimiter in _DELIMITERS:
        cells, names = _cells(line, delimiter), _cells(header, delimiter)
        empty = next((i for i, cell in enumerate(cells) if cell), 0)
        indexed = len(cells) == len(names) == n + 1 and not names[0]  # as pandas and R write an index
        skipped = max(int(indexed), min(empty, len(cells) - n))
        yield _Layout(n, delimiter, skipped), cells[skipped:]


def _layout_of(line: str, header: str, n: int) -> _Layout | None:
    """How to read the rows, if this line is the first of them; None if it is a title or a header."""
    readings = []
    for layout, cells in _layouts(line, header, n):
        numeric = [_number(cell) is not None or cell.lower() in _MISSING for cell in cells]
        # A row with a slip in it must be refused, not passed over as a header.
        if any(numeric) and (
            numeric[0] or (len(cells) == n and layout.delimiter) or sum(numeric) > max(1, n - 2)
        ):
            readings.append((all(numeric) and len(cells) == n, sum(numeric), layout))
        elif len(cells) == n and all(re.match(r"[+-]?\.?\d", cell) for cell in cells):
            readings.append((False, 0, layout))
    return max(readings, key=lambda reading: reading[:2])[2] if readings else None


def _parsed(lines: list[tuple[int, str]], layout: _Layout) -> np.ndarray:
    if not layout.skipped:
        try:  # the plain case, at C speed
            rows = np.loadtxt([line for _, line in lines], delimiter=layout.delimiter, comments=None, ndmin=2)
            if rows.shape == (len(lines), layout.n):
                return rows
        except ValueError:
            pass
    values = []
    for number, line in lines:
        try:
            values.append(layout.values(line))
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return np.array(values)


def _text_chunks(stream: IO[str], n: int) -> Iterator[Chunk]:
    lines, header = _content(stream), ""
    for first in islice(lines, MAX_PREAMBLE + 1):
        if layout := _layout_of(first[1], header, n):
            break
        header = first[1]
    else:
        raise InputError(
            f"no row of {n} numbers was found; points are rows of CSV, TSV, a whitespace table or .npy"
        )
    rows = chain([first], lines)
    while batch := list(islice(rows, max(1, _CHUNK // n))):
        yield _parsed(batch, layout), batch


def _npy_chunks(stream: Any, n: int) -> Iterator[Chunk]:
    try:
        read_header = {1: np.lib.format.read_array_header_1_0, 2: np.lib.format.read_array_header_2_0}
        shape, by_columns, kind = read_header[np.lib.format.read_magic(stream)[0]](stream)
    except Exception:  # NumPy lets through whatever parsing a damaged header raises
        raise InputError("the .npy header is damaged, or of an unknown version") from None
    rows = shape[0] if len(shape) == 2 or (n == 1 and shape) else 1
    if kind.kind not in "fiu" or rows < 0 or shape not in ((rows, n), (rows * n,)):
        raise InputError(
            f"expected an array of real numbers with {n} columns; found {kind} with the shape {shape}"
        )
    by_columns = by_columns and len(shape) == 2
    if by_columns and not stream.seekable():
        raise InputError("a Fortran-ordered .npy cannot be streamed from a pipe; name the file instead")
    origin, step = stream.tell() if by_columns else 0, max(1, _CHUNK // n)

    def read(count: int, offset: int | None = None) -> np.ndarray:
        if offset is not None:
            stream.seek(min(origin + offset * kind.itemsize, 2**40))
        if len(data := stream.read(count * kind.itemsize)) < count * kind.itemsize:
            raise InputError("the .npy file is truncated")
        return np.frombuffer(data, kind).astype(float)

    for start in range(0, rows, step):
        size = min(step, rows - start)
        chunk = (
            np.column_stack([read(size, j * rows + start) for j in range(n)])
            if by_columns
            else read(size * n)
        )
        yield chunk.reshape(size, n), []


def transform_rows(path: PathLike, n: int, function: Callable[[np.ndarray], Any]) -> Iterator[Any]:
    """`function` of each chunk of a table's rows. A bad point is named by its row and line in the file."""
    with open_bytes(path) as stream:
        is_npy, done = stream.peek(6)[:6] == b"\x93NUMPY", 0
        for rows, lines in _npy_chunks(stream, n) if is_npy else _text_chunks(as_text(stream), n):
            try:
                yield function(rows)
            except RowError as error:
                line = f" (line {lines[error.row][0]})" if lines else ""
                raise InputError(f"row {done + error.row + 1}{line}: {error.fault}") from None
            done += len(rows)


def write_rows(
    path: PathLike | None, chunks: Iterable[Sequence[np.ndarray]], header: Sequence[str] = ()
) -> None:
    """Write CSV whose floats read back exactly. Each chunk is a few arrays that stand side by side."""
    if str(path).lower().endswith(".npy"):
        raise InputError(f"{path}: points are written as CSV; name the file .csv")
    with write_bytes(path) as stream:
        for arrays in chunks:
            columns = [list(map(repr, column)) for array in arrays for column in array.T.tolist()]
            lines = chain([header] if header else (), zip(*columns, strict=True))
            stream.write("".join([",".join(line) + "\n" for line in lines]).encode())
            header = ()
