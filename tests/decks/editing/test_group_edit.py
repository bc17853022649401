from dataclasses import replace
from functools import partial

import pytest
from support import all_samples, overtype, run_text, sample_text, values_read

from magdeck.decks.cards.card_edit import entries_named, read_fields, set_value
from magdeck.decks.cards.groups import Extra, step_of
from magdeck.decks.deck import Deck
from magdeck.decks.editing.group_edit import GroupEditor
from magdeck.decks.editing.members import DeckMap
from magdeck.decks.editing.missing_cards import find_shortfall
from magdeck.decks.editing.new_cards import CannotEditError
from magdeck.decks.engine import read_deck
from magdeck.decks.options import Options
from magdeck.decks.registry import program_named


def parsed_text(text, program):
    return read_deck(Deck.from_text(text), program)


def editor_of(parsed, noun):
    deck_map = DeckMap(parsed)
    rolls = (roll for it in parsed.program.groups if it.noun == noun for roll in deck_map.rolls(it))
    return GroupEditor(deck_map, max(rolls, key=lambda roll: len(roll.members)))


def after(parsed, edit):
    return read_fields(parsed.deck.with_cards(edit.cards), parsed.program, parsed.options)


def dipoles(cards):
    return [case.values["actual_dipole"] for case in run_text("\n".join(cards), "sa5024").cases]


def test_magnets_and_cases_change_the_answer_as_they_should():
    parsed = parsed_text(sample_text("sa5024"), "sa5024")
    magnets = editor_of(parsed, "magnet")
    assert dipoles(magnets.add().cards) == [[1000, 0, 0]]
    assert dipoles(magnets.duplicate(0).cards) == [[32000, 0, 0]]
    assert dipoles(magnets.remove(1).cards) == [[16000, -25980, 0]]
    assert dipoles(editor_of(parsed, "magnet group").duplicate(0).cards) == [[2000, 0, 0]]
    assert dipoles(editor_of(parsed, "case").add().cards) == [[1000, 0, 0]] * 2


def test_a_new_group_has_one_magnet_of_zeros_and_the_cursor():
    parsed = parsed_text(sample_text("sa5024"), "sa5024")
    edit = editor_of(parsed, "magnet group").add()
    assert values_read(after(parsed, edit))[-8:] == [1, 1, 0, 0, 0, 0, 0, 0]
    assert (edit.row, edit.column, edit.note[-14:]) == (13, 0, "NH1 is now 2.".rjust(14))


def test_the_only_member_stays_and_a_deck_out_of_step_is_left_alone():
    text = sample_text("sa5024")
    with pytest.raises(CannotEditError, match="only case"):
        editor_of(parsed_text(text, "sa5024"), "case").remove(0)
    with pytest.raises(CannotEditError, match="errors first"):
        editor_of(parsed_text(overtype(text, 4, 10, "9"), "sa5024"), "magnet").add()


FORMS = {
    "labelled": lambda cards: [f"{card:72}MAG{10 * n:05}" for n, card in enumerate(cards, 1)],
    "indented": lambda cards: ["      " + card for card in cards],
    "double-spaced": lambda cards: [line for card in cards for line in (card, "")],
    "free form": lambda cards: [",".join(card.split()) if card[0] == " " else card for card in cards],
}


@pytest.mark.parametrize("form", FORMS)
def test_a_deck_keeps_its_form_and_gains_no_warning(form):
    parsed = parsed_text("\n".join(FORMS[form](sample_text("sa5024").splitlines())), "sa5024")
    for noun, expected in (("magnet", [[-14000, 25980, 0]]), ("case", [[1000, 0, 0]] * 2)):
        cards = editor_of(parsed, noun).duplicate(int(noun == "magnet")).cards
        assert dipoles(cards) == expected
        kinds = {it.kind for it in parsed_text("\n".join(cards), "sa5024").diagnostics}
        assert kinds == {it.kind for it in parsed.diagnostics}


