"""Graphs of a dissection: its stages, and which pieces touch."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import networkx as nx

from dissect.dissection import Dissection
from dissect.parts import Piece, Region, Stage
from geom.errors import InputError, excerpt
from geom.frame import Isometry
from geom.partition import contacts
from geom.shape import Shape


def graph_of(source: Region, stages: Sequence[Stage], partial_pieces: Iterable[Piece]) -> nx.DiGraph:
    """The tree of stages, from every partial piece, parents first."""
    graph = nx.DiGraph()
    graph.add_node((), stage=0, piece=Piece(source.shape, Isometry.identity(source.frame)))
    for piece in partial_pieces:
        *before, label = piece.itinerary
        graph.add_node(piece.itinerary, stage=len(piece.itinerary), piece=piece)
        graph.add_edge(
            tuple(before), piece.itinerary, label=label, isometry=stages[len(before)][label].isometry
        )
    return graph


def stage_graph(dissection: Dissection) -> nx.DiGraph:
    """A node for each start of an itinerary, with its partial `piece`; an edge has the stage's `isometry`."""
    dissection = dissection._staged()
    level = list(dissection.pieces)
    if len({piece.itinerary for piece in level}) < len(level):
        raise InputError("two pieces have the same itinerary, so the stages do not form a tree")
    levels = [level]
    for stage in reversed(dissection.stages[1:]):
        families = defaultdict(list)
        for piece in level:
            families[piece.itinerary[:-1]].append(piece)
        level = []
        for itinerary, family in families.items():
            union = Shape._of(cell for piece in family for cell in piece.shape.cells).simplified()
            undo = stage[family[0].itinerary[-1]].isometry.inverse()
            level.append(Piece(union, undo @ family[0].isometry, itinerary))
        levels.append(level)
    graph = graph_of(
        dissection.source, dissection.stages, (piece for level in levels[::-1] for piece in level)
    )
    graph.graph["construction"] = dict(dissection.construction)
    return graph


def adjacency(dissection: Dissection, side: str = "source") -> nx.Graph:
    """The pieces, by index, joined where they touch along a facet in the "source" or the "target"."""
    if side not in ("source", "target"):
        raise InputError(f"the side must be source or target; got {excerpt(side)}")
    shapes = [piece.shape if side == "source" else piece.image for piece in dissection.pieces]
    owners = [index for index, shape in enumerate(shapes) for _ in shape.cells]
    graph = nx.Graph()
    graph.add_nodes_from(
        (index, {"itinerary": piece.itinerary}) for index, piece in enumerate(dissection.pieces)
    )
    pairs = contacts([cell for shape in shapes for cell in shape.cells])
    graph.add_edges_from((owners[i], owners[j]) for i, j in pairs if owners[i] != owners[j])
    return graph
