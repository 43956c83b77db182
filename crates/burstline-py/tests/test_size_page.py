"""The page of `size`, in a browser."""

import random

import burstline

HOSTILE_FILE = "<img src=x onerror=window.ran=1>&amp;'" + "w" * 90 + ".csv"
HOSTILE_COLUMN = "</dd></svg><script>window.ran=1</script>"
HOSTILE_UNIT = "<b>x</b>"
CHARTS = [
    "against buffer",
    "Capacity against delay",
    "Multiplexing gain",
    "Q-Q plot",
    "Autocovariance",
    "Log-scale diagram",
    "around the peak",
]


def test_each_check_can_fail(browser, desk):
    page = desk / "faulty.html"
    page.write_text('<img src="x" onerror="window.ran=1"><div style="width:2000px">NaN</div>')
    assert not any(browser.checks(page, "phone", ["absent"], CHARTS).values())


def test_the_page_of_a_trace(browser, desk):
    draw = random.Random(1)
    level = 0.0
    rows = [f"time,{HOSTILE_COLUMN}"]
    for slot in range(4032):
        level = 0.7 * level + draw.expovariate(1)
        busy = 108 <= slot % 288 < 204
        rows.append(f"{1_700_006_400 + 300 * slot},{1e8 * (level + 8 * busy):.0f}")
    (desk / HOSTILE_FILE).write_text("\n".join(rows) + "\n")
    burstline.size(HOSTILE_FILE, as_="amounts", unit="bytes", delay="5min", report="trace.html")
    texts = [HOSTILE_FILE, HOSTILE_COLUMN, "09:00 to 17:00 UTC"]
    assert browser.faults(desk / "trace.html", texts, CHARTS) == []


def test_the_page_of_a_model(browser, command, desk):
    parts = [{"type": "fgn", "hurst": 0.7, "variance": 9}, {"type": "constant", "rate": 20}]
    burstline.Model(parts, slot=1, unit=HOSTILE_UNIT).save("model.json")
    command("size model.json --buffer 30 --report model.html")
    assert browser.faults(desk / "model.html", [HOSTILE_UNIT, "--buffer 30"], CHARTS) == []
