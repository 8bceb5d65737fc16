"""The panels of a run, drawn fast enough to follow a slider."""

import io
from collections.abc import Sequence

import matplotlib
from matplotlib.figure import Figure

from economy.plots.runs import draw_aggregate, draw_dispersion, draw_spread, draw_staircases
from economy.plots.style import GREY, panels
from economy.run import Run


def draw(run: Run, snapshot: Run, sector: str | None, variables: Sequence[str]) -> Figure:
    with panels(2, 3) as (figure, grid):
        if sector is not None:
            draw_staircases(grid[0], run, sector)
            grid[0].axvline(snapshot.periods - 1, color=GREY, linestyle=":", linewidth=1)
            draw_spread(grid[1], snapshot, sector)
            draw_dispersion(grid[2], run, sector)
        free = grid[0 if sector is None else 3 :]
        for axes, name in zip(free, variables, strict=False):
            draw_aggregate(axes, run, name)
        free[0].legend()
        _fix_layout(figure)
    return figure


def _fix_layout(figure: Figure) -> None:
    """Measuring text to place it takes most of matplotlib's time, and would make the panels jump between redraws."""
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=0.08, right=0.99, bottom=0.08, top=0.95, wspace=0.36, hspace=0.38)
    for axes in figure.axes:
        axes.locator_params(nbins=5)
        axes.ticklabel_format(scilimits=(-4, 4))
        axes.set_title(axes.get_title("left"), loc="left", y=1.04)
        axes.xaxis.set_label_coords(0.5, -0.13)
        axes.yaxis.set_label_coords(-0.23, 0.5)


def svg_of(figure: Figure) -> bytes:
    """The browser sets the text, which is quicker than drawing its outlines here."""
    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "economy"}):
        figure.savefig(buffer, format="svg", metadata={"Date": None})
    return buffer.getvalue()
