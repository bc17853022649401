from contextlib import nullcontext

from driving import journey, opened
from hypothesis import given
from hypothesis import strategies as st
from support import overtype, sample_text

from magdeck.decks.deck import Deck
from magdeck.tui.app.commands import KEYMAP
from magdeck.tui.app.editor.buffer import Buffer, Cursor
from magdeck.tui.app.widgets.scopes import ANYWHERE

SPHERE = "   96.00   1.000   0.000"
FIRST_CARD_ROW, GUTTER = 4, 5


@journey
async def test_typing_overtypes_and_may_pass_the_end_of_a_card():
    async with opened() as user:
        await user.press("down", *["right"] * 3, "'48'", "down", *["right"] * 7, "'X'")
        assert user.cards[1:3] == ["   48.00   1.000   0.000", "    1  X"]
        await user.press("up", "home", *["right"] * 8, "backspace", "insert", "'0'")
        assert user.cards[1] == "   48.00    1.000   0.000"


@journey
async def test_tab_takes_a_field_and_the_status_explains_it():
    async with opened() as user:
        await user.press(*["tab"] * 8, "shift+tab")
        assert "R1 = 96 in  F8.4, columns 1-8" in user.screen
        assert "radius of the measurement sphere (in)" in user.screen
        await user.press("'120'", "tab", "'2.5'")
        assert user.cards[1] == "    120.     2.5   0.000"
        await user.press("'1234567'")
        assert "2.51234567 does not fit the 8 columns of CV" in user.screen
        assert user.cards[1].endswith("2.51234?   0.000")


@journey
async def test_values_can_be_typed_in_a_row_and_down_a_column():
    async with opened() as user:
        await user.press("enter", "'48 2 5'", "shift+tab", "shift+tab", *["down"] * 3, "'72'", "enter", "'3'")
        assert (user.cards[1], user.cards[4]) == ("     48.      2.      5.", "     72.      3.   0.000")
        await user.press("',5'", "tab")
        assert "error 5:9" in user.screen


@journey
async def test_the_fix_key_puts_a_free_form_card_in_its_columns(deck):
    deck.write_text(sample_text("sa3024").replace(SPHERE, "96,1,0"))
    async with opened(deck) as user:
        await user.press("ctrl+x")
        assert user.cards[1] == "    96.0     1.0       0"


@journey
async def test_a_run_that_ends_during_typing_leaves_the_focus_alone():
    async with opened() as user:
        await user.press("ctrl+r", "down")
        assert user.bench.runner.latest
        assert user.app.focused is user.bench.deck.editor


@journey
async def test_fields_are_shaded_in_turn_and_labels_dimmed(deck):
    deck.write_text(overtype(sample_text("sa3024"), 2, 73, "DIP00020"))
    async with opened(deck, (100, 24)) as user:
        first, second, third, label = (user.style_at(GUTTER + x, FIRST_CARD_ROW + 1) for x in (3, 11, 19, 73))
        assert first.bgcolor == third.bgcolor != second.bgcolor
        assert label.color != first.color


@journey
async def test_form_puts_plain_values_in_their_columns_or_refuses():
    async with opened() as user:
        await user.press("down", "ctrl+e", "'1.23456789'", "enter")
        assert "does not fit the 8 columns of R1" in user.screen
        await user.press("'-4'", "enter")
        assert "R1 must be from" in user.screen
        assert user.cards[1] == SPHERE
        await user.press("'120'", "tab", "tab", "'5e2'", "enter")
        assert user.cards[1] == "   120.0   1.000   500.0"


@journey
async def test_problem_is_underlined_listed_reached_and_fixed():
    async with opened() as user:
        await user.press("down", *["right"] * 6, "'O'", "ctrl+end")
        assert "error 2:1 R1 is '96.O0'" in user.screen
        await user.press("f8", "enter")
        assert user.bench.document.buffer.cursor == (1, 0)
        assert user.style_at(GUTTER + 4, FIRST_CARD_ROW + 1).underline
        await user.press("ctrl+x")
        assert user.cards[1] == SPHERE
        assert "error" not in user.screen


@journey
async def test_outline_and_find_lead_to_a_card():
    async with opened() as user:
        buffer = user.bench.document.buffer
        await user.press("f7")
        assert "tape x17" in user.screen
        await user.press("end", "up", "enter")
        assert buffer.cursor == (6, 0)
        await user.press("ctrl+f", "'-13025'", "enter")
        assert buffer.cursor == (11, 42)
        await user.press("ctrl+f", "'curve 2'", "enter")
        assert buffer.cursor == (9, 0)
        await user.press("ctrl+f", "'radius'", "enter", "'72'")
        assert user.cards[1].startswith("     72.")


