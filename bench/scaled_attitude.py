"""Attitude decks of a given size, for the benchmarks."""

from collections.abc import Callable

import numpy as np
from scaled import ScaledDeck, deck_of, sample_cards


def _hystor(factor: int) -> ScaledDeck:
    cards = sample_cards("hystor", 1)
    fields = 0.55 * np.sin(np.cumsum(np.random.default_rng(0).normal(0, 0.4, (200 * factor, 7))))
    listed = [("%10.5f" * 7) % tuple(row) for row in fields.reshape(-1, 7)]
    return deck_of("hystor", [*cards[:2], f"{fields.size:5d}", *listed, *cards[5:]])


def _goldnrod(factor: int) -> ScaledDeck:
    cards = sample_cards("goldnrod")
    cards[13] = f"{cards[13][:30]}{10.0 * factor:10.1f}{cards[13][40:]}"
    return deck_of("goldnrod", cards)


def _polyfit(factor: int) -> ScaledDeck:
    angles = np.linspace(0, 2 * np.pi, 8000 * factor)
    fluxes = 8 * np.tanh(1.5 * np.cos(angles) + 0.3 * np.sin(angles) ** 3)
    rows = [f"{field:.9f},{flux:.6f}" for field, flux in zip(0.4 * np.cos(angles), fluxes, strict=True)]
    return "scaled.csv", "\n".join(["H (Oe),B (kG)", *rows]) + "\n", {}


def _ratfit(factor: int) -> ScaledDeck:
    title, *curves, stop = sample_cards("ratfit")
    return deck_of("ratfit", [title, *curves * 50 * factor, stop])


DECKS: dict[str, Callable[[int], ScaledDeck]] = {
    "hystor": _hystor,
    "goldnrod": _goldnrod,
    "polyfit": _polyfit,
    "ratfit": _ratfit,
    "preisach": _polyfit,
}
