from html import escape

import pytest

from magdeck.tui.reports import run_parts


@pytest.fixture(autouse=True)
def _quick_figures(request, monkeypatch):
    """Drawing is slow and has its own tests, so a figure is just its labels unless `real_figures` is used."""
    if "real_figures" not in request.fixturenames:
        monkeypatch.setattr(
            run_parts, "svg_of", lambda plot, _: f"<svg>{escape(plot.x_label + plot.y_label)}</svg>"
        )


@pytest.fixture
def real_figures():
    pass
