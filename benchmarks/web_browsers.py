"""From one Chromium's pointer to another's screen, and what an open page costs the idle daemon.

python -m benchmarks.web_browsers [--picture FILE]
"""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.footprint import IDLE_SECONDS, cpu_seconds, megabytes
from benchmarks.rig import Rig
from benchmarks.web import serving, summary
from inkd.demo.sample_page import sample_page

STROKES = 30
STROKE_MS = 200

_NOTE_POINTER = """() => {
    window.times = { pointerdown: [], pointerup: [] };
    for (const name in times) addEventListener(name, () => times[name].push(Date.now()), true);
}"""
# Ink counts as seen at the start of the frame that paints it.
_NOTE_INK = """() => {
    window.times = { wet: [], strokes: [] };
    const known = new WeakSet();
    for (const layer in times) new MutationObserver((changes) => {
        for (const node of changes.flatMap((change) => [...change.addedNodes])) {
            if (!known.has(node)) requestAnimationFrame(() => times[layer].push(Date.now()));
            known.add(node);
        }
    }).observe(document.getElementById(layer), { childList: true });
}"""


def opened(browser: Browser, link: str) -> Page:
    page = browser.new_page(viewport={"width": 1200, "height": 620})
    page.goto(link)
    page.get_by_text("Live", exact=True).wait_for()
    return page


def measure_delays(writer: Page, viewer: Page) -> None:
    writer.evaluate(_NOTE_POINTER)
    viewer.evaluate(_NOTE_INK)
    for number in range(STROKES):
        x, y = 60 + 50 * (number % 10), 180 + 100 * (number // 10)
        writer.mouse.move(x, y)
        writer.mouse.down()
        writer.mouse.move(x + 5, y + 40, steps=4)
        writer.wait_for_timeout(STROKE_MS)
        writer.mouse.up()
        viewer.locator("#strokes .stroke").nth(number).wait_for(state="attached")
        writer.wait_for_timeout(STROKE_MS)
    done, seen = writer.evaluate("times"), viewer.evaluate("times")
    for label, event, layer in (
        ("pen down", "pointerdown", "wet"),
        ("pen up", "pointerup", "strokes"),
    ):
        delays = [(end - start) / 1e3 for start, end in zip(done[event], seen[layer], strict=True)]
        print(f"{label} to the other browser's frame: {summary(delays)} ms (median / 95% / most)")


def take_picture(rig: Rig, page: Page, file: Path) -> None:
    """The demo's page, with the choices for one symbol open."""
    rig.write(points for _, ink in sample_page() for points in ink)
    rig.settle()
    page.reload()
    page.locator("#typeset math mi.token").last.click()
    page.evaluate("document.fonts.ready")
    page.screenshot(path=file)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, help="only take the manual's screenshot")
    picture = parser.parse_args().picture
    with (
        tempfile.TemporaryDirectory() as folder,
        Rig(Path(folder)) as rig,
        sync_playwright() as driver,
    ):
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        link = serving(rig)
        if picture:
            take_picture(rig, opened(browser, link), picture)
            return
        measure_delays(opened(browser, link), opened(browser, link))
        rig.settle()
        before = cpu_seconds(rig)
        time.sleep(IDLE_SECONDS)
        share = 100 * (cpu_seconds(rig) - before) / IDLE_SECONDS
        print(f"idle with two pages open: {share:.2f}% of a core, {megabytes(rig):.0f} MB resident")


if __name__ == "__main__":
    main()
