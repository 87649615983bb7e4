"""Exact convex geometry: numbers, polyhedra, shapes, frames and isometries."""

from importlib import import_module
from typing import Any

# Names are imported on first use, so that a command which needs few of them starts quickly.
_HOMES = {
    "AffineMap": "affine",
    "Algebraic": "fields",
    "Frame": "frame",
    "InputError": "errors",
    "Isometry": "frame",
    "NumberField": "fields",
    "Polyhedron": "polyhedron",
    "Shape": "shape",
    "backend_name": "backends",
    "congruent": "congruence",
    "exact": "numbers",
    "format_polyhedron": "export",
    "polygon": "outline",
    "read_polyhedron": "cddfile",
    "sqrt": "numbers",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'geom' has no attribute {name!r}")
    return getattr(import_module(f"geom.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
