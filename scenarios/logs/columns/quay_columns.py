"""Choosing the columns of positions, moves and cranes, whose headers alone prove little."""

import numpy as np

from scenarios.files.cells import Floats, Texts, sample, squashed
from scenarios.logs.columns.counts import read_counts, read_cranes, read_ends
from scenarios.logs.columns.vocabulary import MOVE_PARTS, POSITION_PAIRS, VAGUE_ENDS

MOST_MOVES = 40_000
MOST_CRANES = 20
_USUAL_MOVES = 8_000
"""A column whose median is higher holds tonnes."""
_SHIP_LENGTHS_M = (40, 480)


def holds(field: str, cells: Texts) -> bool:
    """Whether most filled cells of a column could be the field's."""
    texts = np.array(sample(cells, 40), dtype=object)
    if field == "cranes":
        good = read_cranes(texts) <= MOST_CRANES
    elif field == "moves" or field in MOVE_PARTS:
        counts = read_counts(texts)
        good = (counts % 1 == 0) & (counts <= _USUAL_MOVES)
    else:
        good = ~np.isnan(read_ends(texts)[0])
    return bool(2 * good.sum() > len(texts))


def vague_pairs(headers: list[str]) -> list[tuple[str, str]]:
    """Pairs of headers, such as `f` and `e`, that may stand over the two ends of a ship."""
    named = {squashed(header): header for header in reversed(headers)}
    return [(named[one], named[other]) for one, other in VAGUE_ENDS if one in named and other in named]


def settle_quay_columns(
    mapping: dict[str, tuple[str, ...]], given: set[str], headers: list[str], cells: dict[str, Texts]
) -> None:
    """Leave one way to tell the position, and one to tell the moves. What the user gave comes first."""
    pairs = sorted(POSITION_PAIRS, key=lambda pair: not given & set(pair))
    chosen = next((pair for pair in pairs if _is_whole(pair, mapping, given, cells)), ())
    for field in {field for pair in pairs for field in pair} - set(chosen):
        mapping[field] = ()
    if not chosen and not given & {"from_m", "to_m"}:
        taken = {header for parts in mapping.values() for header in parts}
        lengths = cells[mapping["length_m"][0]] if mapping["length_m"] else None
        for one, other in vague_pairs(headers):
            if not taken & {one, other} and _span_ships(cells[one], cells[other], lengths):
                mapping["from_m"], mapping["to_m"] = (one,), (other,)
                break

    by_parts = bool(given & set(MOVE_PARTS)) or (mapping["discharged"] and mapping["loaded"])
    if "moves" in given or (mapping["moves"] and not given & set(MOVE_PARTS)) or not by_parts:
        mapping.update(dict.fromkeys(MOVE_PARTS, ()))
    else:
        mapping["moves"] = ()


def _is_whole(
    pair: tuple[str, str], mapping: dict[str, tuple[str, ...]], given: set[str], cells: dict[str, Texts]
) -> bool:
    """Whether the columns tell both ends. One mark does, with the length, only if it is surely the lower."""
    start, end = (mapping[field] for field in pair)
    if not start:
        return False
    if end or pair[0] in given or squashed(start[0]) in ("fromm", "frommm"):  # also `from_m (m)`
        return True
    seconds = read_ends(np.array(sample(cells[start[0]], 40), dtype=object))[1]
    return bool(4 * np.isfinite(seconds).sum() > len(seconds))


def _span_ships(one: Texts, other: Texts, lengths: Texts | None) -> bool:
    """Whether the numbers of two columns lie a ship's length apart."""
    rows = np.flatnonzero(one != "")[:: max(1, len(one) // 200)]
    widths: Floats = np.abs(read_counts(one[rows]) - read_counts(other[rows]))
    good = (widths >= _SHIP_LENGTHS_M[0]) & (widths <= _SHIP_LENGTHS_M[1])
    if lengths is not None:
        length = read_counts(lengths[rows])
        good &= ~((widths < 0.8 * length) | (widths > length + 120)) | (length == 0)
    return bool(3 * good.sum() > 2 * len(rows))
