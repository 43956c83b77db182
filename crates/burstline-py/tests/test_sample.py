"""Polls with a sample, from Python and in a browser."""

import math

import burstline
import pytest
from test_commands import assert_typed

HOSTILE_FILE = "<img src=x onerror=window.ran=1>.pcap"


@pytest.fixture
def polls(bursts, desk):
    """A week of polls that peak each noon, and beside them a capture of the same link."""
    rate = lambda poll: 2.2 - math.cos(2 * math.pi * poll / 288) + 0.2 * math.sin(poll**2)
    rows = [f"{1_700_006_400 + 300 * poll},{rate(poll):.4f}\n" for poll in range(2016)]
    (desk / "polls.csv").write_text("time,Out (Mbit/s)\n" + "".join(rows))
    burstline.generate(bursts, duration="40s", output="busy.pcap")
    return "polls.csv"


@pytest.mark.parametrize(
    ("name", "line", "keywords"),
    [
        ("size", "--delay 50ms --sample-slot 10ms", {"delay": "50ms", "sample_slot": 0.01}),
        ("forecast", "--capacity 9Mbps --growth 0.3", {"capacity": "9Mbps", "growth": 0.3}),
        (
            "overflow",
            "--capacity 6Mbps --delay 20ms,50ms --target 1%",
            {"capacity": "6Mbps", "delay": [0.02, 0.05], "target": 0.01},
        ),
    ],
)
def test_a_function_a_study_and_the_command_agree(name, line, keywords, polls, command):
    found = getattr(burstline, name)(polls, sample="busy.pcap", **keywords)
    assert found.to_dict() == command(f"{name} {polls} --sample busy.pcap {line}")
    assert found == getattr(burstline.study(polls), name)(sample="busy.pcap", **keywords)
    assert 0 < found.safe_utilization < 1
    assert_typed(found, type(found))


def test_a_sample_may_be_several_sources_of_any_kind(polls):
    binned = burstline.bin("busy.pcap", slot="10ms")
    found = burstline.size(polls, sample=["busy.pcap", binned], delay="50ms")
    assert found.sample.duration == pytest.approx(80, rel=0.01)
    with pytest.raises(burstline.InputError, match="each="):
        burstline.size(polls, sample=binned, each=True)


def test_the_page(browser, polls, desk):
    (desk / "busy.pcap").rename(desk / HOSTILE_FILE)
    burstline.size(polls, sample=HOSTILE_FILE, link_rates=["5Mbps", "10Mbps"], report="sample.html")
    texts = [HOSTILE_FILE, "How full may the link run?", "Alert at", "for a short sample"]
    assert (
        browser.faults(desk / "sample.html", texts, ["against its load", "around the peak"]) == []
    )
