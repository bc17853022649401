"""DESIGN: from a prototype drop to the magnetic gravity facility (NASA CR-1955, sections 3 to 13)."""

from __future__ import annotations

import math
from functools import partial

from .....core.coils.facility import Facility
from .....core.coils.performance import SEARCH_DEG, START_ANGLES_DEG, best_angle_deg
from .....core.coils.scaling import FieldPlan
from .....core.coils.windings import Shape, Winding
from ....output.digits import prefixed, rounded
from ....output.result import Case, Offer, Punched
from ....problems import DeckError, Diagnostic
from ....program import Job, Program, Sample
from ..cards import Cards
from ..listing import NEW_PAGE, print_title
from ..next_decks import Site, offers_of_site
from ..sections import Sections
from ..shape_cards import PAIR_WORDS, PAIRS, R0, iron_constants, punch_coils_deck, shape_of, unbuildable
from ..store.punch import ModelStore
from ..table_deck import coil_totals_a, punch_table_deck
from ..winding_report import add_layout_plots, report_clearances
from . import cards as design_cards
from . import gravity as design_gravity
from . import magnet as design_magnet
from .cards import BAMB, DELTA, DIVE, FP, LP, QM, RESIST, WRATIO, DesignDeck, read_design_deck

_OHMS_PER_MICROHM = 1e-6


def run(deck: DesignDeck, job: Job) -> None:
    cards, shape = deck.cards, shape_of(deck.cards)
    plan = FieldPlan.for_force(
        deck.iron, deck.scaling.magnetic_gravity_g(cards[DIVE]) * deck.lbf_per_in3_per_g
    )
    least_gauss = plan.least_ambient_gauss(deck.iron, deck.region_in)
    angles_deg = _best_angles(job, cards, shape)
    windings = _buildable(cards, shape.windings(angles_deg))
    facility = Facility(
        windings, plan, cards[BAMB] or least_gauss, cards[RESIST] * _OHMS_PER_MICROHM, cards[FP]
    )
    _warn_of_doubts(job, deck, least_gauss)

    case = job.new_case(deck.title)
    sections = Sections(job.printer, case)
    print_title(job.printer, deck.title)
    design_gravity.report_model(sections, deck)
    design_gravity.report_field(sections, deck, facility, least_gauss)
    design_gravity.report_drift(sections, deck)
    job.printer.write(NEW_PAGE)
    design_gravity.report_off_axis(sections, deck, facility)
    design_gravity.report_neighbours(sections, deck, facility)
    add_layout_plots(case, windings)
    design_gravity.add_gravity_plots(case, deck, facility)
    _summarise_gravity(case)
    job.progress(0.4)
    job.printer.write(NEW_PAGE)
    design_magnet.report_windings(sections, deck, facility, angles_deg)
    report_clearances(job, case, cards, windings)
    design_magnet.report_conductor(job, sections, deck, facility)
    job.printer.write(NEW_PAGE)
    design_magnet.report_supplies(sections, case, deck, facility)
    _summarise_magnet(case)
    job.punched = _coils_deck(deck, angles_deg, facility)
    model = ModelStore(
        case.values["model_length"],
        case.values["model_weight"],
        case.values["mass_per_iron_volume"],
        cards[QM],
    )
    totals_a = coil_totals_a(facility.ampere_turns / 2)
    site = Site(deck.title, facility.wires, totals_a, iron_constants(deck.iron), deck.region_in)
    table = partial(punch_table_deck, deck.title, site.wires, totals_a, site.constants, cards[R0])
    job.offers += [*offers_of_site(site, model), Offer("table", "tabulates the field of these wires", table)]


def _summarise_gravity(case: Case) -> None:
    values = case.values
    case.summarise(
        "Gravity",
        f"the model needs {rounded(values['gravity_ratio'], 'g')}, from a field of "
        f"{rounded(values['ambient_field'], 'gauss')} and gradients of {rounded(values['axial_gradient'])} "
        f"axial and {rounded(values['vertical_gradient'], 'gauss/in')} vertical",
    )
    if math.isfinite(error := values["greatest_force_error"]):
        case.summarise("Force error", f"up to {rounded(error, '%', 2)} in the useful region at y = 0")


def _summarise_magnet(case: Case) -> None:
    values = case.values
    power = f"takes {prefixed(values['power'], 'W', 3)} and " if values["power"] else ""
    energy = prefixed(values["stored_energy"], "J", 3)
    case.summarise("Magnet", f"{rounded(values['mass'], 'lb', 3)} of conductor; {power}stores {energy}")
    margin = values.get("superconductor_margin")
    spare = "" if margin is None else f"; a margin of {rounded(margin, '%', 2)}"
    peak = rounded(values["peak_conductor_field"], "gauss", 3)
    case.summarise("Conductor", f"peak field {peak}{spare}", concern=margin is not None and margin <= 0)


def _best_angles(job: Job, cards: Cards, shape: Shape) -> list[float]:
    angles_deg = []
    for pair, words in enumerate(PAIR_WORDS.values()):
        job.progress(0.05 * pair)
        angle_deg = best_angle_deg(shape, pair, cards[DELTA])
        if angle_deg is None:
            width = PAIRS[pair].width
            raise DeckError.at(
                cards.holding(width).place(width),
                f"no angle within {SEARCH_DEG}° of {START_ANGLES_DEG[pair]}° makes the {words} coils "
                f"as strong {cards[DELTA]:g} in from the centre as at it; "
                f"make {width.name}, their build or DELTA smaller",
            )
        angles_deg.append(angle_deg)
    return angles_deg


def _buildable(cards: Cards, windings: list[Winding]) -> list[Winding]:
    if faults := unbuildable(windings):
        raise DeckError(Diagnostic("error", cards.holding(field).place(field), why) for field, why in faults)
    return windings


def _warn_of_doubts(job: Job, deck: DesignDeck, least_gauss: float) -> None:
    cards = deck.cards
    if 0 < cards[BAMB] < least_gauss:
        job.warn(
            cards.holding(BAMB).place(BAMB),
            f"BAMB is {cards[BAMB]:g}, so the iron falls out of saturation in part of the useful region; "
            f"it takes {least_gauss:.6g} gauss",
        )
    diameter_in, length_in = 2 * deck.sphere_radius_in, cards[LP] * deck.scaling.length
    if diameter_in > length_in:
        job.warn(
            cards.holding(WRATIO).place(WRATIO),
            f"the iron sphere is {diameter_in:.4g} in across, in a model only {length_in:.4g} in long",
        )


def _coils_deck(deck: DesignDeck, angles_deg: list[float], facility: Facility) -> Punched:
    densities = facility.current_densities_a_per_in2.tolist()
    for fields, density in zip(PAIRS, densities, strict=True):
        field = fields.current_density
        if not field.allows(density):
            return Punched(
                [], "coils", fault=f"{field.name} would be {density:.4g}; COILS takes {field.allowed}"
            )
    return Punched(punch_coils_deck(deck.cards, deck.title, angles_deg, densities, deck.iron), "coils")


PROGRAM = Program(
    "design",
    "a magnetic gravity facility for a given store and scale, punched as a COILS deck",
    "NASA CR-1955, sections 3 to 13",
    read=read_design_deck,
    run=run,
    samples=(Sample.bundled("A 1/20 model in a 20° dive", "dive.design"),),
    layouts=design_cards.LAYOUTS,
    groups=design_cards.GROUPS,
)
