"""Exact convex geometry: numbers, polyhedra, shapes, frames and isometries."""

from geom.lazy import lazy_names

__all__, __getattr__, __dir__ = lazy_names(
    __name__,
    {
        "affine": ["AffineMap"],
        "backends": ["backend_name"],
        "cddfile": ["read_polyhedron"],
        "congruence": ["congruent"],
        "errors": ["InputError"],
        "export": ["format_polyhedron"],
        "fields": ["Algebraic", "NumberField"],
        "frame": ["Frame", "Isometry"],
        "numbers": ["exact", "sqrt"],
        "outline": ["polygon"],
        "polyhedron": ["Polyhedron"],
        "shape": ["Shape"],
    },
)
