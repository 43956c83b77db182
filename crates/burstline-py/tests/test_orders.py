"""Past orders, against weekly needs that NumPy finds and forecasts of the files cut short."""

import pickle
from pathlib import Path

import burstline
import numpy as np
import pytest

MONDAY = 1_704_067_200
HOURS = 168
WEEK = 3600 * HOURS
GOAL = {"buffer": 0, "target": "5%"}


def polls(weeks, seed=1):
    """Hourly rates, a week to a row. They grow, and treble in week 24."""
    random = np.random.default_rng(seed)
    week = np.arange(weeks)[:, None]
    level = 1e6 * 1.01**week * np.where(week < 24, 1, 3) * random.lognormal(0, 0.05, (weeks, 1))
    return level * random.uniform(0.2, 1, (weeks, HOURS))


def write(name, rates):
    times = MONDAY + 3600 * np.arange(rates.size)
    cells = ["" if np.isnan(rate) else str(rate) for rate in rates.flat]
    rows = (f"{time},{cell}\n" for time, cell in zip(times, cells, strict=True))
    Path(name).write_text("time,bit/s\n" + "".join(rows))
    return name


def splits(found):
    return [(fold.split - MONDAY) / WEEK for fold in found.folds]


def test_each_order_is_the_forecast_of_its_day_against_the_weeks_that_followed():
    rates = polls(42)
    # Eight of a week's hours are at most 5 % of them.
    needs = np.sort(rates)[:, -9]
    found = burstline.backtest(write("polls.csv", rates), ahead="13w", confidence=0.8, **GOAL)
    assert splits(found) == [9, 13, 17, 21, 25, 29]
    for fold, week in zip(found.folds, range(9, 30, 4), strict=True):
        past = write("past.csv", rates[:week])
        then = burstline.forecast(past, ahead="13w", confidence=0.8, **GOAL)
        assert fold.recommended == pytest.approx(then.recommended)
        assert fold.needed == pytest.approx(np.sort(needs[week : week + 13])[-2], rel=1e-4)
        assert fold.rule == pytest.approx(2 * needs[week - 4 : week].max(), rel=1e-4)
        assert (fold.start, fold.end) == (MONDAY, MONDAY + (week + 13) * WEEK)
        assert fold.held == (fold.recommended >= fold.needed)
    table = found.to_frame()
    assert table.rule_held.tolist() == [True, False, False, False, True, True]
    assert found.totals.to_dict() == pytest.approx(
        {
            "trials": 6,
            "share_held": table.held.mean(),
            "median_excess": (table.recommended / table.needed).median() - 1,
            "rule_share_held": 0.5,
            "rule_median_excess": (table.rule / table.needed).median() - 1,
        }
    )
    assert "against 3 (50 %) by the 50 % rule" in repr(found).splitlines()[0]
    assert "not independent" in repr(found)


def test_a_date_needs_eight_weeks_before_it_and_half_of_those_after():
    rates = polls(44)
    rates[2] = 0
    rates[25:32] = np.nan
    found = burstline.backtest(write("polls.csv", rates), ahead="8w", **GOAL)
    # Week 8 follows an idle week, 24 has one week after it, and the rule has none for 32.
    assert splits(found) == [12, 16, 20, 28, 36]


def test_a_long_history_gives_its_latest_hundred_dates():
    days = "".join(f"{MONDAY + 86_400 * day},{1000 + day}\n" for day in range(7 * 430 + 5))
    Path("days.csv").write_text("time,bit/s\n" + days)
    found = burstline.backtest("days.csv", ahead="4w", **GOAL)
    assert splits(found) == list(range(30, 427, 4))
    assert found.folds[-1].split - found.folds[-1].start == 105 * WEEK


def test_a_study_and_the_command_give_the_same(command):
    found = burstline.backtest(write("polls.csv", polls(30)), ahead="13w", **GOAL)
    assert burstline.study("polls.csv").backtest(ahead="13w", **GOAL) == found
    assert found.to_dict() == command("backtest polls.csv --ahead 13w --buffer 0 --target 5%")
    assert pickle.loads(pickle.dumps(found)) == found
    assert len(found.to_csv().splitlines()) == 1 + found.totals.trials


def test_a_fleet_has_each_link_s_own_record_and_pools_their_trials():
    names = [write(f"{weeks}.csv", polls(weeks, seed=weeks)) for weeks in (70, 20, 61)]
    fleet = burstline.backtest(names, each=True, **GOAL)
    alone = [burstline.backtest(name, ahead="52w", **GOAL) for name in names[::2]]
    assert [row.totals for row in fleet.rows] == [alone[0].totals, None, alone[1].totals]
    assert (fleet.failed, fleet.rows[1].failure.cause) == (1, "too_short")
    excesses = [fold.rule / fold.needed - 1 for link in alone for fold in link.folds]
    assert fleet.totals.trials == 4
    assert fleet.totals.rule_median_excess == pytest.approx(np.median(excesses))
    table = fleet.to_frame()
    assert table.trials.fillna(0).tolist() == [3, 0, 1]
    assert table.error.notna().tolist() == [False, True, False]
