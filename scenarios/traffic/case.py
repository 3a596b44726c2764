"""A scenario that is ready to simulate, and the draw of one replication from it."""

import hashlib
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scenarios.definition.arrivals.processes import Span
from scenarios.definition.scenario import Scenario
from scenarios.traffic.disruptions import disrupt, episodes
from scenarios.traffic.generated import generate
from scenarios.traffic.line_up import MINUTES_PER_DAY, LineUp
from scenarios.traffic.replayed import replay, with_logged_cranes
from scenarios.traffic.streams import Streams
from terminal.model.advice import SLOWEST_SPEED_SHARE
from terminal.model.calls import Calls, CraneWork, Numbers, Texts
from terminal.model.disruptions import Disruption
from terminal.model.forecasts import EndEstimates, draw_estimates, draw_etas
from terminal.model.tides import Channel
from terminal.model.view import Briefing


class Replication(NamedTuple):
    """All that is random in a run. Every policy meets the same.

    `episodes` are the spans in which disruptions or a surge upset the quay. `end_estimates` follow
    `disruptions`.
    """

    calls: Calls
    disruptions: tuple[Disruption, ...]
    briefing: Briefing
    episodes: tuple[tuple[int, int], ...] = ()
    end_estimates: tuple[EndEstimates, ...] = ()


