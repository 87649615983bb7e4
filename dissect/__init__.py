"""Geometric dissections, exactly: build the pieces, count them, verify them, map points and draw."""

from geom.lazy import lazy_names

__version__ = "1.0.0"

__all__, __getattr__, __dir__ = lazy_names(
    __name__,
    {
        "constructions.brick": ["pieces", "stages"],
        "constructions.hill": ["HillSimplex"],
        "constructions.lattices": ["Lattice", "voronoi"],
        "constructions.twotile": ["NotTilesError", "two_tile"],
        "counting.anchors": ["search"],
        "counting.auditing": ["audit"],
        "counting.estimation": ["estimate"],
        "counting.totals": ["count", "count_shard", "itineraries", "merge"],
        "dissection": ["Dissection"],
        "files.bricks": ["save_pieces"],
        "files.cells": ["export"],
        "files.graphfile": ["save_graph"],
        "files.loader": ["load"],
        "files.problems": ["tile"],
        "files.writer": ["save"],
        "gallery": ["example", "examples"],
        "graphs": ["adjacency", "stage_graph"],
        "parts": ["InputError", "Piece", "Region"],
        "pictures.render": ["draw", "draw_counts", "draw_stages"],
        "points.codes": ["ConstantWeightCode"],
        "points.pointmap": ["PointMap"],
        "points.quantizer": ["Quantizer", "distortion"],
        "points.sampling": ["sample"],
        "statistics": ["stats"],
        "verification": ["verify"],
    },
)
