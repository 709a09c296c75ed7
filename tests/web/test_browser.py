"""The page in a real Chromium. All in one module, so that one browser serves them."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.rig import until
from inkd.demo.alphabet import write, write_formula
from support.browser import DESKTOP, PATIENCE_MS, PHONE, Person
from support.pages import sentence_and_strike
from support.web import Cable, tokens_of

expect.set_options(timeout=PATIENCE_MS)


def lines(*heights):
    return [[(20, y), (40, y + 3), (60, y)] for y in heights]


@pytest.fixture(scope="module")
def chromium(need):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=need("chromium"))


@pytest.fixture
def visit(chromium, served):
    """Open a page, or else a blank whiteboard. No visit may meet an error or leave the daemon."""
    people = []

    def open_page(page=None, link=served.link, screen=DESKTOP):
        context = chromium.new_context(**screen)
        people.append((person := Person(context, link + (f"#page={page}" if page else "")), link))
        if not page and len(people) == 1:
            with person.page.expect_response("**/api/pages/new"):
                person.page.locator("#new-page").click()
            expect(person.page.locator("#title")).to_have_text("New page")
        return person

    yield open_page
    for person, link in people:
        person.page.context.close()
        assert person.complaints == []
        assert all(url.startswith(link) for url in person.requests)


def ink_of(served):
    return served.get(f"/api/pages/{served.latest()}/ink")["strokes"]


def test_draw_a_formula_pick_an_alternative_and_find_it_in_the_tex(served, visit):
    ann, ink = visit(), write_formula("2+3=5", (30, 50), 9)
    ann.draw(ink, every=3)
    expect(ann.page.locator("#typeset math")).to_have_text("2+3=5")

    three, lit = ann.tokens.nth(2), ann.page.locator(".stroke.lit")
    three.hover()
    expect(lit).to_have_count(1)
    ann.page.mouse.move(*ann.on_screen(ink)[0][0])
    expect(ann.page.locator(".token.lit")).to_have_text("2")

    three.click()
    alternative = ann.page.locator("#choices button").nth(1)
    label = alternative.get_attribute("aria-label")
    alternative.click()
    expect(ann.page.locator("#typeset math")).not_to_have_text("2+3=5")
    assert f"2+{label}=5" in served.synced(served.latest()).replace(" ", "")

    ann.page.locator("#undo").click()
    expect(ann.page.locator("#typeset math")).to_have_text("2+3=5")
    assert "2+3=5" in served.synced(served.latest()).replace(" ", "")


def test_two_browsers_share_a_page_erase_and_undo(served, visit):
    ann, bob = visit(), visit(screen=PHONE)
    start, middle, end = ann.on_screen(lines(20))[0]
    ann.pointer("Pressed", start)
    ann.pointer("Moved", middle)
    expect(bob.page.locator("#wet .stroke")).to_have_count(1)
    ann.pointer("Released", end)
    expect(bob.strokes).to_have_count(1)
    expect(bob.page.locator("#wet .stroke")).to_have_count(0)
    bob.swipe(*bob.on_screen([[(20, 60), (90, 70)]])[0])
    expect(ann.strokes).to_have_count(2)
    assert ink_of(served)[1]["points"][0] == pytest.approx([20, 60], abs=0.6)

    ann.button("Eraser").click()
    ann.draw([[(55, 50), (55, 80)]])
    expect(bob.strokes).to_have_count(1)
    for left in (2, 1):  # the erasure, and then her own stroke
        ann.page.keyboard.press("Control+z")
        expect(bob.strokes).to_have_count(left)
        expect(ann.strokes).to_have_count(left)


def test_strokes_of_a_dropped_connection_arrive_once(served, visit):
    cable = Cable(served)
    ann = visit(link=cable.link)
    ann.draw(lines(20))
    expect(ann.page.locator("#title")).to_contain_text("whiteboard")
    cable.answers = False
    ann.draw(lines(40))  # It is stored, but its receipt is lost.
    until(lambda: len(ink_of(served)) == 2, "the second stroke")
    cable.pull()
    ann.draw(lines(60, 80))
    expect(ann.page.locator("#link-state")).to_have_text("Offline, 3 strokes kept")
    cable.plug()
    until(lambda: len(ink_of(served)) >= 4, "the kept strokes")
    expect(ann.page.locator("#link-state")).to_have_text("Live")

    cable.pull()
    ann.draw(lines(100))
    ann.page.goto("about:blank")
    cable.plug()
    ann.page.goto(cable.link)
    until(lambda: len(ink_of(served)) >= 5, "the stroke of a closed tab")
    expect(ann.strokes).to_have_count(5)
    assert [round(one["points"][0][1]) for one in ink_of(served)] == [20, 40, 60, 80, 100]
    cable.close()


def test_a_stylus_has_pressure_and_palms_and_pinches_leave_no_ink(served, visit):
    ann = visit(screen=PHONE)
    (a, b, c), (d, e, _) = ann.on_screen(lines(60, 120))
    ann.swipe(a, c, radius=70)
    ann.touch("Start", a)
    ann.touch("Start", a, d)
    ann.touch("Move", b, e)
    ann.touch("End")
    ann.touch("Start", d)  # The hand comes down before its stylus.
    ann.pointer("Pressed", a, "pen", 0.25)
    ann.touch("Move", e)
    ann.pointer("Moved", c, "pen", 0.75)
    ann.pointer("Released", c, "pen")
    ann.touch("End")
    ann.swipe(d, e)
    expect(ann.page.locator("#title")).to_contain_text("whiteboard")
    expect(ann.strokes).to_have_count(1)
    assert [stroke["pressure"] for stroke in ink_of(served)] == [[0.25, 0.75]]


def test_doubts_are_marked_and_fixed_by_keyboard_alone(served, visit):
    chance = np.random.default_rng(1)
    scribbles = [chance.uniform(0, 6, (7, 2)) + np.array([30 + 10 * n, 40]) for n in range(6)]
    page = served.upload(scribbles, "scribbles")["id"]
    served.call_it_math(page)
    doubt = next(one for one in tokens_of(served.get(f"/api/pages/{page}")) if one["doubtful"])
    ann = visit(page)
    keys, doubtful = ann.page.keyboard, ann.page.locator(".token.doubtful")
    expect(doubtful.first).to_be_visible()

    def fixes():
        return [one["fix"] for one in served.get(f"/api/pages/{page}")["fixes"]][1:]

    keys.press("n")
    keys.press("1")
    picked = {
        "type": "token",
        "strokes": doubt["strokes"],
        "text": doubt["alternatives"][0]["text"],
    }
    assert until(fixes, "the fix") == [picked]
    expect(ann.page.locator(".token:focus")).to_have_count(1)
    for key in ("End", "Enter", "t"):
        keys.press(key)
    keys.type("\\input{x}\n")
    expect(ann.page.get_by_role("alert").first).to_contain_text("not LaTeX that inkd allows")
    keys.press("Control+a")
    keys.type("\\Omega\n")
    expect(ann.page.locator("#typeset")).to_contain_text("Ω")


def test_a_mark_is_shown_both_ways_and_undone(served, visit):
    sentence, strike = sentence_and_strike("the side is not easy", "not")
    page = served.upload([one.points for one in sentence + strike], "marked")["id"]
    ann = visit(page)
    expect(ann.page.locator(".stroke.mark")).to_have_count(1)
    ann.button("Corrected").click()
    expect(ann.strokes).to_have_count(len(sentence) - len(write("not")))
    ann.button("Undo mark").click()
    expect(ann.page.locator("#messages")).not_to_contain_text("Deletion")
    assert len(served.get(f"/api/pages/{page}")["corrected"]) >= len(sentence)
    ann.page.get_by_role("tab", name="History").click()
    ann.page.locator("#history").get_by_role("button").click()
    expect(ann.strokes).to_have_count(len(sentence) - len(write("not")))


def test_teach_a_symbol_answer_a_warning_and_call_a_line_a_drawing(served, visit):
    page = served.upload_formula("1+2", "teaching")["id"]
    ann = visit(page)
    expect(ann.tokens).to_have_count(3)
    ann.button("Select").click()
    plus = np.concatenate(
        [one["points"] for one in served.get(f"/api/pages/{page}/ink")["strokes"][-3:]]
    )
    ann.draw([[plus.min(0) - 0.3, plus.max(0) + 0.3]])
    ann.page.keyboard.type("\\otimes\n")
    expect(ann.page.locator("#typeset math")).to_have_text("1⊗")
    assert r"\otimes" in served.lessons()

    ann.button("Decline").first.click()
    expect(ann.page.locator("#history")).to_contain_text("Message declined")
    ann.tokens.first.click()
    ann.button("Drawing").click()
    expect(ann.page.locator("#typeset .picture")).to_have_count(1)
    assert "tikzpicture" in served.synced(page)


def test_search_rename_copy_and_download_keep_text_as_text(served, visit):
    page, markup = served.upload(write("the sum", (20, 30)), "it's (mine)")["id"], "<img/src=zebra>"
    ann = visit(page)
    ann.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    ann.tokens.first.click()
    ann.button("Text").click()
    expect(ann.page.locator("#history")).to_contain_text("Read as text")
    ann.tokens.first.click()
    ann.page.locator("#typed").fill(markup)
    ann.page.keyboard.press("Enter")
    expect(ann.tokens.first).to_have_text(markup)

    ann.page.locator("#title").click()
    ann.page.keyboard.type("<b>\n")
    expect(ann.page.locator("#rename-error")).to_contain_text("'<b>' cannot be")
    ann.page.locator("#new-name").fill("Sums")
    ann.page.keyboard.press("Enter")
    expect(ann.page.locator("#title")).to_have_text("it's (mine) / Sums")

    ann.button("Copy LaTeX").click()
    expect(ann.page.get_by_text("is on the clipboard")).to_be_visible()
    assert "zebra" in ann.page.evaluate("navigator.clipboard.readText()")
    ann.button("Download").click()
    with ann.page.expect_download() as saved:
        ann.page.get_by_role("button", name="Plain text").click()
    assert saved.value.suggested_filename == "Sums.txt"
    assert markup in saved.value.path().read_text()

    ann.button("New page").click()
    expect(ann.strokes).to_have_count(0)
    ann.page.keyboard.press("/")
    ann.page.keyboard.type("zebra")
    ann.page.get_by_role("link", name=re.compile("zebra")).click()
    expect(ann.tokens.first).to_have_text(markup)
    expect(ann.page.locator('img[src="zebra"]')).to_have_count(0)


def test_a_kiosk_follows_the_tablet_has_no_settings_and_starts_afresh(kiosk, visit):
    ann = visit(link=kiosk.link)
    kiosk.write(ink := write_formula("1+2", (30, 40)))
    expect(ann.strokes).to_have_count(len(ink))
    expect(ann.tokens.first).to_be_visible()
    for control in ("Settings", "Pages", "Share", "Download"):
        expect(ann.page.get_by_text(control, exact=True).first).to_be_hidden()
    ann.button("Start afresh").click()
    expect(ann.strokes).to_have_count(0)
    expect(ann.tokens).to_have_count(0)
    ann.page.goto(f"{kiosk.link}#page={kiosk.latest()}")
    ann.draw(lines(20))
    expect(ann.strokes).to_have_count(1)
