"""A person at the live page, in a real Chromium."""

from benchmarks.rig import PATIENCE_SECONDS

PATIENCE_MS = 1000 * PATIENCE_SECONDS / 6
DESKTOP = {"viewport": {"width": 1280, "height": 760}}
PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}

_TO_SCREEN = """([sheet, strokes]) => strokes.map((points) => points.map(([x, y]) => {
    const point = new DOMPoint(x, y).matrixTransform(document.querySelector(sheet).getScreenCTM());
    return [point.x, point.y];
}))"""


class Person:
    def __init__(self, context, link):
        self.page = page = context.new_page()
        self.complaints, self.requests = [], []
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: self.complaints.append(str(error)))
        page.on("console", self._note_breach)
        page.on("request", lambda request: self.requests.append(request.url))
        self._devtools = context.new_cdp_session(page)
        page.goto(link)
        page.locator('#link-state[data-state="live"]').wait_for(state="attached")
        self.strokes = page.locator("#strokes .stroke")
        self.tokens = page.locator("#typeset .token")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def on_screen(self, ink):
        """Millimetres on the paper as pixels in the window."""
        lists = [[list(map(float, point)) for point in points] for points in ink]
        return self.page.evaluate(_TO_SCREEN, ["#sheet", lists])

    def pointer(self, event, point, kind="mouse", force=0.5):
        """`event` is Pressed, Moved or Released."""
        held = event != "Released"
        details = {"type": f"mouse{event}", "x": point[0], "y": point[1], "pointerType": kind}
        details |= {"button": "left", "buttons": int(held), "clickCount": 1, "force": force * held}
        self._devtools.send("Input.dispatchMouseEvent", details)

    def draw(self, ink, kind="mouse", every=1):
        """Each event waits for a frame, so `every` leaves points out."""
        for points in self.on_screen(ink):
            self.pointer("Pressed", points[0], kind)
            for point in (*points[every:-1:every], points[-1]):
                self.pointer("Moved", point, kind)
            self.pointer("Released", points[-1], kind)

    def touch(self, event, *points, radius=8):
        """`event` is Start, Move or End; `points` are all that touch the screen after it."""
        touches = [
            {"x": x, "y": y, "id": at, "radiusX": radius, "radiusY": radius}
            for at, (x, y) in enumerate(points)
        ]
        details = {"type": f"touch{event}", "touchPoints": touches}
        self._devtools.send("Input.dispatchTouchEvent", details)

    def swipe(self, start, end, radius=8):
        self.touch("Start", start, radius=radius)
        self.touch("Move", end, radius=radius)
        self.touch("End")

    def _note_breach(self, message):
        if "Content Security Policy" in message.text:
            self.complaints.append(message.text)
