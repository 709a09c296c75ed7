import socket
import ssl
import subprocess
from urllib.parse import urlsplit

import pytest

from benchmarks.rig import until
from inkd.demo.alphabet import write_formula
from inkd.errors import InkdError
from inkd.service.settings import load_settings
from inkd.service.web_settings import WebSettings
from inkd.web import limits
from inkd.web.access import TOKEN_FILE, Access
from support.web import Served

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec_WebSocket_Version": "13",
    "Sec_WebSocket_Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}
PATHS = ("/", "/static/js/main.js", "/api/pages", "/api/events", "/healthz", "/metrics", "/nothing")
PUBLIC = "ink.example"


@pytest.fixture(scope="module")
def guarded(tmp_path_factory, need):
    """With a token and TLS, on a port that was busy at first."""
    folder = tmp_path_factory.mktemp("guarded")
    key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem"
    names = "-subj /CN=inkd -addext subjectAltName=IP:127.0.0.1"
    words = f"req -x509 {key} {names} -out certificate.pem".split()
    subprocess.run([need("openssl"), *words], cwd=folder, check=True, capture_output=True)
    squatter = socket.create_server(("127.0.0.1", 0))
    port = squatter.getsockname()[1]
    settings = (
        f'[web]\nurl = "https://{PUBLIC}:{port}"\ncertificate = "certificate.pem"\nkey = "key.pem"'
    )
    with Served(folder, settings, f"127.0.0.1:{port}") as daemon:
        daemon.tls = ssl.create_default_context(cafile=folder / "certificate.pem")
        with squatter:
            daemon.start().write(write_formula("1", (30, 40)))
            daemon.while_busy = until(lambda: daemon.fault("web"), "the fault"), daemon.stored()
        yield daemon.listening()


def test_a_busy_port_stops_no_capture_and_is_taken_once_free(guarded):
    fault, stored = guarded.while_busy
    assert f"cannot listen on 127.0.0.1:{guarded.port}: Address already in use" in fault
    assert stored
    assert not guarded.fault("web")
    assert [one["kind"] for one in guarded.status()["devices"]].count("web") == 1


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Host": "other.example@localhost"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site", "Sec_Fetch_Dest": "image"},
        {"X_Forwarded_For": "192.0.2.1"},
    ],
    ids=str,
)
def test_strangers_are_refused_everywhere(served, headers):
    assert {served.ask("GET", path, **headers).status for path in PATHS} == {403}
    assert served.ask("GET", "/api/events", **UPGRADE, **headers).status == 403
    assert served.ask("POST", "/api/pages/new", **headers).status == 403


def test_loopback_needs_no_token_under_any_of_its_names(served):
    assert served.token is None
    for host in ("localhost:9000", "127.0.0.1", "[::1]:8765"):
        assert served.ask("GET", "/", Host=host, Origin=f"http://{host}").status == 200


def test_every_answer_has_the_strict_policy(served):
    for path in ("/", "/static/js/main.js", "/api/pages", "/nothing"):
        policy = served.ask("GET", path).headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert "unsafe" not in policy


def test_no_file_outside_the_page_is_served(served):
    for path in ("/static/../server.py", "/static/%2e%2e/server.py", "/static/", "/fonts/x.otf"):
        assert served.ask("GET", path).status in (403, 404)


def test_nothing_opens_without_the_token(guarded):
    assert {guarded.ask("GET", path).status for path in PATHS} == {401}
    assert guarded.ask("GET", "/api/events", **UPGRADE).status == 401
    for wrong in ("", guarded.token[:-1], "%C3%A9"):
        assert guarded.ask("GET", f"/api/pages?token={wrong}").status == 401


def test_the_link_leaves_a_cookie_and_scripts_send_a_header(guarded):
    assert urlsplit(guarded.link).hostname == PUBLIC
    answer = guarded.ask("GET", f"/?token={guarded.token}", Host=PUBLIC)
    assert (answer.status, answer.headers["Location"]) == (303, "/")
    cookie, *flags = answer.headers["Set-Cookie"].split("; ")
    assert {"HttpOnly", "Secure", "SameSite=Lax"} <= set(flags)
    assert guarded.ask("GET", "/api/link", Cookie=cookie).json["link"] == guarded.link
    assert guarded.ask("GET", "/", Cookie=cookie, Origin="https://other.example").status == 403
    assert (
        "<svg" in guarded.ask("GET", "/api/link.svg", Authorization=f"Bearer {guarded.token}").text
    )


def test_a_flood_is_slowed_without_locking_the_owner_out(guarded):
    with guarded.connection() as link:
        for _ in range(100 * limits.REQUESTS.burst):
            link.request("GET", "/healthz")
            answer = link.getresponse()
            if b"requests a second" in answer.read():
                break
    assert (answer.status, answer.headers["Retry-After"]) == (429, "1")
    assert guarded.ask("GET", f"/api/pages?token={guarded.token}").status == 200


def test_the_log_shows_the_token_once(guarded):
    assert guarded.ask("GET", f"/?token={guarded.token}", Content_Length="many").status == 400
    assert guarded.log.read_text().count(guarded.token) == 1


@pytest.mark.parametrize("listen", ["0.0.0.0:80", "[::]:80", "192.0.2.1:80", "desk.local:80"])
def test_any_other_address_gets_a_private_and_lasting_token(tmp_path, listen):
    token = Access(WebSettings(listen=listen), tmp_path).token
    assert len(token) >= 22
    assert Access(WebSettings(listen=listen), tmp_path).token == token
    assert (tmp_path / TOKEN_FILE).stat().st_mode & 0o777 == 0o600
    (tmp_path / TOKEN_FILE).write_text("short")
    with pytest.raises(InkdError, match="delete it"):
        Access(WebSettings(listen=listen), tmp_path)


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ('listen = "8765"', "HOST:PORT"),
        ('listen = "localhost:99999"', "HOST:PORT"),
        ('key = "key.pem"', "needs its `certificate`"),
        ('url = "ink.example"', "must be like"),
        ('url = "https://ink.example/below"', "must be like"),
    ],
)
def test_bad_settings_are_explained(tmp_path, line, complaint):
    (tmp_path / "inkd.toml").write_text(f"[web]\n{line}")
    with pytest.raises(InkdError, match=complaint):
        load_settings(tmp_path / "inkd.toml")
