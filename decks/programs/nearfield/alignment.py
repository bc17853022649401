"""From readings as they were logged to readings in the body's frame, held against a source's signature."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....core.nearfield import Probe, fourier_analysis
from ....core.nearfield.checks import is_earths_field, is_zeroed, steady_field_nt
from ....core.nearfield.fourier import COS_1, RADIAL, SIN_1, Fourier
from ....core.nearfield.mounting import AS_GOOD, FAR_BETTER, Azimuths, Mounting, mountings
from ....core.nearfield.probe import Array
from ....core.nearfield.signature import Waves
from ....core.nearfield.uncertainty import DipoleEstimate
from ...problems import DeckError
from .axes import as_option, spelt
from .folding import Spin, fold
from .turntable import Station, Turntable

SENSES = ("clockwise", "counter-clockwise")
UNSETTLED = (
    "No readings can settle two signs: the first two axes reversed together turn the dipole half round, and "
    "the third reversed changes the sign of Z"
)

# Probes that stand closer to one line than this are left on it, and the errors allow for the difference.
_LEAST_AZIMUTH_RAD = np.radians(5)
_MOST_DOUBTS_TRIED = 8
_TANGENTIAL_REVERSED = np.diag([1.0, -1.0, 1.0])


@dataclass(frozen=True)
class Aligned:
    """A test that is ready for either method.

    `rivals` are the other axes that fit about as well or better, each with its spelling for --axes.
    `ambient_nt` is the size of a steady field that was left in the file and is now taken out, or 0. Readings
    that `were_zeroed` with the part in place had lost their steady field already.
    """

    test: Turntable
    fourier: Fourier
    mounting: Mounting
    rivals: list[tuple[Mounting, str]]
    ambient_nt: float
    were_zeroed: bool
    spin: Spin | None

    @property
    def has_z(self) -> bool:
        return not (self.ambient_nt or self.were_zeroed)

    @property
    def has_direction(self) -> bool:
        return self.spin is None or self.spin.marked is not None

    @property
    def axes(self) -> list[Array]:
        return _in_file_order(self.test.stations, [station.axes for station in self.test.stations])

    def with_doubts(
        self, dipole: DipoleEstimate, moment_of: Callable[[list[Probe]], Array]
    ) -> DipoleEstimate:
        """With the errors of recovered angles and azimuths. `moment_of` solves again for other readings."""
        doubts, probes = self.mounting.azimuth_doubts_rad.T, self.test.probes
        if not (self.spin or len(doubts)):
            return dipole
        variance = np.zeros(3)
        if len(doubts):
            as_it_is = moment_of(probes)
            for doubt in np.degrees(doubts[:_MOST_DOUBTS_TRIED]):
                moved = [probe.remounted(np.eye(3), it) for probe, it in zip(probes, doubt, strict=True)]
                variance += (moment_of(moved) - as_it_is) ** 2
        if self.spin:
            x, y, _ = dipole.moment
            # Angles that scatter by σ blur the first harmonic by σ² / 2.
            blur = self.spin.folded[0].angle_variance / 2
            variance += (blur * np.array([x, y, 0])) ** 2 + (
                self.spin.mark_error_rad * np.array([y, x, 0])
            ) ** 2
        return dipole.widened(variance)


@dataclass(frozen=True)
class _Trial:
    """The stations in one sense of rotation, with their likely mountings, the best first."""

    sense: str
    stations: list[Station]
    fourier: Fourier
    found: list[Mounting]

    @property
    def as_stated(self) -> Mounting:
        kept = [it for it in self.found if it.keeps_axes]
        best, plain = kept[0], next((it for it in kept if not it.fits_azimuths), kept[0])
        is_moved = np.abs(np.angle(np.exp(1j * best.azimuths_rad))).max() > _LEAST_AZIMUTH_RAD
        return best if is_moved and best.score > plain.score + AS_GOOD else plain

    def logged_axes(self, mounting: Mounting) -> list[Array]:
        turned = [axes @ station.axes for axes, station in zip(mounting.axes, self.stations, strict=True)]
        return _in_file_order(self.stations, turned)


def align(test: Turntable, progress: Callable[[], None]) -> Aligned:
    """Raises DeckError if a log gives no angles, or other axes fit far better than the stated ones."""
    spin = None
    if test.logs:
        test, spin = fold(test, progress)
    senses = (test.rotation,) if test.rotation else SENSES
    placed = [as_stated(test, sense) for sense in senses]
    trials, ambient_nt, were_zeroed = _trials(test, senses, placed, spin, progress)
    trial = max(trials, key=lambda it: it.as_stated.score)
    mounting = trial.as_stated
    best_trial = max(trials, key=lambda it: it.found[0].score)
    best = best_trial.found[0]
    if test.axes.is_auto and best.score > mounting.score + AS_GOOD:
        trial, mounting = best_trial, best
    elif best.score > mounting.score + FAR_BETTER and best.fit.is_like_a_source and not best.keeps_axes:
        raise _refusal(test, best_trial)
    rivals = [
        (it, as_option(trial.logged_axes(it)))
        for it in trial.found
        if it.score > mounting.score - AS_GOOD and (it.axes != mounting.axes).any()
    ]
    stations, fourier = trial.stations, trial.fourier
    if spin or mounting.fits_azimuths or not mounting.keeps_axes:
        turns_deg = np.degrees(mounting.azimuths_rad)
        stations = list(map(_remounted, stations, mounting.axes, turns_deg))
        if spin and spin.marked is None:
            zero_deg = _peak_deg(stations[0].probe)
            stations = [_remounted(station, np.eye(3), -zero_deg) for station in stations]
        fourier = fourier_analysis([it.probe for it in stations], lambda _: progress())
    test = replace(test, stations=stations, rotation=trial.sense)
    return Aligned(test, fourier, mounting, rivals, ambient_nt, were_zeroed, spin)


def _remounted(station: Station, axes: Array, azimuth_deg: float) -> Station:
    if not azimuth_deg and (axes == np.eye(3)).all():
        return station
    return replace(station, probe=station.probe.remounted(axes, azimuth_deg), axes=axes @ station.axes)


def _in_file_order(stations: Sequence[Station], axes: Sequence[Array]) -> list[Array]:
    by_number = {
        station.source.number: it for station, it in reversed(list(zip(stations, axes, strict=True)))
    }
    return [by_number.get(number, axes[0]) for number in range(max(by_number) + 1)]


def as_stated(test: Turntable, sense: str) -> list[Station]:
    """With the axes and azimuths that the user gave. Only a folded log has yet to be given its `sense`."""
    stations, matrices = [], test.axes.matrices
    for station in test.stations:
        probe, source = station.probe, station.source
        if test.logs and sense != SENSES[0]:
            probe = replace(probe, azimuth_deg=np.mod(-probe.azimuth_deg, 360))
        axes = matrices[source.number % len(matrices)]
        stations.append(_remounted(replace(station, probe=probe), axes, source.azimuth_deg or 0.0))
    return stations


def _trials(
    test: Turntable,
    senses: Sequence[str],
    placed: list[list[Station]],
    spin: Spin | None,
    progress: Callable[[], None],
) -> tuple[list[_Trial], float, bool]:
    """Also why the steady fields were left out, if so: an ambient field's size, or that they were zeroed."""

    def tried(level: bool) -> list[_Trial]:
        trials = []
        for sense, stations in zip(senses, placed, strict=True):
            stations = [replace(it, probe=it.probe.levelled()) if level else it for it in stations]
            trials.append(trial := _trial(sense, stations, spin, progress))
            # Unless azimuths are stated, the other sense is only this one with the second axis reversed.
            if trial.as_stated is trial.found[0] and all(it.source.azimuth_deg is None for it in stations):
                break
        return trials

    fourier = fourier_analysis([station.probe for station in placed[0]], lambda _: progress())
    if spin:
        fields = [it.log.field_nt for it in test.logs]
        noise_nt = np.sqrt([it.track.variance for it in spin.folded])
    else:
        fields, noise_nt = [it.field_nt for it in test.probes], fourier.noise_nt.min(axis=1)
    if is_zeroed(fourier, fields, noise_nt):
        return tried(True), 0.0, True
    if any(station.backgrounds for station in placed[0]):
        return tried(False), 0.0, False
    steady_nt = steady_field_nt(fourier)
    if not is_earths_field(fourier):
        trials = tried(False)
        if not (steady_nt and max((it.found[0] for it in trials), key=lambda it: it.score).fit.offset_nt):
            return trials, 0.0, False
    return tried(True), steady_nt, False


