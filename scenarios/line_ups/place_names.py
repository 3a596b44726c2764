"""Finding the scenario's berth or quay that a line-up means by its own names."""

import re
from collections.abc import Callable, Sequence

from scenarios.files.cells import folded, squashed, unaccented
from terminal.model.berths import Berth
from terminal.model.quays import Quay

_FILLERS = re.compile(
    r"\b(berth|quay|pier|wharf|dock|terminal|poste|quai|muelle|berco|liegeplatz|no|nr)(?![^\W\d])"
    r"|선석|부두|터미널|번|泊位|码头|号"
)


def _bare(name: str) -> str:
    """`Berth no. 02` is `2`."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", squashed(_FILLERS.sub("", unaccented(name))))


_KEYS: tuple[Callable[[str], str], ...] = (str, folded, squashed, _bare)


class PlaceNames:
    """The places of a scenario, by any spelling that can mean only one of them."""

    def __init__(self, places: Sequence[Berth | Quay], port: str) -> None:
        self.places, self._port = places, port

    def at_terminal(self, terminal: str) -> list[Berth | Quay]:
        """The places of a terminal, which may also have given its name to a quay or to the whole scenario."""
        for key in _KEYS if terminal else ():
            own = [place for place in self.places if key(terminal) in filter(None, _names(place, key))]
            if own:
                return own
        return list(self.places) if _bare(terminal) and _bare(terminal) == _bare(self._port) else []

    def place(self, berth: str, terminal: str, has_marks: bool) -> Berth | Quay | None:
        """A numbered berth, or a metre mark, lies on its terminal's quay if that has no other place."""
        among = self.at_terminal(terminal) or self.places
        for key in _KEYS if berth else ():
            wanted = {key(berth), key(f"{terminal} {berth}")} - {""}
            if len(found := [place for place in among if key(place.name) in wanted]) == 1:
                return found[0]
        quays = [place for place in among if isinstance(place, Quay)]
        if len(quays) == 1 and (has_marks or (berth and len(among) == 1)):
            return quays[0]
        found = [place for place in among if _same_number(_bare(berth), _bare(place.name))]
        return found[0] if len(found) == 1 else None


def _names(place: Berth | Quay, key: Callable[[str], str]) -> tuple[str, str]:
    return key(place.terminal), key(place.name) if isinstance(place, Quay) else ""


def _same_number(one: str, other: str) -> bool:
    """`2` is `T2`, but `B2` is not."""
    number, name = sorted((one, other), key=len)
    return number.isdecimal() and re.fullmatch(rf"\D+{number}", name) is not None
