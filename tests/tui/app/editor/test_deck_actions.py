import pytest
from driving import journey, opened
from support import overtype, sample_text


def written(deck, name, text):
    path = deck.with_name(name)
    path.write_text(text)
    return path


@journey
async def test_a_count_raised_by_hand_gets_its_cards_in_one_undo(deck):
    async with opened(written(deck, "a.sa5024", sample_text("sa5024"))) as user:
        await user.press("ctrl+f", "'NM'", "enter", "'5'", "ctrl+r")
        assert "NM is 5, but the deck has only 3 magnets for it [Ctrl+X fixes it]" in user.screen
        await user.press("ctrl+x", "'12'")
        assert (len(user.cards), user.cards[13].split()) == (20, ["12.", "0.0", "0.0"])
        assert "error" not in user.screen
        await user.press("ctrl+z", "ctrl+z")
        assert len(user.cards) == 14


@journey
async def test_components_units_and_outline_names_are_shown_and_found(deck):
    async with opened(written(deck, "a.sa5024", sample_text("sa5024"))) as user:
        buffer = user.bench.document.buffer
        for sought, place in [("magnet 3", (10, 0)), ("nT", (1, 8)), ("inches", (4, 0)), ("x comp", (5, 10))]:
            await user.press("ctrl+f", f"'{sought}'", "enter")
            assert buffer.cursor == place
        assert "A(2) = 31000 gauss-cm^3" in user.screen
        await user.press("ctrl+e", "'2 kg'", "enter")
        assert "kg cannot be converted to gauss-cm^3" in user.screen
        await user.press("'2 A m^2'", "enter")
        assert float(user.cards[5][10:]) == 2000
        assert "A(2): 2 A m^2 is 2000 gauss-cm^3." in user.screen


@journey
async def test_a_refused_value_never_runs_as_its_digits():
    async with opened() as user:
        await user.press("down", "'5 kg'", "ctrl+r")
        assert "Not run" in user.screen
        await user.press("'5 ft'", "ctrl+r")
        assert float(user.cards[1][:8]) == 60


def swapped(text, first, second):
    cards = text.split("\n")
    cards[first], cards[second] = cards[second], cards[first]
    return "\n".join(cards)


@pytest.mark.parametrize(
    "spoil",
    [lambda text: swapped(text, 7, 8), lambda text: overtype(text, 11, 7, " 13030")],
    ids=["swapped cards", "lost sign"],
)
@journey
async def test_the_fix_of_a_warning_restores_the_tape(spoil, deck):
    text = deck.read_text()
    deck.write_text(spoil(text))
    async with opened(deck) as user:
        assert "1 warning" in user.screen
        await user.press("ctrl+x")
        assert user.cards == text.splitlines()


@journey
async def test_a_cell_takes_its_headings_unit_and_its_fix(deck):
    text = sample_text("nearfield")
    async with opened(written(deck, "turn.csv", text)) as user:
        await user.press("ctrl+f", "'409.79'", "enter", "'0.41 uT'")
        assert user.cards[10] == "1,0,0.65,410,-21.03,85.36"
        assert "Bx: 0.41 uT is 410 nT." in user.screen
        await user.press("down", "'1927.4'")
        assert "a misplaced point?" in user.screen
        await user.press("ctrl+x")
        assert user.cards[11] == text.splitlines()[11]


@journey
async def test_find_knows_a_kind_of_unit_and_a_raised_count_is_one_problem(deck):
    path = deck.with_name("coils.table")
    path.write_text(sample_text("table"))
    async with opened(path) as user:
        await user.press("ctrl+f", "'cm'", "enter")
        assert "DX = -2 in" in user.screen
        await user.press("shift+tab", "'34'", "tab")
        assert [it.message for it in user.bench.deck.problems] == [
            "LM is 34, but the deck has only 32 wires for it"
        ]
