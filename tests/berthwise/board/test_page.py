"""The board's page, worked with a real mouse and real keys."""

import re
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from tests.berthwise.board import browsing
from tests.berthwise.board.browsing import CALLS, MARKUP, at

served, open_tab, tab = browsing.served, browsing.open_tab, browsing.tab


def test_the_demonstration_shows_every_part_of_a_plan(open_tab):
    tab = open_tab(None, None)
    for mark in (".tide", ".cranes", ".closure", ".present", ".wait", ".ship.conflict", ".ship.locked"):
        assert tab.page.locator(f"#drawing {mark}").count(), mark
    plan = tab.board.moment(tab.board.state).plan
    tab.shows("#figures", f"{plan.waiting['plan'].mean_wait_h:.1f} h")
    expect(tab.page.locator("#conflicts li")).to_have_count(len(plan.conflicts))
    tab.pick("Polar Zenith")
    expect(tab.page.locator(".low-water").first).to_be_attached()
    tab.press("0")
    expect(tab.page.locator(".ship")).to_have_count(sum(call.start is not None for call in plan.calls))


def test_a_drag_is_judged_on_its_way_saved_and_undone(tab):
    (left, top), (right, _) = tab.middle("Early"), tab.middle("Late")
    hour = (right - left) / 26
    tab.drag((left, top), (left + 3 * hour, top))
    tab.shows("#verdict.allowed", "Waits 5.0 h · total waiting +3.0 h")
    assert tab.call("Early").start == at(4)
    tab.page.mouse.up()
    tab.saved("Move Early")
    assert (tab.call("Early").start, tab.call("Early").from_m) == (at(7), 100)
    tab.press("Control+z")
    tab.saved("Undo")
    assert tab.call("Early").start == at(4)
    tab.page.click("#redo")
    tab.saved("Redo")
    assert tab.call("Early").start == at(7)

    # From the list to the quay, and from a berth to the quay without a change of time.
    row = tab.page.locator("#unplaced .row").bounding_box()
    tab.drag((row["x"] + 20, row["y"] + 10), (left + 15 * hour, top + 200))
    tab.page.mouse.up()
    tab.saved(f"Move {MARKUP}")
    assert tab.call("Loose").berth == "Q"
    assert at(23.75) <= tab.call("Loose").start <= at(24.25)
    assert tab.call("Loose").from_m > 320
    assert tab.page.locator("img").count() == 0
    tab.drag(tab.middle("Night"), (tab.middle("Night")[0] + 2, top))
    tab.page.mouse.up()
    tab.saved("Move Night")
    assert (tab.call("Night").berth, tab.call("Night").start) == ("Q", at(18.5))


def test_a_forbidden_place_is_escaped_put_back_or_overruled(tab):
    version = tab.board.snapshot.version
    for way_out in ("Escape", "Put it back", "Place anyway"):
        assert tab.board.snapshot.version == version
        tab.drag(tab.middle("Early"), tab.middle("Late"))
        tab.shows("#verdict.forbidden", "overlaps Late")
        if way_out == "Escape":
            tab.press("Escape")
        tab.page.mouse.up()
        if way_out != "Escape":
            tab.page.get_by_role("button", name=way_out).click()
        expect(tab.page.locator("#held-ship")).to_have_count(0)
    assert tab.call("Early").start == at(30)
    tab.shows("#conflicts", "overlaps Late")
    expect(tab.page.locator("#conflicts li")).to_have_count(1)
    expect(tab.page.locator(".ship.conflict")).to_have_count(2)


def test_an_answer_about_a_place_that_was_left_is_dropped(tab):
    asked = []
    tab.page.route("**/api/judge", lambda route: asked.append(route))
    tab.page.reload()  # which brings the route into force at once
    tab.page.wait_for_selector("#figures")
    tab.pick("Early")
    tab.press("ArrowUp", "Shift+ArrowLeft")
    tab.shows("#verdict", "Checking")
    with tab.page.expect_request(lambda request: "T09:00" in (request.post_data or "")):
        asked[0].continue_()
    assert "Checking" in tab.page.inner_text("#verdict")
    asked[1].continue_()
    tab.shows("#verdict.forbidden", "does not arrive")


