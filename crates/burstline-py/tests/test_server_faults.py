"""Servers that fail, redirect or want a secret, played by a mock on loopback."""

import base64
import gzip
import http.server
import json
import re
import shutil
import ssl
import subprocess
import threading
import urllib.parse
from pathlib import Path

import burstline
import pytest
from conftest import COMMAND

END = 1_735_776_000
ASK = {"query": "ifHCInOctets", "last": "1d", "to": END}
ARGUMENTS = ["--query", "ifHCInOctets", "--last", "1d", "--to", str(END)]
SECRET = "s3cr3t-w0rd"


def samples(end, length, **more):
    """An answer with two ports, whose counters rise by 600 and 1200 bytes a minute."""
    times = range(-(-(end - length) // 60) * 60, end + 1, 60)
    result = [
        {
            "metric": {"__name__": "ifHCInOctets", "ifName": f"eth{port}"},
            "values": [[time, str(10 * port * time)] for time in times],
        }
        for port in (1, 2)
    ]
    return {"status": "success", "data": {"resultType": "matrix", "result": result}, **more}


def failure(kind, words):
    return {"status": "error", "errorType": kind, "error": words}


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        asked = dict(urllib.parse.parse_qsl(urllib.parse.urlsplit(self.path).query))
        self.end, self.length = int(asked["time"]), int(re.search(r"(\d+)s]", asked["query"])[1])
        self.asked = asked
        self.login = self.headers["Authorization"]
        self.server.logins.append(self.login)
        reply = self.server.play(self) or (200, samples(self.end, self.length), {})
        status, body, headers = reply
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        """The tests keep their own record."""


@pytest.fixture
def serve(monkeypatch):
    """Starts a mock. `play` gives a status, a body and headers, or nothing for the usual answer."""
    for name in ("TOKEN", "USER", "PASSWORD"):
        monkeypatch.delenv(f"BURSTLINE_{name}", raising=False)
    servers = []

    def start(play=lambda _: None, tls=None):
        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        server.play, server.logins = play, []
        # A client that gives up breaks the pipe, as some tests intend.
        server.handle_error = lambda *_: None
        server.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        servers.append(server)
        return server

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


def day(url, **more):
    return burstline.bin(url, column="eth1", **ASK, **more)


def assert_whole(found):
    assert list(found.amounts) == [600] * 1440


def test_all_the_series_come_from_one_request(serve):
    server = serve()
    rows = burstline.size(server.url, each=True, method="replay", **ASK).rows
    assert [(row.name, row.mean_rate) for row in rows] == [("eth1", 10), ("eth2", 20)]
    with pytest.raises(burstline.InputError) as refusal:
        burstline.bin(server.url, **ASK)
    assert refusal.value.choices == [row.source.column for row in rows]
    assert server.logins == [None, None]


def test_pieces_shrink_until_the_server_takes_them(serve):
    excess = (422, failure("execution", "query processing would load too many samples"), {})
    found = day(serve(lambda request: request.length > 7200 and excess).url)
    assert_whole(found)
    assert not found.warnings
    server = serve(lambda _: excess)
    with pytest.raises(burstline.InputError, match=r"too many samples.*match fewer series"):
        day(server.url)
    assert len(server.logins) < 20


@pytest.mark.parametrize(
    "fault",
    [
        (503, b"<html>busy", {"Retry-After": 0}),
        (429, b"slow down", {"Retry-After": 0}),
        (200, json.dumps(samples(END, 600)).encode()[:-30], {}),
        (200, samples(END, 600), {"Content-Length": 10**6}),
        (
            200,
            gzip.compress(json.dumps(samples(END, 600)).encode())[:-9],
            {"Content-Encoding": "gzip"},
        ),
    ],
    ids=["busy", "throttled", "cut json", "cut body", "cut gzip"],
)
def test_a_passing_fault_is_tried_again_but_not_for_ever(serve, fault):
    assert_whole(day(serve(lambda request: len(request.server.logins) == 1 and fault).url))
    server = serve(lambda _: fault)
    with pytest.raises(OSError, match="failed 3 times"):
        day(server.url)
    assert len(server.logins) == 3


def test_a_silent_server_times_out(serve):
    over = threading.Event()
    server = serve(lambda _: over.wait(60) and None)
    with pytest.raises(OSError, match="took over 200 ms"):
        day(server.url, timeout="200ms")
    over.set()


def test_a_piece_that_fails_leaves_no_answer(serve):
    broken = (422, failure("execution", "block 7 is corrupt"), {})
    server = serve(lambda request: request.end == END and broken)
    with pytest.raises(burstline.InputError, match="block 7 is corrupt"):
        burstline.size(server.url, each=True, **{**ASK, "last": "10d"})
    assert len(server.logins) == 2


@pytest.mark.parametrize(
    ("answer", "code", "words"),
    [
        (samples(END, 86_400, warnings=["store 2 is down"]), "truncated", "store 2 is down"),
        (samples(END, 86_400, isPartial=True), "truncated", "partial"),
        (samples(END, 43_200), "gaps", "50 %"),
    ],
    ids=["warned", "partial", "short"],
)
def test_an_answer_that_may_not_be_whole_says_so(serve, answer, code, words):
    (warning,) = day(serve(lambda _: (200, answer, {})).url).warnings
    assert warning.code == code and words in warning.message


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"last": "1d"}, "which series"),
        ({"query": "up"}, "stretch of time"),
        ({"query": "rate(up[5m])", "last": "1d"}, "bare selector"),
        ({"query": "up", "from_": "10min"}, "a date"),
        ({"query": "up", "from_": END, "last": "1d"}, "one of them"),
        ({**ASK, "token_file": "absent"}, "no such file"),
        ({**ASK, "tenant": "two words"}, "tenant's ID"),
    ],
)
def test_a_wrong_question_is_never_sent(serve, options, words):
    server = serve()
    with pytest.raises(burstline.InputError, match=words):
        burstline.bin(server.url, **options)
    assert not server.logins


