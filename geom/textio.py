"""The one place where users' files are opened: any usual encoding in, whole files or nothing out."""

import codecs
import errno
import gzip
import io
import json
import os
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from geom.errors import InputError

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) >= 2 and (start[0] == 0) != (start[1] == 0):
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return "utf-8-sig"


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put the place in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@contextmanager
def open_bytes(path: PathLike, unpack: bool = True) -> Iterator[Any]:
    """A file, or standard input for "-", unpacked if gzipped. Errors raised inside name the file."""
    with naming("standard input" if path == "-" else os.fspath(path)), ExitStack() as stack:
        try:
            stream: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            if not hasattr(stream, "peek"):
                stream = io.BufferedReader(stream)
            yield gzip.GzipFile(fileobj=stream) if unpack and stream.peek(2)[:2] == b"\x1f\x8b" else stream
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise InputError("the gzip data is truncated or damaged") from None
        except UnicodeError:
            raise InputError("this is not a text file") from None
        except BrokenPipeError:
            raise
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror or error}") from None


def as_text(stream: Any) -> IO[str]:
    """Decode a stream from `open_bytes`. Bytes of a legacy code page become U+FFFD, which is no digit."""
    return io.TextIOWrapper(stream, _encoding(stream.peek(4)[:4]), errors="replace")


@contextmanager
def open_text(path: PathLike) -> Iterator[IO[str]]:
    """Like `open_bytes`, decoded, with every kind of line end read as a newline."""
    with open_bytes(path) as stream:
        yield as_text(stream)


def read_limited(stream: IO[str], limit: int) -> str:
    """The rest of a stream, which may hold at most `limit` characters."""
    text = stream.read(limit + 1)
    if len(text) > limit:
        raise InputError(f"the file is past the limit of {limit // 10**6} MB")
    return text


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        keys = [key for key, _ in pairs]
        raise InputError(f"the key {next(k for k in keys if keys.count(k) > 1)!r:.40} appears twice")
    return result


def parse_json(text: str, first_line: int = 1, **options: Any) -> Any:
    """`json.loads`, with every failure as an InputError."""
    try:
        return json.loads(text, object_pairs_hook=_unique_keys, **options)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno + first_line - 1}, column {error.colno}"
        raise InputError(f"{place}: not JSON, or truncated ({error.msg.removesuffix(' at')})") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a JSON number has too many digits") from None


@contextmanager
def write_bytes(path: PathLike | None, pack: bool = True) -> Iterator[IO[bytes]]:
    """A file that appears whole or not at all, gzipped if named .gz. None and "-" are standard output."""
    if path is None or path == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if _is_stream(path):
        with writing(path), open(path, "ab") as stream:
            yield stream
        return
    with replacing(path) as partial, open(partial, "wb") as stream:
        if pack and os.fspath(path).lower().endswith(".gz"):
            with gzip.GzipFile("", "wb", 4, stream, mtime=0) as packed:
                yield packed  # type: ignore[misc]
        else:
            yield stream
        stream.flush()
        os.fsync(stream.fileno())


@contextmanager
def writing(path: PathLike) -> Iterator[None]:
    """Turn a failure to write into an InputError."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror or error}") from None


@contextmanager
def _beside(target: Path) -> Iterator[Path]:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=target.parent) as folder:
        yield Path(folder, target.name)


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A place to build a file or a folder, which becomes `path` only if all goes well."""
    target = Path(os.path.realpath(path))
    with writing(path), _beside(target) as partial:
        yield partial
        partial.replace(target)


def _is_stream(path: PathLike) -> bool:
    """Whether it is a pipe, a device or an open descriptor, none of which may be replaced."""
    if os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/")):
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def check_writable(path: PathLike | None) -> None:
    """Refuse an output file before any work is spent on it."""
    if path is not None and path != "-" and not _is_stream(path):
        if os.path.isdir(path) or not os.path.basename(path):
            raise InputError(f"cannot write {os.fspath(path)!r}: it names a folder")
        with writing(path), _beside(Path(os.path.realpath(path))) as partial:
            partial.touch()


def write_text(path: PathLike | None, text: str) -> None:
    """Write a whole text with `write_bytes`."""
    with write_bytes(path) as stream:
        stream.write(text.encode())
