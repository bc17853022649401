"""Every action of the app, once: keys, help, the palette, the key bar and the docs are made from these."""

from ..widgets.keymap import Keymap
from . import comparing, editing, general, viewing, what_if

KEYMAP = Keymap(general.COMMANDS, editing.COMMANDS, viewing.COMMANDS, comparing.COMMANDS, what_if.COMMANDS)
