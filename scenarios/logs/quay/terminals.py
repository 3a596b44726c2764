"""Which terminal each call is bound to."""

import re

import numpy as np
import pandas as pd

from scenarios.files.cells import Floats
from scenarios.files.remarks import Remarks, counted, listed
from scenarios.logs.quay import tuning
from scenarios.logs.quay.halves import berth_changes, separate_queues


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts B2 before B10."""
    return [(int(digits or -1), text) for digits, text in re.findall(r"(\d{1,18})|(\D+)", name)]


def with_terminals(calls: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """The calls, with a terminal for all of them or for none."""
    named = calls["terminal"] != ""
    if named.any():
        remarks.notes.append("Each ship keeps to the terminal that the log gives it.")
        terminal = calls["terminal"]
    else:
        terminal = _looked_up(calls["berth"], _terminal_of_berth(calls, remarks))
    blank = terminal == ""
    if blank.all() or not blank.any():
        return calls.assign(terminal=terminal)
    known = calls.assign(terminal=terminal)[~blank]
    for guess in (
        _looked_up(calls["berth"], _usual_terminal(known[known["berth"] != ""], "berth")),
        # A busy berth that no terminal claims stands alone, lest its calls load one that never saw them.
        calls["berth"].where(
            calls.groupby("berth")["berth"].transform("size") >= tuning.FEWEST_CALLS_ALONE, ""
        ),
        _looked_up(calls["vessel"], _usual_terminal(known, "vessel")),
        known["terminal"].mode()[0],
    ):
        terminal = terminal.where(terminal != "", guess)
    remarks.notes.append(
        f"A call with no terminal ({blank.sum():,} in all) is given that of its berth, or else its vessel's "
        "usual one."
    )
    return calls.assign(terminal=terminal)


def _looked_up(names: "pd.Series[str]", terminals: dict[str, str]) -> "pd.Series[str]":
    return names.map(lambda name: terminals.get(name, ""))


def _usual_terminal(calls: pd.DataFrame, key: str) -> dict[str, str]:
    pairs = calls.groupby([key, "terminal"]).size().sort_values(kind="stable")
    return dict(pairs.index.tolist())


def _terminal_of_berth(calls: pd.DataFrame, remarks: Remarks) -> dict[str, str]:
    """Berths form one terminal if returning ships move among them about as often as chance would have it."""
    berthed = calls[calls["berth"] != ""]
    use = berthed["berth"].value_counts(sort=False)
    names = [str(name) for name in use.index]
    parts = [names]
    if (
        berthed["vessel"].duplicated().sum() >= tuning.FEWEST_RETURNS
        and len(names) <= tuning.MOST_BERTHS_GROUPED
    ):
        clusters = _clusters(berth_changes(berthed, names))
        parts = [part for some in clusters for part in separate_queues(berthed, [names[n] for n in some])]
    if len(parts) == 1:
        remarks.notes.append("The log names no terminals: a ship may use any berth that it fits.")
        return {}
    members = {f"quay-{use[part].idxmax()}": part for part in parts}
    groups = [
        f"{name} ({listed(sorted(members[name], key=natural_order))})"
        for name in sorted(members, key=natural_order)
    ]
    remarks.notes.append(
        f"The log names no terminals. Returning ships keep to {counted(len(groups), 'group')} of berths, "
        f"which are taken as terminals: {'; '.join(groups)}."
    )
    return {berth: terminal for terminal, berths in members.items() for berth in berths}


def _clusters(moves: Floats) -> list[list[int]]:
    """Join the two groups with most moves between them, relative to chance, until all ratios are low."""
    clusters = [[index] for index in range(len(moves))]
    while len(clusters) > 1:
        use = moves.sum(axis=1)
        # The constants make two groups of which little is known count as one.
        affinity = (moves + 1) / (np.outer(use, use) / use.sum() + 2)
        np.fill_diagonal(affinity, 0)
        one, other = sorted(divmod(int(affinity.argmax()), len(clusters)))
        if affinity[one, other] < tuning.LEAST_MOVES_OVER_CHANCE:
            break
        clusters[one] += clusters.pop(other)
        moves[one] += moves[other]
        moves[:, one] += moves[:, other]
        moves = np.delete(np.delete(moves, other, axis=0), other, axis=1)
    return clusters