@pytest.mark.parametrize(
    "option", [{"query": "up"}, {"last": "1d"}, {"tenant": "a"}, {"allow_http": True}]
)
def test_a_file_takes_no_option_of_a_server(option):
    with pytest.raises(burstline.InputError, match="a server"):
        burstline.bin(b"3\n1\n2\n", **option)


def test_a_secret_comes_from_a_file_the_url_or_the_environment(serve, monkeypatch):
    server, basic = serve(), "Basic " + base64.b64encode(f"me:{SECRET}".encode()).decode()
    Path("secret").write_text(f"{SECRET}\r\n")
    day(server.url, token_file="secret")
    day(server.url.replace("//", "//me@"), password_file=Path("secret"))
    day(server.url.replace("//", f"//me:{SECRET.replace('-', '%2D')}@"))
    monkeypatch.setenv("BURSTLINE_USER", "me")
    monkeypatch.setenv("BURSTLINE_PASSWORD", SECRET)
    day(server.url)
    monkeypatch.setenv("BURSTLINE_TOKEN", "other")
    day(server.url)
    assert server.logins == [f"Bearer {SECRET}", basic, basic, basic, "Bearer other"]


def test_mimir_is_told_the_tenant(serve):
    def mimir(request):
        return request.headers["X-Scope-OrgID"] != "core|edge" and (401, b"no org id\n", {})

    server = serve(mimir)
    assert_whole(day(server.url, tenant="core|edge"))
    with pytest.raises(burstline.InputError, match="tenant="):
        day(server.url)


def test_thanos_fails_rather_than_leave_out_a_store(serve):
    def thanos(request):
        if request.asked.get("partial_response") == "false":
            return 422, failure("execution", "rpc error: code = Aborted desc = store is down"), {}
        return 200, samples(END, 600), {}

    with pytest.raises(OSError, match=r"store is down.*try again later"):
        day(serve(thanos).url)