def _trial(sense: str, stations: list[Station], spin: Spin | None, progress: Callable[[], None]) -> _Trial:
    azimuths: Azimuths = "assumed" if any(it.source.azimuth_deg is None for it in stations) else "known"
    anchor = min(range(len(stations)), key=lambda at: stations[at].source.number)
    if spin and spin.has_own_clocks:
        azimuths, anchor = "unknown", spin.marked or 0
    fourier = fourier_analysis([station.probe for station in stations], lambda _: progress())
    found = mountings(Waves.of(fourier), azimuths, anchor, progress)
    return _Trial(sense, stations, fourier, [it for it in found if it.fits_azimuths or azimuths != "unknown"])


def _peak_deg(probe: Probe) -> float:
    """Where the first harmonic of the radial field is greatest."""
    radial = fourier_analysis([probe]).coefficients[0, RADIAL]
    return float(np.degrees(np.arctan2(radial[SIN_1], radial[COS_1])))


def _refusal(test: Turntable, trial: _Trial) -> DeckError:
    best, stated = trial.found[0], spelt(test.axes.matrices)
    better = as_option(trial.logged_axes(best))
    if test.rotation and (best.axes == _TANGENTIAL_REVERSED).all():
        other = "ccw" if test.rotation == SENSES[0] else "cw"
        message = (
            f"the readings do not fit a table that turns {test.rotation}, with the axes {stated}; give "
            f"--rotation {other} if it turned the other way, or {better} if the second axis points clockwise"
        )
    else:
        message = (
            f"the readings do not fit probes whose axes {stated} point outward, counter-clockwise and up; "
            f"another order or sign fits far better. Look at the probes, and give {better} if that is how "
            f"they stand. {UNSETTLED}"
        )
    return DeckError.at(test.stations[0].source.place, message)
