"""The forecast of one link, from Python and on its page."""

import math
import random

import burstline
import pytest
from test_commands import assert_typed

HOSTILE = "<img src=x onerror=window.ran=1>&amp;'.csv"


def write_polls(path, weeks=30):
    """Hourly rates that grow by 50 % a year, with a holiday and a step."""
    draw, rows = random.Random(1), ["time,rate"]
    for hour in range(168 * weeks):
        week, cycle = hour // 168, 0.6 + 0.35 * math.sin(hour * math.tau / 24)
        level = 4e8 * 1.5 ** (hour / 8766) * (0.5 if week == 7 else 1.3 if week >= 16 else 1)
        rows.append(f"{1_736_121_600 + 3600 * hour},{level * cycle * draw.gauss(1, 0.06):.0f}")
    path.write_text("\n".join(rows) + "\n")


def test_a_function_a_study_and_the_command_agree(command, desk):
    write_polls(desk / "polls.csv")
    asked = {"capacity": "1Gbps", "limit": 0.8, "lead_time": "60d", "ahead": "2y"}
    found = burstline.forecast("polls.csv", unit="bit/s", **asked)
    flags = "--capacity 1Gbps --limit 80% --lead-time 60d --ahead 2y"
    assert found.to_dict() == command(f"forecast polls.csv --unit bit/s {flags}")
    assert found == burstline.study("polls.csv", unit="bit/s").forecast(**asked)
    assert_typed(found, type(found))
    assert found.growth.low < 0.5 < found.growth.high
    assert len(found.to_frame()) == 30 + 105


def test_the_page_of_one_link(browser, desk):
    write_polls(desk / HOSTILE)
    asked = {"capacity": "1Gbps", "limit": 0.8, "lead_time": "60d", "link_rates": "2.5Gbps"}
    burstline.forecast(HOSTILE, unit="bit/s", report="link.html", **asked)
    texts = [HOSTILE, "Order 2.5 Gbit/s by 2025-", "2025-04-28"]
    assert browser.faults(desk / "link.html", texts, ["Weekly need"]) == []


def test_size_forecast_and_network_have_one_goal_for_polls(desk):
    write_polls(desk / "polls.csv", weeks=4)
    (desk / "links.csv").write_text("source,target\nA,B\n")
    polls = (desk / "polls.csv").read_text()
    (desk / "demands.csv").write_text(polls.replace("time,rate", "time,A>B (bit/s)"))
    size = burstline.size("polls.csv", unit="bit/s")
    forecast = burstline.forecast("polls.csv", unit="bit/s")
    network = burstline.network("links.csv", "demands.csv", failures="none")
    for found in (size, forecast, network):
        assert (found.target, found.measure) == (0.01, "congestion")

    rates = sorted(float(row.split(",")[1]) for row in polls.splitlines()[1:])
    link = network.links[0]
    assert link.replay == pytest.approx(rates[-7], rel=1e-3)
    assert link.recommended / link.replay == pytest.approx(1 + size.margin.total, rel=1e-6)
    assert rates[-7] < size.recommended < 1.5 * rates[-1]
    # A target that was chosen holds, even where it equals the default for finer data.
    assert burstline.size("polls.csv", unit="bit/s", target=1e-3).target == 1e-3


def test_two_unlike_weeks_do_not_ask_for_twice_the_peak():
    draw = random.Random(1)
    rates = [level * draw.uniform(0.5, 1) for level in (2e8, 1e9) for _ in range(2016)]
    found = burstline.size(rates, slot="5min", as_="rates", unit="bit/s", method="replay")
    assert max(rates) < found.recommended < 2 * max(rates)