def test_a_tape_that_is_double_spaced_takes_a_curve():
    parsed = parsed_text(sample_text("sa3024").replace("\n", "\n\n"), "sa3024")
    cards = editor_of(parsed, "curve").duplicate(0).cards
    assert not any(cards[1::2])
    assert not parsed_text("\n".join(cards), "sa3024").errors


def sample_rolls(program, path):
    parsed = read_fields(Deck.open(path), program_named(program), Options())
    deck_map = DeckMap(parsed)
    for group in parsed.program.groups:
        for roll in deck_map.rolls(group)[:1]:
            if roll.members or not roll.stated:
                yield parsed, roll


def edited(parsed, group, edit):
    deck_map = DeckMap(parsed)
    return after(parsed, edit(GroupEditor(deck_map, deck_map.rolls(group)[0])))


@pytest.mark.parametrize(("program", "path"), all_samples())
def test_in_every_sample_removing_undoes_adding_and_duplicating(program, path):
    for parsed, roll in sample_rolls(program, path):
        group, total = roll.group, len(roll.members)
        if isinstance(group, Extra) and total:
            without = edited(parsed, group, lambda it: it.remove(0))
            assert not without.errors
            assert not edited(without, group, GroupEditor.add).errors
            continue
        for edit, new in [(GroupEditor.add, total), *[(lambda it: it.duplicate(0), 1)] * bool(total)]:
            grown = edited(parsed, group, edit)
            assert len(DeckMap(grown).rolls(group)[0].members) == total + 1
            assert values_read(edited(grown, group, partial(GroupEditor.remove, index=new))) == values_read(
                parsed
            )


@pytest.mark.parametrize(("program", "path"), all_samples())
@pytest.mark.parametrize("more", [1, 3])
def test_in_every_sample_a_raised_count_gets_its_cards(program, path, more):
    for parsed, roll in sample_rolls(program, path):
        if roll.count and not (isinstance(roll.group, Extra) and roll.members):
            total = 1 if isinstance(roll.group, Extra) else len(roll.members) + more
            deck = set_value(parsed, roll.count, str(total * step_of(roll.group))).deck
            raised = read_fields(deck, parsed.program, Options())
            shortfall = find_shortfall(raised, parsed)
            # With no earlier reading to go by, it may not tell, but must not guess.
            assert find_shortfall(raised) in (shortfall._replace(is_raised=False), None)
            assert shortfall.problem.place == roll.count.place(deck)
            mended = DeckMap(after(parsed, shortfall.edit)).rolls(roll.group)[0]
            assert len(mended.members) == mended.stated == total


def test_a_deck_that_is_opened_with_too_high_a_count_says_so():
    shortfall = find_shortfall(parsed_text(overtype(sample_text("table"), 3, 14, "400"), "table"))
    assert shortfall.problem.message == "LM is 400, but the deck has only 32 wires for it"
    assert not parsed_text("\n".join(shortfall.edit.cards), "table").errors


@pytest.mark.parametrize(("card", "column", "typed"), [(4, 10, "2"), (5, 4, "x"), (1, 10, "2")])
def test_other_errors_are_not_taken_for_missing_cards(card, column, typed):
    parsed = parsed_text(overtype(sample_text("sa5024"), card, column, typed), "sa5024")
    assert parsed.diagnostics
    assert not find_shortfall(parsed)


def test_coils_stay_in_their_circuits():
    parsed = parsed_text(sample_text("field", 1), "field")
    (circuits,) = (it for it in parsed.program.groups if it.noun == "circuit")
    circuits = replace(circuits, named_by=entries_named(parsed, "CIRCUIT")[0].field)
    grown = edited(parsed, circuits, lambda it: it.duplicate(0))
    assert [it.value for it in entries_named(grown, "CIRCUIT")] == [1, 1, 3, 3, 4, 4]
    assert values_read(edited(grown, circuits, lambda it: it.remove(1))) == values_read(parsed)
    with pytest.raises(CannotEditError, match="CIRCUIT on card 3 names circuit 1"):
        edited(parsed, circuits, lambda it: it.remove(0))
