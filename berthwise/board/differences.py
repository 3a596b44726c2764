"""What one edit changed, so that undo need not keep the whole state."""

from itertools import compress
from operator import is_not

from pydantic import BaseModel

from berthwise.live.state import Closure, State
from scenarios.line_ups.port_calls import PortCall


class Difference(BaseModel):
    """The calls that changed, None for one that is gone; and the closures and the order, if they changed."""

    calls: dict[str, PortCall | None] = {}
    closures: tuple[Closure, ...] | None = None
    order: list[str] | None = None

    @classmethod
    def between(cls, old: State, new: State) -> "Difference":
        closures = None if old.closures == new.closures else new.closures
        # Most edits replace a few calls where they stand, and add or drop some at the end.
        shared = min(len(old.calls), len(new.calls))
        replaced = list(compress(range(shared), map(is_not, old.calls, new.calls)))
        before, after = (
            {call.call: call for call in (*(state.calls[at] for at in replaced), *state.calls[shared:])}
            for state in (old, new)
        )
        if any(old.calls[at].call != new.calls[at].call for at in replaced):
            before, after = ({call.call: call for call in state.calls} for state in (old, new))
        gone: dict[str, PortCall | None] = {name: None for name in before if name not in after}
        usual_order = [name for name in before | after if name in after]
        return cls(
            calls=gone
            | {n: call for n, call in after.items() if call is not (was := before.get(n)) and call != was},
            closures=closures,
            order=None if usual_order == list(after) else list(after),
        )

    def applied_to(self, state: State) -> State:
        calls = {call.call: call for call in state.calls} | self.calls
        return State(
            calls=tuple(call for name in self.order or calls if (call := calls[name])),
            closures=state.closures if self.closures is None else self.closures,
        )
