"""Redraw the README's picture from the running app: `make docs`."""

import asyncio
import os
import re
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).parent
sys.path.append(str(DOCS.parent / "tests" / "tui"))


async def picture() -> str:
    from driving import opened

    async with opened(size=(160, 40)) as user:
        for keys in (["ctrl+r"], ["f2", "down", "tab", "shift+tab"]):
            await user.press(*keys)
        svg = user.app.export_screenshot()
    # The picture must not fetch a font from anywhere.
    svg = re.sub(r"\s*@font-face \{.*?\}", "", svg, flags=re.DOTALL)
    svg = svg.replace("<text ", '<text xml:space="preserve" ')
    return svg.replace("Fira Code", "DejaVu Sans Mono, Menlo, Consolas")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as state:
        os.environ["XDG_STATE_HOME"] = state
        (DOCS / "app.svg").write_text(asyncio.run(picture()), "utf-8")