def test_keys_move_lock_and_follow_a_ship_on_the_ports_clock(tab):
    tab.press("n", "n", "n")
    tab.shows("#card", "Sun 8 Mar 02:30")  # New York has no such time
    tab.press("ArrowRight", "ArrowDown")
    tab.shows("#status", re.compile("May lie here.*B · Sun 8 Mar 02:45"))
    tab.press("Enter")
    tab.saved("Move Night")
    assert (tab.call("Night").berth, tab.call("Night").start) == ("B", at(18.75))
    expect(tab.page.locator("#chart")).to_be_focused()
    tab.page.get_by_role("button", name="Lock", exact=True).press("Enter")
    expect(tab.page.get_by_role("button", name="Unlock")).to_be_focused()
    tab.press("p", "n", "ArrowRight")
    tab.shows("#status", "Night is locked")

    tab.press("p", "]", "ArrowDown", "Enter")
    tab.saved("Move Early")
    early = tab.call("Early")
    assert (early.cranes, early.from_m) == (3, 110)
    assert early.end < at(14)
    tab.press("u")
    tab.shows("#unplaced", "Early")
    tab.press("ArrowDown", "ArrowDown", "Enter")
    tab.saved("Move Early")
    assert (tab.call("Early").berth, tab.call("Early").start) == ("B", at(2))
    tab.press("m")
    tab.page.get_by_label("Berth or quay").select_option("A")
    tab.page.get_by_label("Start").fill("2026-03-07T10:07")
    tab.press("Enter")
    tab.page.get_by_role("button", name="Place anyway").press("Enter")
    tab.saved("Move Early to A, Sat 7 Mar 10:07")
    assert tab.middle("Early")[1] > tab.middle("Moored")[1] + 10  # neither hides the other
    tab.press("?")
    tab.shows("#dialog", "Put it down")


def test_calls_and_stretches_are_edited_in_forms(tab):
    field = tab.page.get_by_label
    tab.page.mouse.dblclick(*tab.middle("Late"))
    field("ETA").fill("2026-03-08T20:00")
    tab.press("Enter")
    tab.saved("Edit Late")
    assert tab.call("Late") == CALLS[3].changed(arrival=at(36))
    tab.shows("#conflicts", "does not arrive")
    tab.press("Delete")
    tab.saved("Cancel")
    assert tab.call("Late").cancelled
    tab.page.press("#past summary", "Enter")
    tab.press("Tab", "Enter")
    tab.saved("Restore")
    assert tab.call("Late").is_open

    tab.pick("Early")
    tab.press("b", "Enter")
    tab.saved("Mark Early berthed")
    tab.press("s", "Enter")
    tab.saved("Mark Early sailed")
    assert tab.call("Early").sailed
    expect(tab.page.locator(".sailed")).to_contain_text("Early")

    tab.press("a")
    field("Vessel").fill("Fresh")
    field("Handling").fill("6.5")
    field("Length").fill("150")
    tab.press("Enter")
    tab.saved("Add Fresh")
    tab.shows("#card", "Fresh")
    assert tab.board.state.calls[-1].handling_hours == 6.5

    tab.press("c")
    field("Berth or quay").select_option("Q")
    field("Reason").fill(MARKUP)
    field("From metre").fill("900")
    tab.press("Enter")
    tab.shows("#dialog", "Not saved. That stretch is not on Q")
    field("From metre").fill("500")
    tab.press("Enter")
    tab.saved("Close Q")
    assert [(own.from_m, own.to_m, own.reason) for own in tab.board.state.closures] == [(500, 800, MARKUP)]
    tab.page.get_by_role("button", name="Reopen").click()
    tab.saved("Reopen")
    assert tab.board.state.closures == ()


def test_a_draft_is_discarded_or_accepted_then_published_and_exported(tab):
    tab.change_elsewhere("Early", arrival=at(9))
    tab.shows("#conflicts", "does not arrive")  # by polling
    tab.shows("#status", "Early: ETA 7.0 h later")
    tab.press("r")
    expect(tab.page.locator("#accept")).to_be_focused(timeout=60_000)
    tab.shows("#changes", "Early")
    tab.shows("#changes", MARKUP)
    tab.shows("#figures", "FCFS")
    assert tab.page.locator(".ghost").count()
    tab.drag(tab.middle("Early"), tab.middle("Moored"))
    tab.page.mouse.up()
    tab.shows("#status", "Accept or discard the draft first")
    tab.press("Shift+D")
    tab.saved("Discard")
    assert tab.call("Early").start == at(4)
    tab.page.click("#replan")
    expect(tab.page.locator("#accept")).to_be_focused()
    tab.press("Enter")
    tab.saved("Accept")
    assert tab.call("Early").start >= at(9)
    assert tab.call("Loose").berth
    tab.shows("#figures", "FCFS")

    tab.press("Shift+P")
    tab.page.keyboard.insert_text("Morning")
    tab.press("Enter")
    tab.saved("the plan is published")
    tab.pick("Night")
    tab.press("Delete")
    tab.shows("#published", "Changed since plan 1")
    expect(tab.page.locator("#figures")).not_to_contain_text("FCFS")
    tab.press("h")
    tab.shows("#dialog", "Morning")
    tab.page.get_by_label("Show plan 1").click()
    expect(tab.ship("Night")).to_be_visible()
    tab.press("x")
    with tab.page.expect_download() as download:
        tab.page.get_by_role("link", name="spreadsheet").click()
    assert "Night" in download.value.path().read_text(encoding="utf-8")
    tab.press("Escape")
    tab.page.get_by_role("button", name="Back to the working plan").click()
    expect(tab.ship("Night")).to_have_count(0)


