"""What one edit changed, so that undo need not keep the whole state."""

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
        before, after = ({call.call: call for call in state.calls} for state in (old, new))
        gone: dict[str, PortCall | None] = {name: None for name in before if name not in after}
        usual_order = [name for name in before | after if name in after]
        return cls(
            calls=gone
            | {n: call for n, call in after.items() if call is not (was := before.get(n)) and call != was},
            closures=None if old.closures == new.closures else new.closures,
            order=None if usual_order == list(after) else list(after),
        )

    def applied_to(self, state: State) -> State:
        calls = {call.call: call for call in state.calls} | self.calls
        return State(
            calls=tuple(call for name in self.order or calls if (call := calls[name])),
            closures=state.closures if self.closures is None else self.closures,
        )
