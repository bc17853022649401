"""The spelling of --axes: the logged axes that point outward, counter-clockwise and up."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....core.nearfield.probe import Array

_AXIS = re.compile(r"([+-]?)b?([xyz])")


class Axes(NamedTuple):
    """One matrix for all probes, or one for each in the file's order. The readings overrule `is_auto`."""

    matrices: tuple[Array, ...] = (np.eye(3),)
    is_auto: bool = False


def parse_axes(text: str) -> Axes:
    if text.lower() == "auto":
        return Axes(is_auto=True)
    probes = text.lower().replace("\u2212", "-").strip("; ").split(";")
    return Axes(tuple(map(_matrix, probes)))


def _matrix(text: str) -> Array:
    parts = [match for word in text.replace(",", " ").split() if (match := _AXIS.fullmatch(word))]
    if len(text.replace(",", " ").split()) != 3 or sorted(part[2] for part in parts) != list("xyz"):
        raise ValueError(
            "name the logged axes that point outward, counter-clockwise and up, like z,-x,y, with ; between "
            "probes if they differ; or give auto"
        )
    signs = np.array([-1.0 if part[1] == "-" else 1.0 for part in parts])
    return np.asarray(np.eye(3)[["xyz".index(part[2]) for part in parts]] * signs[:, None] + 0.0)


def logged_axis(matrix: Array, direction: int) -> int:
    return int(np.abs(matrix[direction]).argmax())


def spelt(matrices: Sequence[Array] | Array) -> str:
    """As --axes takes them."""
    probes = [
        ",".join("-" * int(matrix[row].sum() < 0) + "xyz"[logged_axis(matrix, row)] for row in range(3))
        for matrix in matrices
    ]
    return probes[0] if len(set(probes)) == 1 else ";".join(probes)


def as_option(matrices: Sequence[Array] | Array) -> str:
    """Ready to paste into a shell."""
    text = spelt(matrices)
    return f'--axes "{text}"' if ";" in text else f"--axes {text}"
