"""The report's charts from Python."""

import json

import pytest
from plotly.graph_objects import Figure

import berthwise


def test_a_comparison_has_every_chart(compared):
    figures = berthwise.load_results(compared).figures()
    assert set(figures) == {
        "berth_chart", "replay:pso", "wait_distribution", "wait_change", "wait_by_class", "occupancy",
        "hindsight", "queue", "mean_queue", "recovery", "mean_against_longest",
    }  # fmt: skip
    assert all(isinstance(figure, Figure) and figure.data for figure in figures.values())
    assert len(figures["replay:pso"].frames) > 10


def test_a_stress_test_has_every_chart(stressed):
    assert set(berthwise.load_results(stressed).figures()) >= {
        "wait:arrivals.occupancy", "saving:uncertainty.handling_cv", "wait_map:fcfs", "saving_map:spt",
        "capacity", "recovery", "mean_against_longest",
    }  # fmt: skip


def test_a_schedule_is_drawn_as_it_was_solved(solved):
    result = berthwise.SolveResult(json.loads((solved / "summary.json").read_text(encoding="utf-8")))
    figures = result.figures()
    stays = [trace for trace in figures["berth_chart"].data if trace.meta["part"] == "stay"]
    drawn = sorted(bar for trace in stays for bar in zip(trace.base, trace.x, strict=True))
    assert drawn == sorted(zip(result.schedule["start"], result.schedule["handling"], strict=True))
    assert min(figures["progress"].data[0].y) == result.objective


def test_the_charts_show_the_numbers_of_the_summary_in_one_colour_per_policy(compared):
    results = berthwise.load_results(compared)
    figures, colours = results.figures(), set()
    for policy in ("fcfs", "pso"):
        (by_class,) = figures["wait_by_class"].select_traces({"name": policy, "type": "bar"})
        (by_berth,) = figures["occupancy"].select_traces({"name": policy, "type": "bar"})
        (queue,) = figures["queue"].select_traces({"name": policy})
        waits = [own["mean_wait_h"]["mean"] for own in results.summary["classes"][policy].values()]
        assert list(by_class.x) == pytest.approx(waits, abs=0.005)
        assert by_class.marker.color == by_berth.marker.color == queue.line.color
        colours.add(queue.line.color)
    assert len(colours) == 2


def test_results_show_as_a_table_in_a_notebook(hostile):
    html = berthwise.load_results(hostile)._repr_html_()
    assert "<table" in html and "&lt;script&gt;" in html and "<script>" not in html


def test_every_policy_is_a_point_of_mean_against_longest_wait_with_its_intervals(compared):
    results = berthwise.load_results(compared)
    points = results.figures()["mean_against_longest"].data
    assert [point.name for point in points] == results.summary["policies"]
    for point in points:
        mean, longest = (
            results.summary["statistics"][point.name][f"{own}_wait_h"] for own in ("mean", "max")
        )
        drawn = (
            point.x[0],
            point.y[0],
            point.x[0] + point.error_x.array[0],
            point.y[0] + point.error_y.array[0],
        )
        assert drawn == pytest.approx(
            (mean["mean"], longest["mean"], mean["high"], longest["high"]), abs=0.001
        )
