"""The report of a study at quays, beside a berth and behind a tidal channel."""

import shutil

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import berthwise
from berthwise.display.summary import headline
from berthwise.display.tables import tables
from berthwise.report.page import render
from tests.berthwise.report.hostile import HOSTILE

DEPTHS = [{"to_m": 300, "depth_m": 11}, {"to_m": 800, "depth_m": 16}]
PORT = {
    "format": 1,
    "name": "estuary",
    "days": 12,
    "warmup_days": 0,
    "berths": [{"name": "Jetty", "length_m": 170}],
    "quays": [
        {"name": "Main", "length_m": 800, "clearance_m": 20, "depths": DEPTHS, "cranes": 7},
        {"name": HOSTILE[1], "length_m": 300, "depth_m": 11},
    ],
    "ship_classes": [
        {"name": HOSTILE[0], "share": 2, "length_m": [120, 200], "draft_m": [7, 9], "handling_hours": 18},
        {"name": "deep", "length_m": [220, 300], "draft_m": [13, 14], "moves": 1500, "cranes": [3, 4]},
    ],
    "arrivals": {"per_day": 4},
    "policies": {"lines": {"use": "tests.berthwise.report.lining_up:LiningUp"}},
    "port": {"approach_hours": 1, "changeover_hours": 1, "channel_depth_m": 12, "under_keel_m": 1},
    "tide": {"mean_level_m": 2.5, "spring_range_m": 4, "neap_range_m": 3},
    "disruptions": [
        {"kind": "outage", "berths": ["Main"], "start_day": 4, "hours": 20, "from_m": 200, "to_m": 400},
        {"kind": "outage", "berths": ["Main"], "start_day": 6, "hours": 20, "cranes": 2},
    ],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("estuary")
    berthwise.compare(PORT, policies="fcfs,lines", replications=1, workers=1, out=folder)
    return folder


@pytest.fixture(scope="module")
def figures(folder):
    return berthwise.load_results(folder).figures()


@pytest.fixture(scope="module")
def calls(folder):
    return berthwise.load_results(folder).calls.query("policy == 'fcfs'").reset_index(drop=True)


def _first(chart, name):
    return next(chart.select_traces({"name": name}))


def _metres(chart, y, width):
    """The stretch of the first quay that a bar covers."""
    ticks = chart.layout.yaxis2
    zero, far = (ticks.tickvals[ticks.ticktext.index(text)] for text in ("0 m", "800 m"))
    return [800 * (edge - zero) / (far - zero) for edge in (y - width / 2, y + width / 2)]


def test_ships_and_closed_stretches_cover_their_metres(figures, calls):
    chart = figures["berth_chart"]
    outage = _first(chart, "Out of use")
    deep = next(chart.select_traces({"name": "deep", "yaxis": "y2"}))
    drawn = [_metres(chart, *bar) for bar in zip(deep.y, deep.width, strict=True)]
    assert drawn == pytest.approx(calls.loc[calls["class"] == "deep", ["from_m", "to_m"]].to_numpy(), abs=0.2)
    assert len(outage.y) == 1
    assert _metres(chart, outage.y[0], outage.width[0]) == pytest.approx([200, 400], abs=0.2)
    assert _first(chart, "Cranes out of use").width == (2,)


def test_the_crane_strip_holds_the_crane_hours_of_the_calls(figures, calls):
    strip = _first(figures["berth_chart"], "Cranes in use")
    hours = np.diff(pd.to_datetime(strip.x)) / np.timedelta64(1, "h")
    assert hours @ strip.y[:-1] == pytest.approx((calls["cranes"] * calls["handling_h"]).sum(), abs=0.01)
    assert max(strip.y) <= 7


def test_the_waits_for_water_are_those_of_the_results_and_end_where_the_tide_has_risen(figures, calls):
    chart = figures["berth_chart"]
    tide, coming, going = (
        _first(chart, name) for name in ("Tide", "No water to come in", "No water to sail")
    )
    assert sum(coming.x) / 3.6e6 == pytest.approx(calls["wait_tide_h"].sum(), rel=0.001)
    ends_ms = (pd.to_datetime(going.base) - pd.Timestamp(tide.x0)) / pd.Timedelta(1, "ms") + np.array(going.x)
    assert np.interp(ends_ms / tide.dx, range(len(tide.y)), tide.y) == pytest.approx(going.y, abs=0.05)


def test_the_causes_add_up_to_the_mean_waits(folder, figures):
    summary = berthwise.load_results(folder).summary
    whole, by_class = (
        np.sum([trace.x for trace in figures[name].select_traces({"type": "bar"})], axis=0)
        for name in ("wait_causes", "wait_causes_by_class")
    )
    policies, classes = ("fcfs", "lines"), summary["classes"]
    assert whole == pytest.approx(
        [summary["statistics"][p]["mean_wait_h"]["mean"] for p in policies], abs=0.001
    )
    means = [classes[policy][name]["mean_wait_h"]["mean"] for name in classes["fcfs"] for policy in policies]
    assert by_class == pytest.approx(means, abs=0.001)


def test_the_words_are_for_quays_and_turnaround_comes_first(folder):
    summary = berthwise.load_results(folder).summary
    assert "at 1 berth and 2 quays of 1,100 m in all with 7 cranes" in headline(summary)
    labels = [row[0] for row in tables(summary)[0].rows]
    assert labels[0] == "Mean turnaround, h"
    assert {"– from the tide", "Quay metres in use, %", "Cranes in use, %"} <= set(labels)


def test_the_page_says_what_held_a_ship_and_replays_its_wait(show, folder):
    page = show(folder)
    held = berthwise.load_results(folder).calls.query("policy == 'lines'").nlargest(1, "wait_tide_h").iloc[0]
    page.fill("#find-text", held["vessel"])
    page.press("#find-text", "Enter")
    line = page.locator("#ship p", has_text="lines:")
    expect(line).to_contain_text(f"with {held['cranes']:g} cranes")
    expect(line).to_contain_text(f"the tide {held['wait_tide_h']:.1f} h")
    line.get_by_role("button", name="Why did it wait?").click()
    expect(page.locator("#decisions .picked")).to_contain_text(held["vessel"])
    replay = page.locator('figure[data-chart="replay"] .plot')
    cranes, tide = replay.evaluate("plot => plot.data.slice(-2).map(trace => trace.y)")
    assert max(cranes) > 0 and np.ptp(tide) > 2.5
    assert page.locator(".plot a, .plot img").count() == page.locator(".modebar a").count()


def test_a_stress_report_shows_what_more_cranes_buy():
    vary = {"quays.Main.cranes": [7, 9]}
    results = berthwise.stress(PORT, policies="fcfs", replications=1, vary=vary, workers=1)
    figures, cases = results.figures(), [cell["statistics"]["fcfs"] for cell in results.summary["cells"]]
    drawn = figures["turnaround:quays.Main.cranes"].data[-1].y
    assert drawn == pytest.approx([case["mean_turnaround_h"]["mean"] for case in cases], abs=0.001)
    assert figures["crane_use"].data[0].x == pytest.approx(
        [100 * c["crane_use"]["mean"] for c in cases], abs=0.001
    )
    assert "Turnaround, h" in tables(results.summary)[0].header


def test_a_ship_at_a_quay_without_its_metre_is_refused_with_the_line(folder, tmp_path):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    rows = pd.read_csv(tmp_path / "calls.csv", dtype=str, keep_default_na=False)
    row = rows.index[rows["berth"] == "Main"][0]
    rows.loc[row, "from_m"] = ""
    rows.to_csv(tmp_path / "calls.csv", index=False)
    with pytest.raises(berthwise.InputError, match=f"line {row + 2}: a ship at a quay has no from_m"):
        render(tmp_path)