@journey
async def test_card_commands_paste_undo_and_redo():
    async with opened() as user:
        before = list(user.cards)
        await user.press("down", "ctrl+d", "ctrl+g", "down", "shift+down", "ctrl+k")
        assert user.cards[:4] == [before[0], SPHERE, "", before[3]]
        await user.press("ctrl+v")
        await user.paste("A\r\nB\r\n")
        assert user.cards[3:8] == [SPHERE, before[2], "A", "B", before[3]]
        edited = list(user.cards)
        await user.press(*["ctrl+z"] * 5)
        assert user.cards == before
        assert "modified" not in user.screen
        await user.press(*["ctrl+y"] * 5)
        assert user.cards == edited


@journey
async def test_outside_editor_makes_one_edit_that_can_be_undone(monkeypatch):
    monkeypatch.setenv("VISUAL", "sed -i s/96.00/72.00/")
    async with opened() as user:
        monkeypatch.setattr(user.app, "suspend", nullcontext)
        await user.press("f12")
        assert user.cards[1] == user.cards[4] == SPHERE.replace("96", "72")
        await user.press("ctrl+z")
        assert user.cards[1] == user.cards[4] == SPHERE


@journey
async def test_csv_is_plain_text_with_its_problems(deck):
    path = deck.with_name("turntable.csv")
    path.write_text(sample_text("nearfield"))
    async with opened(path) as user:
        await user.press(*["down"] * 10, *["right"] * 12, "'x'")
        assert user.cards[10].replace("x", "") == sample_text("nearfield").splitlines()[10]
        assert "error 11:" in user.screen


@journey
async def test_a_title_is_shown_and_not_obeyed(deck):
    path = deck.with_name("[b]x.table")
    path.write_text(overtype(sample_text("table"), 2, 1, "[bold]A\x1b[31mB [/]"))
    async with opened(path) as user:
        for keys in (["down"], ["ctrl+e"], ["escape", "ctrl+r"], ["f5"]):
            await user.press(*keys)
            assert "[bold]A\u241b[31mB [/]" in user.screen
            assert "\x1b" not in user.screen


@journey
async def test_help_and_palette_list_every_action():
    async with opened() as user:
        await user.press("f1")
        seen = ""
        for _ in range(10):
            seen += user.screen
            await user.press("pagedown")
        assert all(command.title in seen for _, command in KEYMAP.titled())
        await user.press("escape", "ctrl+p")
        assert len(user.app.screen.choices) == len(KEYMAP.titled())
        await user.press("'duplicate'", "enter")
        assert user.cards[0] == user.cards[1]


def test_no_key_is_bound_twice_and_each_command_gets_past_tmux_screen_and_putty():
    swallowed = {"ctrl+a", "ctrl+b", "ctrl+enter", "ctrl+h", "ctrl+i", "ctrl+j", "ctrl+m", "f11"}
    # Some desktop terminals keep F10 for their menu, so the summary has a letter too.
    assert KEYMAP.command_for("a", ["Any result"])
    anywhere = {key for command in KEYMAP.by_scope[ANYWHERE] for key in command.keys.split()}
    for scope, listed in KEYMAP.by_scope.items():
        keys = [key for command in listed for key in command.keys.split()]
        assert len(keys) == len(set(keys))
        assert scope == ANYWHERE or not set(keys) & anywhere
        assert all(set(command.keys.split()) - swallowed for command in listed if command.keys)


@given(
    st.sampled_from([b"", b"a", b"a\r\nb\nc", b"a\rb\r", b"a\nb\n\x1a"]),
    st.lists(st.tuples(st.integers(0, 4), st.integers(0, 2), st.lists(st.sampled_from("xy"), max_size=2))),
)
def test_edits_reopen_as_they_stand_and_undo_restores_every_byte(content, edits):
    buffer = Buffer(Deck.from_bytes(content))
    for row, count, cards in edits:
        start = min(row, len(buffer.cards))
        expected = [*buffer.cards[:start], *cards, *buffer.cards[start + count :]]
        buffer.replace(start, start + count, cards, Cursor())
        assert list(Deck.from_bytes(buffer.deck().to_bytes()).cards) == buffer.cards == expected
    while buffer.undo():
        pass
    assert buffer.deck().to_bytes() == content
