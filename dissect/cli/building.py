"""Commands that build, check and draw pieces."""

from typing import Any

import click

import dissect
import geom
from dissect.cli import common
from dissect.cli.common import note, showing_progress
from geom.errors import counted
from geom.textio import write_text

_PICTURES = (".svg", ".png", ".pdf")
_detail_option = click.option(
    "--detail",
    type=click.Choice(["full", "facets"]),
    default="full",
    help="facets leaves out vertices and volumes.",
)
_piece_output = common.output(".json or .jsonl, with or without .gz; else standard output.")
_stages_option = click.option(
    "--stages",
    "graph",
    metavar="FILE",
    callback=common.writable,
    help="Also write the graph of stages, as `stages` does.",
)


def _report(count: int, output: str | None) -> None:
    if output not in (None, "-"):
        note(f"wrote {counted(count, 'piece')} to {output}")


def _write_graph(graph: Any, output: str | None) -> None:
    (dissect.draw_stages if (output or "").lower().endswith(_PICTURES) else dissect.save_graph)(graph, output)


def _write(dissection: Any, output: str | None, detail: str, graph: str | None) -> None:
    from dissect.files.writer import is_jsonl

    is_jsonl(output)  # a bad name is refused before the graph is written
    if graph:
        _write_graph(dissect.stage_graph(dissection), graph)
    dissect.save(dissection, output, detail=detail)
    _report(len(dissection), output)


@click.command()
@common.dimension
@common.w_option
@common.schedule_options
@_detail_option
@_piece_output
def pieces(n: int, output: str | None, **options: Any) -> None:
    """Build the pieces of Q_N(w) → brick, and write a piece file."""
    with showing_progress("building") as progress:
        count = dissect.save_pieces(n, output, progress=progress, **options)
    _report(count, output)


@click.command()
@common.dimension
@common.w_option
@common.schedule_options
@common.output(".graphml or .json; or .svg, .png or .pdf for a plot.")
def stages(n: int, output: str | None, **options: Any) -> None:
    """Write the graph of stages."""
    with showing_progress("building") as progress:
        graph = dissect.stages(n, progress=progress, **options)
    _write_graph(graph, output)


@click.command()
@click.argument("file")
def verify(file: str) -> int:
    """Prove or refute any piece file."""
    with showing_progress("verifying") as progress:
        verdict = dissect.verify(file, progress=progress)
    click.echo(str(verdict))
    return 0 if verdict else common.CHECK_FAILED


@click.command()
@click.argument("file")
@common.format_option()
def stats(file: str, format: str) -> None:
    """Describe the pieces in a piece file."""
    with showing_progress("measuring") as progress:
        found = dissect.stats(dissect.load(file), progress=progress)
    from dissect.files.reports import statistics_report

    write_text(None, statistics_report(found, format))


@click.command()
@click.argument("name", required=False)
@click.option("--n", type=int, help="The dimension; by default 3.")
@click.option("--w", metavar="W", help="The simplex Q_n(w); by default 0.")
@click.option("--lattice", metavar="L", help="For voronoi: A, D, A* or D*, or a full name such as A3*.")
@click.option("--brick", is_flag=True, default=None, help="For o4 and axis-cuts: continue to a brick.")
@_detail_option
@_stages_option
@_piece_output
def example(name: str | None, detail: str, graph: str | None, output: str | None, **options: Any) -> None:
    """Build a dissection of the gallery; with no NAME, list them."""
    if name is None:
        write_text(None, "".join(f"{key:20}{text}\n" for key, text in dissect.examples().items()))
        return
    _write(
        dissect.example(name, **{key: value for key, value in options.items() if value is not None}),
        output,
        detail,
        graph,
    )


@click.command()
@click.argument("problem")
@click.option("--limit", default=20_000, show_default=True, help="The most group elements to try.")
@_detail_option
@_piece_output
def tile(problem: str, limit: int, detail: str, output: str | None) -> None:
    """Dissect your own two tiles, or a lattice's Voronoi cell."""
    with showing_progress("searching") as progress:
        found = dissect.tile(problem, limit=limit, progress=progress)
    _write(found, output, detail, None)


@click.command()
@click.argument("file")
@click.option(
    "--format",
    type=click.Choice(["json", "ine", "ext", "polymake"]),
    help="By default as FILE of -o ends, or json.",
)
@click.option("--backend", type=click.Choice(["cdd", "cut"]), help="By default cdd, where it is installed.")
@click.option("--volume/--no-volume", default=True, help="The volume can take far longer than the rest.")
@common.output_option
def polytope(file: str, format: str | None, backend: str | None, volume: bool, output: str | None) -> None:
    """Read a cdd or lrs file, and write its minimal forms."""
    endings = {"ine": "ine", "ext": "ext", "poly": "polymake"}
    format = format or endings.get((output or "").lower().removesuffix(".gz").rpartition(".")[2], "json")
    with common.killable():
        text = geom.format_polyhedron(geom.read_polyhedron(file, backend), format, volume=volume)
    write_text(output, text)


@click.command()
@click.argument("file")
@click.option("--format", type=click.Choice(["ine", "ext", "polymake"]), default="ine", show_default=True)
@click.option("--moved", is_flag=True, help="The pieces' images in the target.")
@click.option("-o", "--output", required=True, metavar="FOLDER", help="A new or empty folder.")
def export(file: str, format: str, moved: bool, output: str) -> None:
    """Write each piece of a piece file for cddlib, lrs or polymake."""
    written = dissect.export(dissect.load(file), output, format, moved=moved)
    note(f"wrote {counted(len(written), 'file')} to {output}")


@click.command()
@click.argument("file")
@common.output(".svg, .png, .pdf, .html, .stl or .obj", required=True)
@click.option(
    "--explode",
    type=float,
    is_flag=False,
    flag_value=0.55,
    metavar="[F]",
    help="Push the pieces apart by this share of their distance.",
)
@click.option(
    "--side", type=click.Choice(["source", "target"]), default="source", help="Where a mesh's pieces lie."
)
@click.option("--slice", metavar="x4=1/3,…", help="Fix these coordinates of the source's frame.")
@click.option(
    "--target-slice", metavar="x4=1/2,…", help="And these of the target's; by default near its middle."
)
@click.option("--stages", "graph", is_flag=True, help="Plot the graph of stages instead.")
def draw(file: str, output: str, graph: bool, **options: Any) -> None:
    """Draw a piece file, or write its pieces as meshes."""
    if graph:
        dissect.draw_stages(dissect.stage_graph(dissect.load(file)), output)
    else:
        dissect.draw(dissect.load(file), output, **options)


COMMANDS = [pieces, stages, verify, stats, example, tile, polytope, export, draw]
