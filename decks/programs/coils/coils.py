"""COILS: the wires of bevelled multi-loop windings, from their shape (NASA CR-1955, appendix D)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....core.coils.field import repeatable_field
from ....core.coils.windings import PAIR_NAMES, Winding, facility_wires
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CannotFollowError
from ...cards.punch import PunchError
from ...output.digits import rounded
from ...output.result import Punched
from ...program import Job, Program, Sample
from . import next_decks, shape_cards
from .cards import Cards, refuse_lost_fields
from .listing import NEW_PAGE, add_wires, print_title, print_totals, print_wires
from .sections import Sections, without_noise
from .shape_cards import CONF, PAIRS, R0
from .table_deck import coil_totals_a, punch_table_deck
from .winding_report import add_layout_plots, report_clearances, size_columns


@dataclass(frozen=True)
class CoilsDeck:
    title: str
    cards: Cards
    windings: list[Winding]
    table_constants: list[float]


def read(reader: DeckReader) -> CoilsDeck:
    reader.begin_case()
    field_coils, gradient_coils, title, loops, size = map(reader.read, shape_cards.LAYOUTS[:-1])
    constants = shape_cards.iron_constants(shape_cards.USUAL_IRON)
    if not reader.at_end:
        constants = reader.read(shape_cards.IRON).reals().tolist()
    refuse_lost_fields(reader)
    cards = Cards(field_coils, gradient_coils, loops, size)
    if not cards.sound:
        raise CannotFollowError
    windings = shape_cards.shape_of(cards).windings([cards[pair.angle] for pair in PAIRS])
    for field, message in shape_cards.unbuildable(windings):
        cards.holding(field).error(field, message)
    return CoilsDeck(title.text(CONF), cards, windings, constants)


def run(deck: CoilsDeck, job: Job) -> None:
    cards, windings = deck.cards, deck.windings
    densities = np.array([cards[pair.current_density] for pair in PAIRS])
    coil_a = densities * [winding.area_in2 for winding in windings]
    wires = facility_wires(windings, 2 * coil_a)
    totals_a = coil_totals_a(coil_a)
    case = job.new_case(deck.title)
    sections = Sections(job.printer, case)
    print_title(job.printer, deck.title)
    print_totals(job.printer, totals_a)
    sections.heading("one coil of each pair")
    columns = {
        **size_columns(windings, [cards[pair.angle] for pair in PAIRS]),
        "loops": ([winding.loops_along * winding.loops_across for winding in windings], ""),
        "current_density": (densities, "A/in²"),
        "ampere_turns": (coil_a, "A"),
    }
    sections.side_by_side("coils", "pair", PAIR_NAMES, columns)
    field_gauss, gradient = map(without_noise, repeatable_field(wires, np.zeros(3)))
    for topic, along, unit in (
        ("Centre field", field_gauss, "gauss"),
        ("Gradients", np.diag(gradient), "gauss/in"),
    ):
        case.summarise(topic, f"{rounded(along[0])} axial and {rounded(along[2], unit)} vertical")
    case.summarise(
        "Windings", f"{len(wires):,} wires; at most {rounded(np.abs(coil_a).max())} ampere-turns in a coil"
    )
    report_clearances(job, case, cards, windings)
    sections.heading("at the centre")
    for name, axis in (("axial", 0), ("vertical", 2)):
        sections.value(f"{name}_field", field_gauss[axis], "gauss", answer=True)
        sections.value(f"{name}_gradient", gradient[axis, axis], "gauss/in", answer=True)
    case.add_value("wires", len(wires))
    job.printer.write(NEW_PAGE)
    print_wires(job.printer, wires)
    add_wires(case, wires)
    add_layout_plots(case, windings)
    middle_in = np.outer([-0.5, 0.5], np.full(3, cards[R0]))
    job.offers += next_decks.offers_of_site(
        next_decks.Site(deck.title, wires, totals_a, deck.table_constants, middle_in)
    )
    try:
        job.punched = Punched(
            punch_table_deck(deck.title, wires, totals_a, deck.table_constants, cards[R0]), "table"
        )
    except PunchError as failure:
        job.punched = Punched([], "table", fault=str(failure))


PROGRAM = Program(
    "coils",
    "the wires of eight bevelled coils from their shape, punched as a TABLE deck",
    "NASA CR-1955, appendix D",
    read=read,
    run=run,
    samples=(Sample.bundled("Eight coils around a 48 inch tunnel", "eight-coils.coils"),),
    layouts=shape_cards.LAYOUTS,
)
