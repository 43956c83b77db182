"""Microbursts and classes from Python, and the page of `microbursts` in a browser."""

import shutil
import subprocess

import burstline
import pytest

PORT = {"capacity": "100Mbps", "buffer": "128kB"}
HOSTILE_FILE = "<img src=x onerror=window.ran=1>&amp;'" + "w" * 90 + ".pcap"


@pytest.fixture
def capture(root):
    return shutil.copy(root / "samples/synthetic-port.pcap.gz", "port.gz")


def test_microbursts_are_those_of_the_command(capture, command):
    found = burstline.microbursts(capture, top=3, **PORT)
    line = "microbursts port.gz --capacity 100Mbps --buffer 128kB --top 3"
    assert found.to_dict() == command(line)
    assert found.bursts[0].flows[0].src == "192.0.2.9"
    assert len(found.to_frame()) == len(found.to_csv().splitlines()) - 1 == 3


def test_a_study_keeps_its_packets(capture):
    peak = burstline.microbursts(capture, dscp="CS1", **PORT).peak_queue
    study = burstline.study(capture, dscp=8)
    found = study.size(capacity="100Mbps", measure="loss", target=0, method="packets")
    assert (found.buffer, found.packets.dropped_packets) == (pytest.approx(peak), 0)


def test_a_row_for_each_class(capture):
    links = burstline.size(capture, each=True, by="port", method="packets")
    assert [row.name for row in links.rows] == ["port 443", "port 873", "port 5004"]
    with pytest.raises(burstline.InputError, match="each=True"):
        burstline.size(capture, by="port")


@pytest.mark.skipif(not shutil.which("tshark"), reason="no tshark on the PATH")
@pytest.mark.parametrize("reading", [{}, {"src": "192.0.2.0/24", "dscp": 8, "port": 873}])
def test_wireshark_finds_the_packets_of_a_burst(capture, reading):
    burst = burstline.microbursts(capture, **PORT, **reading).bursts[0]
    words = ["tshark", "-n", "-r", capture, "-Y", burst.filter, "-T", "fields", "-e", "frame.len"]
    lengths = subprocess.run(words, capture_output=True, check=True).stdout.split()
    assert (len(lengths), sum(map(int, lengths))) == (burst.packets, burst.amount)


def test_the_page(browser, capture, desk):
    shutil.copy(capture, HOSTILE_FILE)
    found = burstline.microbursts(HOSTILE_FILE, report="bursts.html", **PORT)
    texts = [HOSTILE_FILE, "192.0.2.9:41000", found.bursts[-1].filter]
    charts = ["The queue over time", "The queue in burst 1"]
    assert browser.faults(desk / "bursts.html", texts, charts) == []


def test_the_page_of_a_port_that_drops_nothing(browser, capture, desk):
    burstline.microbursts(capture, capacity="10Gbps", delay="1ms", report="quiet.html")
    assert browser.faults(desk / "quiet.html", ["microburst"], ["The queue over time"]) == []
