"""What a run says of its material, and of how well that suited the fields that it met."""

from __future__ import annotations

from .....core.attitude import DataSheetPreisach, FittedPreisach, FlatleyRod, ReferenceCurves
from .....core.attitude.motion import RodPeaks
from .....core.attitude.rods import AMPERES_PER_METRE_PER_OERSTED, TESLA_PER_KILOGAUSS
from ....options import Setting
from ....output.printer import Printer
from ....output.result import Case
from ....program import Job
from ....setting_values import one_of
from ..curve_report import add_tip, report_curves
from .reading import Material

# A share of the major loop's area, below which a loop that gives out energy is not worth a warning.
_NOTABLE_GAIN = 0.02
# A field that is typed to a few digits may pass the tip by this share.
_AT_THE_TIP = 1e-3
# Below this share of the tip, polynomials lose markedly less than the loops that they were fitted to.
_SMALL_LOOP = 0.2


KEEP_UNSOUND = Setting(
    "unsound-curves",
    "where an interpolated B-H curve would give out energy: retrace (the default), or keep it as in 1964",
    lambda text: one_of(text, "retrace", "keep") == "keep",
    False,
    "retrace|keep",
)


def in_words(material: Material) -> str:
    match material.model:
        case ReferenceCurves():
            return "the report's eleven polynomials"
        case DataSheetPreisach():
            return "the Preisach model of a data sheet"
        case FittedPreisach():
            return "a fitted Preisach model"
        case FlatleyRod():
            return "Flatley and Henretty's equation for a whole rod"


def report_material(printer: Printer, case: Case, material: Material) -> None:
    model = material.model
    if isinstance(model, ReferenceCurves):
        report_curves(printer, case, model, material.origins)
        return
    printer.line(f"MATERIAL   {in_words(material).upper()}", "0")
    if isinstance(model, FittedPreisach):
        add_tip(case, model.tip_field_oe, model.tip_flux_kg)
        printer.write("(' TIP AT',F12.5,' OE AND',F9.4,' KG')", model.tip_field_oe, model.tip_flux_kg)
        return
    figures = model.coercivity_oe, model.remanence_kg, model.saturation_kg
    in_si = figures[0] * AMPERES_PER_METRE_PER_OERSTED, *(it * TESLA_PER_KILOGAUSS for it in figures[1:])
    printer.write("(' HC',1PE12.4,' OE ',4X,'BR',E12.4,' KG',4X,'BS',E12.4,' KG')", *figures)
    printer.write("('   ',1PE12.4,' A/M',6X,E12.4,' T ',6X,E12.4,' T')", *in_si)


def warn_of_tracing(job: Job, material: Material, peaks: RodPeaks) -> None:
    model, strongest = material.model, peaks.strongest_field_oe
    has_polynomials = isinstance(model, ReferenceCurves)
    if strongest > (1 + _AT_THE_TIP) * model.tip_field_oe:
        job.warn(
            material.place,
            f"the field along a rod reaches {strongest:.6g} Oe, past the tip of the major loop at "
            f"{model.tip_field_oe:.6g} Oe. The rod is taken as saturated there; "
            + ("the 1964 program stopped" if has_polynomials else "measure a wider loop"),
        )
    if not isinstance(model, ReferenceCurves):
        return
    if 0 < strongest < _SMALL_LOOP * model.tip_field_oe:
        job.warn(
            material.place,
            f"the field along a rod reaches only {strongest:.3g} Oe, and the tip of the major loop is at "
            f"{model.tip_field_oe:.6g} Oe. Polynomials lose far too little in such small loops; MAT 4, or a "
            "material from PREISACH, needs no tip",
        )
    if peaks.unsound_curves and peaks.worst_gain_oe_kg > _NOTABLE_GAIN * model.loop_area_oe_kg():
        outcome = (
            "were kept" if job.options.get(KEEP_UNSOUND) else "were replaced by the way that the rod came"
        )
        job.warn(
            material.place,
            f"interpolated curves that would give out energy or leave the major loop {outcome}: "
            f"{peaks.unsound_curves:,} of them, the worst by {peaks.worst_gain_oe_kg:.3g} Oe-kG. These "
            "reference curves interpolate badly",
        )
