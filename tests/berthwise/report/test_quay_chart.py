"""The chart of a schedule on quays."""

import json
import shutil

import pytest
from playwright.sync_api import expect

import berthwise
from berthwise.report.page import render
from tests.berthwise.report.hostile import HOSTILE

TIDE = [[0, 2], [12, 14], [24, 26]]
DEPTHS = [{"to_m": 200, "depth_m": 10}, {"to_m": 600, "depth_m": 16}]
PROBLEM = {
    "berths": [{"name": "Jetty", "opens": 2}],
    "quays": [{"name": HOSTILE[1], "length_m": 600, "depths": DEPTHS, "cranes": 5, "fixed_cranes": True}],
    "sailing_windows": TIDE,
    "ships": [
        {"name": "Atlas", "arrival": 0, "length_m": 400, "draft_m": 15, "handling_by_cranes": {3: 9}},
        {"name": HOSTILE[0], "arrival": 1, "length_m": 200, "handling": {HOSTILE[1]: 11}},
        {"name": "Cora", "arrival": 3, "handling": {"Jetty": 4}, "sailing_windows": [[6, 8]]},
    ],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quays")
    berthwise.solve(PROBLEM, method="fcfs", out=folder)
    return folder


def test_a_rectangle_covers_its_ships_metres_and_time(folder):
    chart = berthwise.SolveResult(json.loads((folder / "summary.json").read_bytes())).figures()["berth_chart"]
    ticks = dict(zip(chart.layout.yaxis2.ticktext, chart.layout.yaxis2.tickvals, strict=True))
    bars = {
        details[1]: (start, start + length, y - width / 2, y + width / 2)
        for trace in chart.select_traces(lambda trace: trace.meta["part"] == "stay")
        for details, start, length, y, width in zip(
            trace.customdata, trace.base, trace.x, trace.y, trace.width, strict=True
        )
    }
    # Only the last 400 m are deep enough. It is handled at 9, and sails with the tide at 12.
    assert bars["Atlas"] == pytest.approx((0, 12, ticks["200 m"], ticks["600 m"]), abs=0.02)
    assert bars["Cora"][2] < ticks["Jetty"] < bars["Cora"][3] < ticks["0 m"]
    [idle] = chart.select_traces(lambda trace: trace.meta["part"] == "idle")
    assert (idle.base, idle.x) == ((9,), (3,))
    [sand] = [shape for shape in chart.layout.shapes if shape.fillcolor]
    assert (sand.y0, sand.y1) == pytest.approx((ticks["0 m"], ticks["200 m"]), abs=0.02)


def test_the_page_labels_ships_and_shades_the_windows_of_the_one_that_is_picked(show, folder):
    page = show(folder)
    plot = page.locator('figure[data-chart="berth_chart"] .plot')
    shaded = "plot => plot.data.find(trace => trace.meta.part === 'sailing_windows').base"
    expect(plot.locator(".bartext", has_text="Atlas")).to_contain_text("cranes 3–5")
    assert plot.evaluate(shaded) == [0]
    page.fill("#find-text", "Cora")
    page.press("#find-text", "Enter")
    expect(page.locator("#ship")).to_contain_text("lay at Jetty from 3 to 7")
    assert plot.evaluate(shaded) == [6]
    assert plot.locator("a, img").count() == plot.locator(".modebar a").count()


@pytest.mark.parametrize(
    ("damage", "place"),
    [
        (lambda summary: summary["quays"].pop(), "quays"),
        (lambda summary: summary["windows"].pop(), "ship_details.2.sailing_windows"),
        (lambda summary: summary["schedule"][0].update(from_m=None), "schedule.0"),
        (lambda summary: summary["schedule"][0].pop("cranes"), "schedule.0.cranes"),
    ],
)
def test_a_damaged_summary_is_refused_with_the_place(folder, tmp_path, damage, place):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    summary = json.loads((folder / "summary.json").read_bytes())
    damage(summary)
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    with pytest.raises(berthwise.InputError, match=f"damaged at '{place}'"):
        render(tmp_path)