@dataclass(frozen=True)
class Case:
    """A scenario with its start, days and berths filled in, and the calls of its log if it has one.

    `warmup_days` is the part left out of the statistics: the scenario's own, or the one chosen for it.
    """

    scenario: Scenario
    warmup_days: float = 0.0
    log: LineUp | None = None
    observed_wait_min: Numbers | None = None
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    channel: Channel | None = None

    @cached_property
    def span(self) -> Span:
        assert self.scenario.start is not None and self.scenario.days is not None
        return Span(self.scenario.start, self.scenario.days, self.scenario.fixed_warmup_days)

    @property
    def span_min(self) -> int:
        return math.ceil(self.span.days * MINUTES_PER_DAY)

    @property
    def warmup_min(self) -> int:
        return min(round(self.warmup_days * MINUTES_PER_DAY), self.span_min - 1)

    @property
    def calls_per_day(self) -> float:
        """The long-run rate."""
        if self.log is None or self.scenario.calls is None:
            return self.scenario.generated_per_day()
        return len(self.log) * self.scenario.calls.scale / self.span.days

    @property
    def repeats_calls(self) -> bool:
        """Whether every replication has the very same calls: those of a log, as they were."""
        table = self.scenario.calls
        return table is not None and table.scale == 1 and not table.jitter_hours

    @property
    def why_no_logged_order(self) -> str:
        """Why the calls have no order in which they really berthed, or nothing if they have one."""
        if self.log is None:
            return "this scenario's ships are generated"
        if self.observed_wait_min is None:
            return "this log gives no berthing times apart from its arrivals"
        return "" if self.repeats_calls else "calls.scale or calls.jitter_hours changes this log's calls"

    def logged_calls_among(self, calls: Calls) -> NDArray[np.int64]:
        """Where each call of the log stands in a replication that repeats them. A blockage reorders ships."""
        assert self.log is not None
        index = np.empty(len(calls), np.int64)
        index[np.argsort(self.log.call, kind="stable")] = np.argsort(calls.call, kind="stable")
        return index

    def logged_order(self, calls: Calls) -> list[int]:
        """Those of a replication's calls that have a berthing time in the log, in the order of it."""
        assert self.log is not None and self.observed_wait_min is not None
        berthed_min = self.log.arrival_min + self.observed_wait_min
        order = np.lexsort((self.log.arrival_min, berthed_min))
        return list(self.logged_calls_among(calls)[order[~np.isnan(berthed_min[order])]].tolist())

    @cached_property
    def class_names(self) -> list[str]:
        if self.log is None:
            return [table.name for table in self.scenario.ship_classes]
        names = sorted(set(self.log.ship_class))
        return names if any(names) else []

    @cached_property
    def digest(self) -> str:
        """Equal for two cases only if each replication of theirs is the same."""
        digest = hashlib.sha256(
            f"{self.scenario.model_dump(exclude={'replications'})} {self.warmup_days}".encode()
        )
        for column in vars(self.log).values() if self.log is not None else ():
            digest.update(repr(column.tolist()).encode() if column.dtype == object else column.tobytes())
        if self.observed_wait_min is not None:
            digest.update(self.observed_wait_min.tobytes())
        if self.channel and self.channel.tide:
            digest.update(self.channel.tide.time_min.tobytes() + self.channel.tide.height_m.tobytes())
        return digest.hexdigest()

    @cached_property
    def briefing(self) -> Briefing:
        """What every policy is told, but for its seed."""
        scenario, planning = self.scenario, self.scenario.planning
        return Briefing(
            berths=scenario.quay(),
            lookahead_min=round(60 * planning.lookahead_hours),
            replan_every_min=round(60 * planning.replan_every_hours),
            eta_error_min=60 * scenario.uncertainty.eta_error_hours,
            handling_cv=scenario.uncertainty.handling_cv,
            change_cost_min=60 * planning.change_cost_hours,
            freeze_min=round(60 * planning.freeze_hours),
            quays=scenario.continuous_quays(),
            approach_min=round(60 * (scenario.port.approach_hours or 0)),
            changeover_min=round(60 * (scenario.port.changeover_hours or 0)),
            channel=self.channel,
            advises_arrivals=planning.advise_arrivals,
        )

    def scheduled_days(self) -> list[float]:
        """When each scheduled disruption and each surge begins."""
        days = [table.start_day for table in self.scenario.disruptions if table.start_day is not None]
        return days + [first for first, _ in self._surges()]

    def _surges(self) -> list[tuple[float, float]]:
        surging = [pattern for pattern in self.scenario.patterns().values() if pattern.pattern == "surge"]
        return [pattern.surge_span_days(self.span.warmup_days, self.span.days) for pattern in surging]

    def line_up(self, streams: Streams) -> LineUp:
        """The ships that are due, before any disruption."""
        if self.log is None or self.scenario.calls is None:
            return generate(self.scenario, self.span, streams)
        return replay(self.log, self.scenario.calls, self.span_min, streams)

    def draw(self, replication: int) -> Replication:
        scenario = self.scenario
        streams = Streams(scenario.seed, replication)
        briefing = self.briefing._replace(seed=int(streams.named("policy").integers(2**62)))
        disrupted = disrupt(scenario, self.span.days, self.line_up(streams), streams)
        ships, _, disruptions, spans, end_estimates = disrupted
        etas = draw_etas(
            ships.arrival_min, briefing.eta_error_min, briefing.lookahead_min, streams.named("etas")
        )
        spans += [(round(a * MINUTES_PER_DAY), round(b * MINUTES_PER_DAY)) for a, b in self._surges()]
        of_class = ships.ship_class
        calls = Calls(
            call=ships.call,
            vessel=ships.vessel,
            ship_class=of_class,
            terminal=ships.terminal,
            length_m=ships.length_m,
            draft_m=ships.draft_m,
            weight=np.where(ships.weight > 0, ships.weight, self.term("weight", of_class, 1.0)),
            arrival_min=ships.arrival_min,
            work_min=ships.work_min,
            estimate_min=draw_estimates(ships.work_min, briefing.handling_cv, streams.named("estimates")),
            wait_limit_min=np.rint(60 * self.term("wait_limit_hours", of_class, math.inf)),
            turnaround_limit_min=np.rint(60 * self.term("turnaround_limit_hours", of_class, math.inf)),
            latest_departure_min=np.where(
                np.isnan(ships.latest_departure_min), math.inf, ships.latest_departure_min
            ),
            etas=disrupted.reports(etas),
            crane_work=self.crane_work(ships),
            slowest_speed_share=self.term("slowest_speed_share", of_class, SLOWEST_SPEED_SHARE),
        )
        return Replication(calls, disruptions, briefing, episodes(spans), end_estimates)

    def crane_work(self, ships: LineUp) -> CraneWork | None:
        """The ships' moves and their classes' cranes, if any class or a log has either."""
        fewest, most = np.zeros((2, len(ships)), np.int64)
        worked = [table for table in self.scenario.ship_classes if any(table.crane_range)]
        for table in worked:
            members = ships.ship_class == table.name
            fewest[members], most[members] = table.crane_range
        work = CraneWork(ships.moves, fewest, most) if worked else None
        return with_logged_cranes(work, ships, self.scenario.continuous_quays())

    def has_term(self, key: str) -> bool:
        """Whether the quay or any class sets this term."""
        return any(
            getattr(table, key) is not None for table in (self.scenario.terms, *self.scenario.ship_classes)
        )

    def term(self, key: str, ship_class: Texts, otherwise: float) -> Numbers:
        """A term for each ship: its class's, or else the quay's, or else the given value."""
        general = getattr(self.scenario.terms, key)
        values = np.full(len(ship_class), otherwise if general is None else general, np.float64)
        for table in self.scenario.ship_classes:
            if getattr(table, key) is not None:
                values[ship_class == table.name] = getattr(table, key)
        return values
