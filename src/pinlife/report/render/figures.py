"""A result's plots as one Matplotlib figure, as a file's content, and as pictures for a page."""

import base64
import contextlib
import io
import math
import os
import re
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from pinlife import _floating
from pinlife._errors import InputError, option
from pinlife._wording import some
from pinlife.document.common import Document
from pinlife.report.plots import Plot, labels, plots_of
from pinlife.report.render import host_settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# For each format, the metadata to leave out, such as a date, so that output is reproducible.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": dict.fromkeys(("Creator", "Date", "Format", "Type")),
    "pdf": {"CreationDate": None},
}
# A fixed place for titles saves the search for one, which measures every tick.
_TEXT_AS_TEXT = {"svg.fonttype": "none", "axes.titley": 1.0}
_DPI = 150
_MOST_PIXELS = 40e6
_MOST_SVG_BYTES = 300_000
_MARGIN_INCHES = 0.08
_TITLE_INCHES = 0.5
_TITLE_LENGTH = 72
_DAMAGE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)

# Matplotlib has one parser of formulas, such as the powers of ten on an axis, for all threads.
_drawing = threading.RLock()


def format_of(path: str | os.PathLike[str]) -> str:
    """The kind of picture that a file's name asks for."""
    kind = os.path.splitext(path)[1][1:].lower()
    if kind not in _METADATA:
        raise InputError(f"{option('--plot', path)}: the name must end in .png, .svg or .pdf.")
    return kind


def figure_of(document: Document, name: str | None = None) -> "Figure":
    """All plots under their titles, in rows, or the one with this `name`, in the host's style."""
    with guarded(["text.usetex"]):
        plots = _chosen(plots_of(document), name)
        columns = math.ceil(math.sqrt(len(plots) / 3))
        rows = [plots[first : first + columns] for first in range(0, len(plots), columns)]
        width = max(plot.size[0] for plot in plots)
        heights = [max(plot.size[1] for plot in row) + _TITLE_INCHES for row in rows]
        figure = _blank((columns * width, sum(heights)))
        figure.set_layout_engine("constrained", w_pad=_MARGIN_INCHES, h_pad=_MARGIN_INCHES)
        places: Any = [figure]
        if len(plots) > 1:
            places = figure.subfigures(len(rows), columns, False, height_ratios=heights).flat
        for plot, place in zip(plots, places, strict=False):
            labels.write(place.suptitle("", size=11), labels.shortened(plot.title, _TITLE_LENGTH))
            plot.draw(place)
    return figure


def file_of(document: Document, kind: str) -> bytes:
    """All plots as a file of this kind, whatever the host's settings."""
    with guarded():
        return content_of(figure_of(document), kind)


def content_of(figure: "Figure", kind: str) -> bytes:
    """The figure as a file of this kind. Equal figures give equal bytes."""
    width, height = figure.get_size_inches()
    dpi = min(_DPI, math.sqrt(_MOST_PIXELS / (width * height)))
    file = io.BytesIO()
    with guarded():
        figure.savefig(file, format=kind, dpi=dpi, facecolor="auto", metadata=_METADATA[kind])
    return _numbered(file.getvalue()) if kind == "svg" else file.getvalue()


def uri_of(plot: Plot) -> str:
    """The plot as an image of its own, so that ids cannot clash and text cannot become markup."""
    with guarded():
        return _uri(plot)


def svg_with_text(plot: Plot) -> str:
    """The plot with its words as text and not as outlines, for a PDF in which they can be found."""
    file = io.BytesIO()
    with guarded(), host_settings.changed(_TEXT_AS_TEXT):
        from matplotlib.backends.backend_svg import FigureCanvasSVG

        figure = _blank(plot.size)
        figure.set_dpi(_DPI)
        canvas: Any = FigureCanvasSVG(figure)
        plot.draw(figure)
        for ax in figure.axes:  # the labels reach further, and to measure a spine is slow
            ax.spines[:].set_in_layout(False)
        canvas.print_svg(file, metadata=_METADATA["svg"])  # `savefig` would draw it twice
    return _numbered(file.getvalue()).decode()


def _chosen(plots: Sequence[Plot], name: str | None) -> Sequence[Plot]:
    if not plots:
        raise InputError("This result has nothing to draw. Its report holds all its figures.")
    if name is None:
        return plots
    if chosen := [plot for plot in plots if plot.name == name]:
        return chosen
    names = some([repr(plot.name) for plot in plots], most=40)
    raise InputError(f"This result has no plot {name!r}. It has: {names}.")


def _blank(size: tuple[float, float]) -> "Figure":
    from pinlife.report.render.notebook import NotebookFigure

    return NotebookFigure(figsize=size, layout="constrained")


def _uri(plot: Plot) -> str:
    figure = _blank(plot.size)
    plot.draw(figure)
    content, media = content_of(figure, "svg"), "svg+xml"
    if len(content) > _MOST_SVG_BYTES and len(pixels := content_of(figure, "png")) < len(content):
        content, media = pixels, "png"
    return f"data:image/{media};base64,{base64.b64encode(content).decode()}"


def _numbered(svg: bytes) -> bytes:
    """Renumber an SVG's ids, so that equal figures give equal bytes and no id occurs twice.

    Matplotlib makes random ids, unless a setting is changed for the whole process. It also repeats
    the ids of groups from plot to plot; nothing refers to those, so they can be renamed.
    """
    numbers: dict[bytes, int] = {}
    groups: Counter[bytes] = Counter()

    def number(match: re.Match[bytes]) -> bytes:
        return b"%s%d" % (match[1], numbers.setdefault(match[2], len(numbers)))

    def once(match: re.Match[bytes]) -> bytes:
        groups[match[0]] += 1
        return match[0] if groups[match[0]] == 1 else b"%s.%d" % (match[0], groups[match[0]])

    random_id = rb'((?: id="|href="#|url\(#)[A-Za-z]\w*?)([0-9a-f]{10})(?=[")])'
    svg = re.sub(rb"<[a-zA-Z][^>]*>", lambda tag: re.sub(random_id, number, tag[0]), svg)
    return re.sub(rb'<g id="[^"]*', once, svg)


@contextlib.contextmanager
def guarded(settings: Sequence[str] | None = None) -> Iterator[None]:
    """Let one thread draw at a time, and turn damaged plot data into a clear error.

    These `settings` of Matplotlib, or else all, have their defaults meanwhile.
    Loading cannot find all damage in an edited result, such as lists of unequal length.
    """
    with _drawing, _floating.quiet(), host_settings.defaults(settings):
        try:
            yield
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(
                f"This result cannot be drawn ({type(error).__name__}: {error}). "
                "If it was stored and then edited, run the analysis again."
            ) from error
