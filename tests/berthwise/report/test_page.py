"""The report in a real browser."""

import json
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import berthwise
from tests.berthwise.report.hostile import HOSTILE


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def plot_of(page, chart):
    return page.locator(f'figure[data-chart="{chart}"] .plot')


def marks(page):
    shapes = plot_of(page, "berth_chart").evaluate("plot => plot.layout.shapes")
    return [shape for shape in shapes if shape.get("name") == "picked stay"]


def find(page, text):
    page.fill("#find-text", text)
    page.press("#find-text", "Enter")


def widen(page):
    page.set_viewport_size({"width": 1200, "height": 900})
    page.wait_for_function("() => [...document.querySelectorAll('.plot')].every(p => p.layout.width > 400)")


def legend_places(page):
    return [legend.get_attribute("transform") for legend in page.locator("g.legend").all()]


@pytest.mark.parametrize("kind", ["compared", "stressed", "solved"])
def test_every_chart_is_drawn_and_the_page_fits_a_phone_and_then_a_desktop(show, request, kind):
    page = show(request.getfixturevalue(kind), 340)
    assert page.locator(".plot.js-plotly-plot").count() == page.locator("figure").count() > 1
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    widen(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 1200
    if kind == "compared":
        assert legend_places(page) == legend_places(request.getfixturevalue("page"))


def test_the_answer_comes_first_and_its_numbers_are_those_of_the_summary(page, compared):
    summary = summary_of(compared)
    saving = summary["differences"]["pso"]["mean_wait_h"]
    expect(page.locator("main p").first).to_have_text(summary["verdicts"][0])
    for label, figure in (("Mean wait, h", "mean_wait_h"), ("Mean turnaround, h", "mean_turnaround_h")):
        cells = page.locator("tr", has=page.get_by_role("rowheader", name=label, exact=True)).locator("td")
        estimates = [summary["statistics"][policy][figure] for policy in ("fcfs", "pso")]
        estimates.append(summary["differences"]["pso"][figure])
        for text, estimate in zip(cells.all_inner_texts(), estimates, strict=True):
            mean, half = map(float, re.findall(r"[-+]?\d+\.\d+", text))
            assert (mean, half) == pytest.approx(
                (estimate["mean"], estimate["high"] - estimate["mean"]), abs=0.005
            )
    assert ("not significant" in page.locator("tbody tr").first.inner_text()) != saving["significant"]
    expect(page.locator("#command")).to_have_text(summary["command"])


def test_a_ship_that_is_found_is_marked_under_every_policy_where_it_lay(page, compared):
    calls = berthwise.load_results(compared).calls.query("replication == 0").set_index(["policy", "call"])
    call = (calls.loc["fcfs", "wait_h"] - calls.loc["pso", "wait_h"]).idxmax()
    assert marks(page) == []
    find(page, call)
    for policy, mark in zip(("fcfs", "pso"), marks(page), strict=True):
        record = calls.loc[policy, call]
        assert (pd.Timestamp(mark["x0"]), pd.Timestamp(mark["x1"])) == (record["berthed"], record["departed"])
        expect(page.locator("#ship")).to_contain_text(f"lay at {record['berth']} from")
    page.get_by_role("button", name="Clear").click()
    assert marks(page) == []


def test_a_click_on_a_bar_picks_its_ship(page):
    plot = plot_of(page, "berth_chart")
    plot.scroll_into_view_if_needed()
    frame = plot.bounding_box()
    boxes = (name.bounding_box() for name in plot.locator(".bartext").all())
    box = next(box for box in boxes if box and 300 < box["x"] < 900 and box["y"] > max(0, frame["y"]))
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=50)
    expect(page.locator("#ship")).to_have_class("picked")
    assert len(marks(page)) == 2


def test_both_policies_zoom_on_one_time_axis(page):
    def spans_h():
        layout = plot_of(page, "berth_chart").evaluate(
            "plot => plot._fullLayout._subplots.xaxis.map("
            "axis => plot._fullLayout[axis.replace('x', 'xaxis')].range)"
        )
        return {(pd.Timestamp(last) - pd.Timestamp(first)).round("h") for first, last in layout}

    (before,) = spans_h()
    page.click("#zoom-in")
    (after,) = spans_h()
    assert after / before == pytest.approx(0.5, abs=0.02)


def test_the_slider_shows_the_ships_of_each_epoch(page, compared):
    results = berthwise.load_results(compared)
    calls = results.calls.query("replication == 0 and policy == 'pso'")
    seen = set()
    for position in (0, 3, int(page.get_attribute("#epoch", "max"))):
        page.fill("#epoch", str(position))
        text = page.inner_text("#moment")
        day, clock = re.search(r"\(day (\d+)\)", text)[1], re.search(r"\d\d:\d\d", text)[0]
        now = pd.Timestamp(results.summary["scenario"]["start"]) + pd.Timedelta(f"{day} days {clock}:00")
        moored = ((calls["berthed"] < now) & (now < calls["departed"])).sum()
        waiting = ((calls["arrival"] <= now) & (now < calls["berthed"])).sum()
        assert f"{moored} moored, {(calls['berthed'] == now).sum()} berthing, {waiting} waiting" in text
        seen.add(now)
    assert len(seen) == 3


def test_play_moves_the_slider_until_it_is_paused(page):
    page.fill("#epoch", "0")
    page.click("#play")
    expect(page.locator("#epoch")).not_to_have_value("0")
    page.get_by_role("button", name="Pause").click()
    expect(page.locator("#play")).to_have_text("Play")


def test_the_replay_says_why_a_ship_was_held_back(page):
    page.select_option("#span", index=0)
    page.click("#next-held")
    expect(page.locator("#decisions tr.held").first).to_contain_text(re.compile("(North|South) \\d"))


@pytest.mark.parametrize("kind", ["hostile", "solved"])
def test_names_stay_text(show, request, kind):
    page = show(request.getfixturevalue(kind))
    expect(page.locator("h1")).to_have_text(HOSTILE[0])
    for name in HOSTILE:
        find(page, name)
        expect(page.locator("#ship b").first).to_have_text(name)
    for _ in range(3):
        page.click("#zoom-in")
    find(page, HOSTILE[2])
    assert HOSTILE[2] in plot_of(page, "berth_chart").locator(".bartext").all_text_contents()
    assert page.locator("img").count() == 0
