import json
import socket
from urllib.parse import quote

import pytest
from prometheus_client.parser import text_string_to_metric_families

from benchmarks.rig import PATIENCE_SECONDS
from inkd.demo.alphabet import write_formula
from inkd.formats import inkml, parse_pages
from inkd.web.routes.downloads import MEDIA_TYPES
from support.pages import formula_page
from support.web import Socket, tokens_of


@pytest.fixture
def page(served, request):
    return served.upload_formula("x+1=2", request.node.originalname)


def fix(served, page, **fields):
    return served.ask("POST", f"/api/pages/{page['id']}/fixes", fields)


def first_token(served, page):
    return tokens_of(served.get(f"/api/pages/{page['id']}"))[0]


def test_an_upload_is_listed_read_and_synced(served, page):
    listed = {one["id"]: one for one in served.get("/api/pages")["pages"]}
    assert listed[page["id"]]["notebook"] == "test_an_upload_is_listed_read_and_synced"
    reading = served.get(f"/api/pages/{page['id']}")
    ink = served.get(f"/api/pages/{page['id']}/ink")["strokes"]
    assert [stroke["id"] for stroke in ink] == reading["written"]
    assert len(ink) == page["new_strokes"] == len(write_formula("x+1=2"))
    assert reading["latex"].strip() in served.synced(page["id"])


def test_a_fix_is_synced_and_learnt_outlasts_ink_and_rebuild_and_is_undone(served, page):
    answer = fix(
        served, page, type="token", strokes=first_token(served, page)["strokes"], text=r"\aleph"
    )
    assert answer.status == 201
    assert served.lessons().count(r"\aleph") == 1
    with Socket(served) as browser:
        browser.write(write_formula("y=3", (30, 120)), page["id"])
    assert served.command("rebuild").returncode == 0
    assert r"\aleph" in served.synced(page["id"])

    path = f"/api/pages/{page['id']}/fixes/{answer.json['number']}"
    assert served.ask("DELETE", path).status == 200
    assert r"\aleph" not in served.lessons()
    assert r"\aleph" not in served.synced(page["id"])
    assert served.ask("DELETE", path).status == 404


@pytest.mark.parametrize(
    "text", [r"\input{/etc/hostname}", r"\write18{id}", "^^5cinput x", r"\csname input\endcsname"]
)
def test_latex_that_could_read_or_run_is_refused(served, page, text):
    answer = fix(
        served, page, type="token", strokes=first_token(served, page)["strokes"], text=text
    )
    assert answer.status == 422
    assert "not LaTeX that inkd allows" in answer.json["error"]


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"{", 400),
        (b"\xff", 400),
        (b"[" * 100_000, 400),
        (b'{"type": "ended"}', 400),
        (b'{"type": "erased", "strokes": ["nothing"]}', 422),
        (b'{"type": "mark", "mark": "nothing"}', 422),
        (b" " * 600_000, 413),
    ],
    ids=range(7),
)
def test_a_bad_fix_is_refused_in_words(served, page, body, status):
    answer = served.ask("POST", f"/api/pages/{page['id']}/fixes", body)
    assert (answer.status, list(answer.json)) == (status, ["error"])


def test_renaming_moves_the_files_and_takes_no_path(served, page):
    path, name = f"/api/pages/{page['id']}", "Übung 1"
    assert served.ask("PATCH", path, {"name": "../../up"}).status == 422
    assert served.ask("PATCH", path, {"name": name}).json["name"] == name
    assert served.ask("PATCH", f"/api/notebooks/{page['notebook']}", {"name": "Α β"}).status == 200
    served.settle()
    assert (served.sync / "Α β" / f"{name}.tex").exists()
    assert quote(name) in served.ask("GET", f"{path}/files/tex").headers["Content-Disposition"]
    assert r"\begin{document}" in served.ask("GET", f"/api/notebooks/{quote('Α β')}/files/tex").text


def test_search_finds_a_fixed_symbol(served, page):
    fix(served, page, type="token", strokes=first_token(served, page)["strokes"], text=r"\wp")
    served.settle()
    hits = served.get(f"/api/search?q={quote(chr(92))}wp")["hits"]
    assert page["id"] in [hit["page"]["id"] for hit in hits]
    assert served.get("/api/search?q=%22%27%29+OR+1%00")["hits"] == []


