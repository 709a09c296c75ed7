import json

import pytest

from inkd.demo.alphabet import write_formula
from support.web import Socket, serving, stroke_message, tokens_of

INK = write_formula("1+2", (30, 40))


@pytest.fixture
def screen(kiosk):
    kiosk.ask("POST", "/api/pages/new")
    with Socket(kiosk) as socket:
        yield socket


def test_the_next_visitor_cannot_reach_the_earlier_page(kiosk, screen):
    earlier = screen.write(INK)
    path = f"/api/pages/{earlier}"
    reading = kiosk.get(path)
    kiosk.ask("POST", "/api/pages/new")
    screen.next("visitor")
    screen.heard.clear()

    assert kiosk.get("/api/pages") == {"pages": []}
    for tail in ("", "/ink", "/ink.svg", "/files/tex", "/files/original.xml"):
        assert kiosk.ask("GET", path + tail).status == 404
    erasure = {"type": "erased", "strokes": reading["written"]}
    assert kiosk.ask("POST", f"{path}/fixes", erasure).status == 404
    assert kiosk.ask("DELETE", f"{path}/fixes/1").status == 404
    for method, owners in (
        ("GET", "/api/search?q=1"),
        ("GET", "/api/status"),
        ("GET", "/api/link"),
        ("GET", f"/api/notebooks/{reading['notebook']}/files/tex"),
        ("PATCH", f"/api/notebooks/{reading['notebook']}"),
        ("POST", "/api/upload?name=a.xml"),
    ):
        assert kiosk.ask(method, owners).status == 403

    screen.send({"type": "watch", "page": earlier})
    fresh = screen.write(INK[:1], earlier)
    assert fresh != earlier
    assert len(kiosk.get(f"/api/pages/{fresh}/ink")["strokes"]) == 1
    kiosk.settle()
    screen.send({"type": "ping"})
    screen.next("pong")
    assert earlier not in json.dumps(screen.heard)
    assert len(kiosk.strokes()) > len(INK), "the owner's sync folder keeps every visit"


def test_a_visitors_fix_holds_and_teaches_nothing(kiosk, screen):
    page = screen.write(INK)
    kiosk.call_it_math(page)
    strokes = tokens_of(kiosk.get(f"/api/pages/{page}"))[0]["strokes"]
    kiosk.ask(
        "POST", f"/api/pages/{page}/fixes", {"type": "token", "strokes": strokes, "text": "q"}
    )
    assert tokens_of(kiosk.get(f"/api/pages/{page}"))[0]["text"] == "q"
    assert kiosk.lessons() == []


def test_the_tablets_button_brings_the_next_visitor(kiosk, screen):
    kiosk.write(INK)
    earlier = screen.next("ink")["page"]
    kiosk.tablet.press_page_button()
    screen.next("visitor")
    kiosk.write(INK[:1])
    assert screen.next("ink")["page"] != earlier
    assert kiosk.ask("GET", f"/api/pages/{earlier}").status == 404


def test_idleness_ends_a_visit_and_so_does_a_restart(tmp_path):
    with serving(tmp_path) as daemon:
        with Socket(daemon) as owner:
            earlier = owner.write(INK[:1])
        daemon.stop()
        daemon.config.write_text("[web]\nkiosk = true\nkiosk_idle_seconds = 1\n")
        with Socket(daemon.start().listening()) as screen:
            assert screen.hello["page"] is None
            screen.send(stroke_message(INK[0]))
            page = screen.next("ink")["page"]
            assert page != earlier
            screen.next("visitor")
            assert daemon.get("/api/pages") == {"pages": []}
