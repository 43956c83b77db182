"""The page of a fleet, in a browser."""

import csv

from test_fleet import CAPACITIES, POLLS

HOSTILE = "</th></svg><script>window.ran=1</script><b>&amp;"
NAMES = (
    "[...document.querySelectorAll('.sortable tbody tr:not([hidden]) th')].map(th => th.innerText)"
)


def write_fleet(desk, growths):
    """Twelve weeks of daily rates from 500 Mbit/s, on links of 1 Gbit/s. One more link is idle."""
    with open(desk / "polls.csv", "w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["time", "idle", *growths])
        for day in range(84):
            shape = 5e8 * (1 - day % 7 / 10) * (1 + day * 7919 % 13 / 200)
            rates = [round(shape * (1 + growth) ** (day / 365)) for growth in growths.values()]
            table.writerow([1_736_121_600 + 86_400 * day, 0, *rates])
    return "forecast --each polls.csv --unit bit/s --capacity 1Gbps --report fleet.html"


def click(browser, title):
    buttons = "[...document.querySelectorAll('button')]"
    browser.evaluate(f"{buttons}.find(button => button.innerText === '{title}').click()")
    return browser.evaluate(NAMES)


def test_the_page_opens_with_the_order_and_keeps_names_as_text(browser, command, desk):
    asked = write_fleet(desk, {"eth10": 0, HOSTILE: 4, "eth9": 1})
    command(f"{asked} --link-rates 1Gbps,10Gbps")
    texts = [f"Order 10 Gbit/s for {HOSTILE} by 2025-", "2 of 4", "the link is idle"]
    assert browser.faults(desk / "fleet.html", texts) == []


def test_a_thousand_links_are_sorted_and_found_under_the_page_policy(browser, command, desk):
    growths = {f"eth{link}": link * 37 % 1000 / 400 for link in range(1000)}
    found = command(write_fleet(desk, growths) + " --ahead 13w")
    assert (desk / "fleet.html").stat().st_size < 6_000_000
    browser.load(desk / "fleet.html")
    assert browser.evaluate(NAMES) == [row["name"] for row in found["rows"]]
    assert browser.evaluate("document.querySelectorAll('svg .past').length") == 1000
    assert click(browser, "Link") == [*growths, "idle"]
    measured = {row["name"]: row["growth"]["estimate"] for row in found["rows"][:-1]}
    rising = sorted(measured, key=measured.get)
    assert click(browser, "Growth in a year") == [*rising, "idle"]
    assert click(browser, "Growth in a year") == [*reversed(rising), "idle"]
    browser.evaluate("document.querySelector('input').focus()")
    browser.call("Input.insertText", text="ETH99")
    assert sorted(browser.evaluate(NAMES)) == ["eth99", *(f"eth99{digit}" for digit in range(10))]


def test_the_page_opens_with_the_budget_and_a_name_opens_its_chart(browser, command, desk):
    prices = "--link-rates 1Gbps=300,10Gbps=1100,25Gbps=2400"
    found = command(f"forecast --each {POLLS} --capacities {CAPACITIES} {prices} --report a.html")
    texts = [f"{found['cost']:,.0f}", "Q3 2025", "Hosting customer", "Since last quarter"]
    assert browser.faults(desk / "a.html", texts) == []
    shown = "[...document.querySelectorAll('article')].filter(it => it.checkVisibility())"
    shown += ".map(it => it.innerText)"
    browser.load(desk / "a.html")
    assert browser.evaluate("document.querySelector('h2').innerText").startswith("What to order")
    assert browser.evaluate(shown) == []
    click(browser, "rome")
    (sheet,) = browser.evaluate(shown)
    assert all(text in sheet for text in ("rome-east + rome-west", "Need, Mbit/s", "Jan 2026"))
    browser.load(desk / "a.html", "print")
    assert len(browser.evaluate(shown)) == sum(quarter["orders"] for quarter in found["quarters"])


def test_the_name_of_two_files_keeps_their_folder_off_the_page(command, desk):
    (desk / "secret").mkdir()
    days = "".join(f"{1_736_121_600 + 86_400 * day},{900 + day % 7}\n" for day in range(28))
    for direction in ("in", "out"):
        (desk / f"secret/eth0-{direction}.csv").write_text(f"time,bit/s\n{days}")
    for source in ("secret", "secret/eth0-in.csv secret/eth0-out.csv"):
        (row,) = command(f"forecast --each {source} --capacity 901 --report a.html")["rows"]
        assert (row["name"], len(row["directions"])) == ("secret/eth0.csv", 2)
        assert "secret" not in (desk / "a.html").read_text(encoding="utf-8")
