import numpy as np
import pytest
from scipy import stats

from scenarios.definition.arrivals.liner import sailings
from scenarios.definition.arrivals.patterns import KEYS_OF_PATTERN, Pattern
from scenarios.traffic.streams import Streams
from tests.scenarios.quays import case_of, queue, write_log

DAYS = 7000


def line_up(scenario=None, **arrivals):
    changes = {"days": DAYS, "arrivals.per_day": 6} | {f"arrivals.{key}": v for key, v in arrivals.items()}
    return case_of(scenario, changes).line_up(Streams(1, 0))


def days(**arrivals):
    return line_up(**arrivals).arrival_min / 1440


def dispersion(times, window):
    """Variance over mean of the counts per window: 1 for a Poisson process."""
    counts = np.bincount((times // window).astype(int))[:-1]
    return counts.var() / counts.mean()


@pytest.mark.parametrize("pattern", KEYS_OF_PATTERN)
def test_every_pattern_keeps_the_stated_rate_and_mix(pattern):
    ships = line_up(pattern=pattern)
    assert len(ships) / DAYS == pytest.approx(6, rel=0.03)
    assert np.mean(ships.ship_class == "deep-sea") == pytest.approx(0.15, rel=0.04)
    assert (np.diff(ships.arrival_min) >= 0).all()


@pytest.mark.parametrize("pattern", ["poisson", "erlang", "liner", "bunched"])
def test_the_rate_holds_from_the_first_day(pattern):
    case = case_of(queue(days=7), {"arrivals.pattern": pattern, "arrivals.k": 20, "arrivals.per_day": 3})
    assert np.mean([len(case.line_up(Streams(1, n))) for n in range(1000)]) == pytest.approx(21, rel=0.03)


@pytest.mark.parametrize("k", [1, 2, 5])
def test_gaps_are_exponential_or_erlang(k):
    gaps = np.diff(days(pattern="erlang", k=k) if k > 1 else days())
    assert stats.kstest(gaps, stats.gamma(k, scale=1 / 6 / k).cdf).pvalue > 0.01


def test_convoys_are_as_lumpy_as_their_size_says():
    # Sizes are 1 + Poisson(3), so E[size^2] / E[size] = (3 + 16) / 4.
    assert dispersion(days(pattern="bunched", convoy_size=4), 7) == pytest.approx(4.75, rel=0.12)
    assert dispersion(days(), 7) == pytest.approx(1, rel=0.12)


def test_seasons_follow_the_clock_and_the_calendar():
    week, by_day, summer = [2, 1, 1, 1, 1, 1, 0], [0] * 6 + [1] * 12 + [0] * 6, [1] * 6 + [3] + [1] * 5
    times = days(pattern="seasonal", by_weekday=week, by_hour=by_day, by_month=summer)
    assert len(times) / DAYS == pytest.approx(6, rel=0.03)
    # The scenario starts on a Monday, at midnight.
    assert np.bincount(times.astype(int) % 7, minlength=7) / len(times) * 7 == pytest.approx(week, abs=0.05)
    assert set((times % 1 * 24 + 1e-6).astype(int)) == set(range(6, 18))
    months = np.bincount((np.datetime64("2027-01-04") + times.astype(int)).astype("M8[M]").astype(int) % 12)
    assert months[6] / months[7] == pytest.approx(3, rel=0.08)


def test_a_surge_multiplies_the_rate_for_its_days():
    times = days(pattern="surge", surge_factor=2, surge_start_day=1000, surge_days=1000)
    during, after = ((times >= 1000) & (times < 2000)).sum() / 1000, (times >= 2000).sum() / 5000
    assert during / after == pytest.approx(2, rel=0.05)


def test_liners_keep_windows_skip_sailings_and_stay_late():
    pattern = Pattern(pattern="liner", lateness_hours=12, persistence=0.6, skip_share=0.1)
    calls = sailings(pattern, [9 / 7], [10], 5 * DAYS, np.random.default_rng(1))
    assert set(calls.service) == set(range(1, 11))
    assert len(calls.day) / (10 * 5 * DAYS / 7) == pytest.approx(0.9, abs=0.01)
    assert calls.due_day % 7 == pytest.approx(0.7 * (calls.service - 1))
    late = 24 * (calls.day - calls.due_day)
    assert late.mean() == pytest.approx(12, rel=0.04)
    assert np.mean(late > 60) > 2 * np.exp(-5)  # a heavier tail than the exponential's
    order = np.lexsort((calls.due_day, calls.service))
    weekly = np.isclose(np.diff(calls.due_day[order]), 7)
    log_late = np.log(late[order])
    assert np.corrcoef(log_late[:-1][weekly], log_late[1:][weekly])[0, 1] == pytest.approx(0.6, abs=0.03)


def test_a_class_can_have_a_pattern_of_its_own():
    ships = line_up("liner-hub")
    feeders, mainline = (
        ships.arrival_min[ships.ship_class == name] / 1440 for name in ("feeder", "mainline")
    )
    assert (len(feeders) / DAYS, len(mainline) / DAYS) == pytest.approx((3, 1.32), rel=0.03)
    assert dispersion(feeders, 7) == pytest.approx(1, rel=0.12)
    assert dispersion(mainline, 7) < 0.5


@pytest.mark.parametrize(
    ("table", "cv"),
    [
        ({"distribution": "lognormal", "cv": 0.3}, 0.3),
        ({"distribution": "gamma", "cv": 0.6}, 0.6),
        ({"distribution": "erlang", "k": 4}, 0.5),
        ({"distribution": "exponential"}, 1),
        ({"distribution": "fixed"}, 0),
    ],
)
def test_handling_has_the_stated_mean_and_spread(table, cv):
    case = case_of(queue(days=DAYS), {"ship_classes.ship.handling_hours": {"mean": 10, **table}})
    hours = case.line_up(Streams(1, 0)).work_min / 60
    assert (hours.mean(), hours.std() / 10) == pytest.approx((10, cv), rel=0.02)


def test_changing_one_thing_leaves_the_other_draws_alone():
    plain = case_of().draw(3).calls
    noisy = case_of(None, {"uncertainty.eta_error_hours": 20, "berths": 7}).draw(3).calls
    busier = case_of(None, {"arrivals.occupancy": 0.9}).draw(3).calls
    assert (noisy.arrival_min == plain.arrival_min).all()
    assert (noisy.estimate_min == plain.estimate_min).all()
    assert (busier.work_min[: len(plain)] == plain.work_min).all()
    assert case_of().draw(4).calls.arrival_min[0] != plain.arrival_min[0]


@pytest.mark.parametrize("scale", [0.5, 1, 1.3, 2.5])
def test_a_scaled_log_has_that_much_more_traffic_within_the_same_days(tmp_path, scale):
    case = case_of(write_log(tmp_path), {"calls.scale": scale})
    draws = [case.line_up(Streams(1, number)) for number in range(50)]
    assert np.mean([len(ships) for ships in draws]) == pytest.approx(200 * scale, rel=0.03)
    assert len(set(draws[0].call)) == len(draws[0])
    assert 0 <= draws[0].arrival_min[0] <= draws[0].arrival_min[-1] < case.span_min
    assert (set(case.log.arrival_min) <= set(draws[0].arrival_min)) == (scale >= 1)


def test_jitter_moves_each_call_by_the_stated_spread(tmp_path):
    case = case_of(write_log(tmp_path), {"calls.jitter_hours": 5})
    was = dict(zip(case.log.call, case.log.arrival_min, strict=True))
    draws = [case.line_up(Streams(1, number)) for number in range(20)]
    moves = [
        now - was[call] for ships in draws for call, now in zip(ships.call, ships.arrival_min, strict=True)
    ]
    assert np.std(moves) == pytest.approx(300, rel=0.04)


def test_random_outages_strike_one_berth_at_the_stated_rate():
    outages = [{"kind": "outage", "per_year": 100, "hours": {"distribution": "exponential", "mean": 5}}]
    spells = case_of(queue(days=DAYS, occupancy=0.01, disruptions=outages)).draw(0).disruptions
    assert len(spells) / DAYS * 365 == pytest.approx(100, rel=0.06)
    assert np.mean([spell.end_min - spell.start_min for spell in spells]) == pytest.approx(300, rel=0.06)
    assert {spell.berths for spell in spells} == {(0,), (1,), (2,)}


def test_a_blockage_holds_ships_and_then_releases_them_all():
    usual = case_of("canal-reopening", {"disruptions": []}).draw(0).calls.arrival_min / 1440
    held = case_of("canal-reopening").draw(0).calls.arrival_min / 1440
    assert not ((held >= 35) & (held < 41)).any()
    assert ((held >= 41) & (held < 43)).sum() == ((usual >= 35) & (usual < 43)).sum() > 10