def test_every_format_downloads(served, page, need):
    need("pdflatex")
    path = f"/api/pages/{page['id']}/files"
    files = {suffix: served.ask("GET", f"{path}/{suffix}") for suffix in MEDIA_TYPES}
    assert {answer.status for answer in files.values()} == {200}
    assert files["pdf"].body.startswith(b"%PDF")
    for suffix in ("original.xml", "corrected.xml", "inkml", "svg"):
        assert len(parse_pages(files[suffix].body, suffix).pages[0].strokes) == page["new_strokes"]
    assert served.ask("GET", f"{path}/..%2F..%2Fjournal.sqlite").status == 404


def test_recognise_reads_bare_strokes_and_files_and_keeps_nothing(served):
    before, sheet = served.get("/api/pages"), formula_page("1+2")
    bare = {"strokes": [stroke.points.tolist() for stroke in sheet.strokes]}
    for body in (bare, inkml.write(sheet).encode()):
        assert (
            served.ask("POST", "/api/recognise?as=math", body)
            .json["pages"][0]["latex"]
            .replace(" ", "")
            == "1+2"
        )
    assert served.get("/api/pages") == before
    assert served.ask("POST", "/api/recognise?as=music", bare).status == 400
    assert served.ask("POST", "/api/recognise", {"strokes": [[]]}).status == 422


def test_an_upload_may_be_a_form_and_its_name_is_no_path(served):
    head = '--edge\r\nContent-Disposition: form-data; name="f"; filename="../../form.inkml"\r\n\r\n'
    body = f"{head}{inkml.write(formula_page('7-4'))}\r\n--edge--\r\n".encode()
    form = "multipart/form-data; boundary=edge"
    assert (
        served.ask("POST", "/api/upload", body, Content_Type=form).json["pages"][0]["notebook"]
        == "form"
    )
    assert served.ask("POST", "/api/upload", b"no form", Content_Type=form).status == 400


def test_bad_uploads_are_refused_with_name_and_cause(served):
    answer = served.ask("POST", "/api/upload?name=photo.jpg", b"\xff\xd8\xff")
    assert answer.status == 422
    assert answer.json["error"].startswith("photo.jpg: ")
    answer = served.ask("POST", "/api/upload?name=big.xml", Content_Length=str(10**9))
    assert (answer.status, "64,000,000" in answer.json["error"]) == (413, True)


def test_server_sent_events_follow_the_tablet(served):
    with socket.create_connection(("127.0.0.1", served.port), PATIENCE_SECONDS) as link:
        link.sendall(b"GET /api/events HTTP/1.0\r\nHost: localhost\r\n\r\n")
        events = (json.loads(line[6:]) for line in link.makefile() if line.startswith("data: "))
        assert next(events)["type"] == "hello"
        served.settle()
        served.tablet.write(write_formula("8", (30, 40)), fast=False)
        pen, ink, read = (
            next(event for event in events if event["type"] == kind)
            for kind in ("pen", "ink", "read")
        )
    assert pen["device"] == ink["device"] == "calcomp"
    assert pen["points"][0] == ink["strokes"][0]["points"][0]
    assert read["page"] == ink["page"]


def test_metrics_and_health_show_a_failing_sync_folder(served):
    def metrics():
        families = text_string_to_metric_families(served.ask("GET", "/metrics").text)
        return {(s.name, *s.labels.values()): s.value for f in families for s in f.samples}

    served.settle()
    before = metrics()
    assert served.get("/healthz") == {"ok": True, "faults": {}}
    with served.sync_folder_broken(), Socket(served) as browser:
        browser.write([[(10, 10), (20, 20)]])
        while "sync" not in browser.next("status")["faults"]:
            pass
        assert served.ask("GET", "/healthz").status == 503
        after = metrics()
    served.settle()
    for counter in (("inkd_strokes_total", "whiteboard"), ("inkd_store_seconds_count",)):
        assert after[counter] == before[counter] + 1
    assert after["inkd_errors_total", "sync"] > before["inkd_errors_total", "sync"]
    assert after["inkd_device_state", "whiteboard", "ready"] == 1
    assert after["inkd_journal_bytes",] > 0
