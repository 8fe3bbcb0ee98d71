"""Draws a result's plots, and reads back what is on them."""

import io
import json
from importlib import resources

import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Text

from pinlife.report.plots import plots_of


def example(name):
    return str(resources.files("pinlife.examples") / name)


def plots(result):
    """By name, from the stored form."""
    return {plot.name: plot for plot in plots_of(json.loads(result.to_json()))}


def drawn(plot):
    figure = Figure(figsize=plot.size, layout="constrained")
    plot.draw(figure)
    return figure


def axes(result, name):
    return drawn(plots(result)[name]).axes[0]


def lines(ax, gid):
    return [np.asarray(line.get_xydata()) for line in ax.lines if line.get_gid() == gid]


def value_at(ax, gid, z, log=False):
    """Where a line crosses the height z."""
    ((x, y),) = (points.T for points in lines(ax, gid))
    return np.exp(np.interp(z, y, np.log(x))) if log else np.interp(z, y, x)


def texts(figure):
    figure.savefig(io.BytesIO(), format="png", dpi=30)
    return [text.get_text() for text in figure.findobj(Text) if text.get_text()]