def test_thanos_gives_each_part_of_its_history_as_finely_as_it_keeps_it(serve):
    """The last two hours are raw, and four before them are means of five minutes."""
    ages = {0: 2 * 3600, 300: 6 * 3600, 3600: 86_400}

    def thanos(request):
        window = int(request.asked["max_source_resolution"].removesuffix("s"))
        times = range(END - ages[window], request.end + 1, window or 60)
        values = [[time, str(10 * (time - window / 2))] for time in times]
        result = [{"metric": {"__name__": "ifHCInOctets", "ifName": "eth1"}, "values": values}]
        return 200, {"status": "success", "data": {"resultType": "matrix", "result": result}}, {}

    server = serve(thanos)
    found = day(server.url, slot="2h")
    assert len(server.logins) == 3
    assert list(found.amounts[:12]) == pytest.approx([10 * 7200] * 12)


def test_a_server_that_refuses_what_prometheus_lacks_is_asked_without_it(serve):
    def strict(request):
        unknown = sorted(request.asked.keys() - {"query", "time"})
        return unknown and (400, f"unknown parameters {unknown}".encode(), {})

    assert_whole(day(serve(strict).url))


def test_a_secret_is_never_shown(serve):
    def echo(request):
        return 401, f"no entry for {request.login}, which is {SECRET}".encode(), {}

    shown = []
    for server in (serve(), serve(echo)):
        url = server.url.replace("//", f"//me:{SECRET}@")
        for more in ("--each --json", "--column eth1 --report page.html --details", "--column x"):
            words = [COMMAND, "size", url, *ARGUMENTS, "--method", "replay", *more.split()]
            done = subprocess.run(words, capture_output=True, text=True, check=False)
            shown.append(done.stdout + done.stderr)
        try:
            burstline.size(url, column="eth1", method="replay", report="python.html", **ASK)
        except burstline.InputError as error:
            shown.append(f"{error!r} {error.place}")
    shown += [Path(page).read_text() for page in ("page.html", "python.html")]
    assert sum("denies access" in text for text in shown) == 4
    login = server.logins[0].split()[1]
    assert not [text for text in shown if SECRET in text or login in text]


def test_a_page_names_no_server_user_tenant_or_folder(serve, desk):
    (desk / "secret").write_text(SECRET)
    url = serve().url.replace("//", "//annabel@")
    given = {"column": "eth1", "method": "replay", "tenant": "blue-team"}
    given |= {"password_file": desk / "secret", "report": desk / "page.html"}
    burstline.size(url, **ASK, **given)
    by_python = (desk / "page.html").read_text()
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in given.items()]
    subprocess.run([COMMAND, "size", url, *ARGUMENTS, *flags], capture_output=True, check=True)
    for page in (by_python, (desk / "page.html").read_text()):
        assert "SERVER" in page
        assert not [it for it in ("127.0.0.1", "annabel", "blue-team", desk.name) if it in page]


def test_a_redirect_is_followed_only_within_the_server(serve, monkeypatch):
    monkeypatch.setenv("BURSTLINE_TOKEN", SECRET)

    def move(request):
        return request.path.startswith("/api") and (302, b"", {"Location": f"/new{request.path}"})

    server, other = serve(move), serve()
    assert_whole(day(server.url))
    assert server.logins == [f"Bearer {SECRET}"] * 2
    with pytest.raises(burstline.InputError, match="another server"):
        day(serve(lambda request: (307, b"", {"Location": other.url + request.path})).url)
    assert not other.logins


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is missing")
def test_tls_trusts_only_a_known_certificate(serve, monkeypatch):
    make = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 "
        "-keyout key.pem -out cert.pem -subj /CN=mock -addext subjectAltName=IP:127.0.0.1 "
        "-addext basicConstraints=critical,CA:FALSE"
    )
    subprocess.run(make.split(), capture_output=True, check=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("cert.pem", "key.pem")
    server = serve(tls=tls)
    with pytest.raises(burstline.InputError, match="no secure connection"):
        day(server.url)
    monkeypatch.setenv("SSL_CERT_FILE", "cert.pem")
    assert_whole(day(server.url))
