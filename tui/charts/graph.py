"""Plots as lines of terminal text, in colour where it is wanted."""

from __future__ import annotations

from dataclasses import replace

from rich.color import ColorSystem
from rich.style import Style

from ...decks.output.plots import MapPlot, Plot
from ...decks.output.printer_plot import printer_plot
from ..terminal import inert, to_ascii
from .canvas import Canvas
from .chart import Chart
from .line_chart import LineChart
from .look import Look
from .map_chart import MapChart
from .pens import MARK_KEY

__all__ = ["Look", "chart_of", "draw", "without_colour"]


def chart_of(plot: Plot, look: Look) -> Chart:
    return MapChart(plot, look) if isinstance(plot, MapPlot) else LineChart(plot, look)


def draw(plot: Plot, look: Look) -> list[str]:
    """A plot of more series than can be told apart is drawn in parts, each of the look's size.

    A program's own printer map may be of any size.
    """
    if look.printer and isinstance(plot, MapPlot) and plot.printed:
        lines = [inert(line) for line in plot.printed]
    elif look.printer and not isinstance(plot, MapPlot):
        lines = printer_plot(
            plot, look.width, look.height + (not look.titled), look.hidden, key_form=MARK_KEY + " {1}"
        )
        lines = [inert(line) for line in lines[not look.titled :]]
    else:
        lines = _all_parts(
            chart_of(plot, replace(look, colour=False, ascii_only=True) if look.printer else look)
        )
    return [to_ascii(line) for line in lines] if look.ascii_only or look.printer else lines


def without_colour(chart: Chart) -> list[str]:
    """What is in view, as text that still tells its series and shades apart."""
    plain = chart_of(chart.plot, replace(chart.look, colour=False))
    plain.take_view_of(chart)
    return _all_parts(plain)


def _all_parts(chart: Chart) -> list[str]:
    lines: list[str] = []
    for page in range(len(chart.pages)):
        chart.turn_to(page)
        canvas = chart.canvas()
        lines += [""] * bool(page) + [_line(canvas, row, chart.look) for row in range(canvas.height)]
    return lines


def _line(canvas: Canvas, row: int, look: Look) -> str:
    if not look.colour:
        return canvas.text(row).rstrip()
    return "".join(
        style.render(text, color_system=ColorSystem.EIGHT_BIT) if style else text
        for text, style, _ in canvas.segments(row, Style(), colour=True)
    ).rstrip()
