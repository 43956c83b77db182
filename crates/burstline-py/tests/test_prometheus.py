"""A real Prometheus on loopback, which gives at most 20,000 samples a query."""

import contextlib
import shutil
import socket
import subprocess
import time
import urllib.request

import burstline
import numpy as np
import pytest

MINUTES = 20 * 1440
END = int(time.time()) // 3600 * 3600 - 86_400
TIMES = END - 60 * np.arange(MINUTES, -1, -1)
AMOUNTS = {
    name: np.random.default_rng(seed).integers(mean * 0.5, mean * 1.5, MINUTES)
    for seed, (name, mean) in enumerate({"eth0": 6e8, "eth1": 3e7}.items())
}
MISSED = [500, 9000, 9001, 9002, 20_000, 25_000, 25_001]
ASK = {"query": "ifHCInOctets", "last": "20d", "to": END}

pytestmark = needs_prometheus = pytest.mark.skipif(
    not (shutil.which("prometheus") and shutil.which("promtool")),
    reason="Prometheus is missing; scripts/install-test-tools installs it",
)


def counters():
    return [
        f'ifHCInOctets{{ifName="{name}"}} {10**12 + total} {moment}\n'
        for name, amounts in AMOUNTS.items()
        for moment, total in np.delete(np.c_[TIMES, np.r_[0, amounts.cumsum()]], MISSED, axis=0)
    ]


def fill(folder, lines):
    (folder / "samples").write_text("".join(lines) + "# EOF\n")
    # The samples are read again for each block, so few blocks are much quicker.
    words = "promtool tsdb create-blocks-from --max-block-duration=500h openmetrics samples data"
    subprocess.run(words.split(), cwd=folder, capture_output=True, check=True)


def wait_until_ready(server, url):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 120
    while server.poll() is None and time.monotonic() < deadline:
        try:
            return opener.open(f"{url}/-/ready", timeout=5).close()
        except OSError:
            time.sleep(0.1)
    pytest.fail("Prometheus did not start")


@contextlib.contextmanager
def serving(folder, lines):
    """The address of a server that holds these lines of OpenMetrics."""
    fill(folder, lines)
    (folder / "empty.yml").write_text("")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    words = (
        f"prometheus --config.file=empty.yml --web.listen-address={address} "
        "--storage.tsdb.path=data --storage.tsdb.retention.time=1y --query.max-samples=20000"
    )
    with subprocess.Popen([*words.split(), "--log.level=error"], cwd=folder) as server:
        try:
            wait_until_ready(server, f"http://{address}")
            yield f"http://{address}"
        finally:
            server.kill()


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("prometheus"), counters()) as address:
        yield address


@pytest.mark.parametrize("name", AMOUNTS)
def test_twenty_days_come_whole_and_with_no_false_peak(url, name):
    # The samples of both ports come, so the pieces must shrink.
    found, truth = burstline.bin(url, column=name, **ASK), AMOUNTS[name]
    assert (found.start, found.slot, found.source.unit) == (TIMES[0], 60, "bytes")
    assert found.source.total == pytest.approx(truth.sum(), rel=1e-12)
    assert found.amounts.max() <= truth.max()
    beside_a_miss = [slot for missed in MISSED for slot in (missed - 1, missed)]
    assert np.array_equal(np.delete(found.amounts, beside_a_miss), np.delete(truth, beside_a_miss))


def test_the_command_sizes_each_port(url, command):
    rows = command(f"size --each {url} --query ifHCInOctets --last 30d --method replay")["rows"]
    assert [(row["name"], row["source"]["slots"]) for row in rows] == [
        (name, MINUTES) for name in AMOUNTS
    ]


@pytest.mark.parametrize(
    ("query", "words"), [("ifHCInOctets{ifName=}", "parse error"), ("absent", "no samples")]
)
def test_a_query_that_finds_nothing_says_why(url, query, words):
    with pytest.raises(burstline.InputError, match=words):
        burstline.bin(url, **{**ASK, "query": query})