def test_an_export_is_picked_or_dropped(tab):
    head = "call,vessel,eta,handling_hours,length_m\n"
    tab.press("i")
    file = {
        "name": "a.csv",
        "mimeType": "text/csv",
        "buffer": f"{head}N1,Picked,2026-03-09 10:00,8,150".encode(),
    }
    tab.page.set_input_files("input[type=file]", file)
    tab.page.locator("#dialog .primary").click()
    tab.shows("#dialog", "Picked: new, ETA Mon 9 Mar 10:00")
    tab.press("Enter")
    carry = """text => {
        const data = new DataTransfer();
        data.items.add(new File([text], "b.csv"));
        return data;
    }"""
    dropped = tab.page.evaluate_handle(carry, "Foo,Bar\nN1,2026-03-09 09:00")
    tab.page.dispatch_event("#chart", "drop", {"dataTransfer": dropped})
    tab.shows("#dialog", "Not saved. b.csv")
    tab.page.get_by_label("Columns").fill('--map "call=Foo"; arrival=Bar')
    tab.press("Enter")
    tab.shows("#dialog", "Picked: ETA 1.0 h earlier")
    tab.shows("#unplaced", "ETA Mon 9 Mar 09:00")


def test_a_stale_edit_and_a_lost_answer_are_said_and_can_be_tried_again(tab):
    tab.pick("Early")
    tab.press("ArrowRight")
    tab.change_elsewhere("Late", vessel="Renamed")
    tab.press("Enter")
    tab.shows("#trouble", "Not saved: the board was changed elsewhere")
    assert tab.call("Early").start == at(4)
    expect(tab.ship("Late")).to_contain_text("Renamed")
    tab.page.get_by_role("button", name="Try again").click()
    tab.saved("Move Early")
    assert (tab.call("Early").start, tab.call("Late").vessel) == (at(4.25), "Renamed")

    tab.press("e")
    tab.page.get_by_label("Draft").fill("9.5")
    tab.page.route("**/api/*", lambda route: route.abort())
    expect(tab.page.locator("#offline")).to_be_visible()  # a route takes a moment to come into force
    tab.press("Enter")
    tab.shows("#dialog", "may not be saved")
    tab.page.unroute_all()
    expect(tab.page.locator("#offline")).to_be_hidden()
    tab.press("Enter")
    tab.saved("Edit Early")
    assert tab.call("Early").draft_m == 9.5


def test_only_the_visible_of_300_ships_are_drawn_and_any_is_found(open_tab):
    later = [(number, timedelta(hours=12 * (number // 2))) for number in range(300)]
    night = CALLS[2]
    calls = tuple(
        night.changed(
            call=f"S{number}", vessel="", berth="AB"[number % 2], start=night.start + by, end=night.end + by
        )
        for number, by in later
    )
    tab = open_tab(calls=calls)
    assert 0 < tab.page.locator(".ship").count() < 30
    tab.pick("S299")
    expect(tab.ship("S299")).to_be_in_viewport()
    before = tab.middle("S299")
    tab.page.mouse.move(*before)
    tab.page.keyboard.down("Control")
    tab.page.mouse.wheel(0, 100)
    tab.page.keyboard.up("Control")
    tab.page.wait_for_function(
        "() => document.querySelector('[data-call=S299] .hull').width.baseVal.value < 120"
    )
    assert tab.middle("S299") == pytest.approx(before, abs=2)
    tab.press("0")
    expect(tab.page.locator(".ship")).to_have_count(300)
