"""The three shared jobs, on executors and on a Dask cluster on loopback."""

import os
import signal
import struct
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import burstline
import numpy as np
import pytest
from distributed import Client, LocalCluster, WorkerPlugin


class Counting(ThreadPoolExecutor):
    units = 0

    def submit(self, *arguments):
        self.units += 1
        return super().submit(*arguments)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("dask"))
    place = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": folder}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **place) as cluster,
        Client(cluster) as own,
    ):
        yield own


def write_capture(path, microseconds, sizes):
    records = np.column_stack([microseconds // 10**6, microseconds % 10**6, 0 * sizes, sizes])
    header = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 0, 1)
    Path(path).write_bytes(header + records.astype("<u4").tobytes())
    return path


@pytest.fixture
def captures():
    """Rotated files out of order, of which one is lost, one empty, one cut, and two overlap."""
    random, paths = np.random.default_rng(1), []
    for second, count in [(2, 900), (0, 700), (1, 0), (1, 800), (5, 600), (5, 50)]:
        times = (1_700_000_000 + second) * 10**6 + random.integers(0, 10**4, count) * 100
        sizes = random.integers(64, 1500, count)
        paths.append(write_capture(f"link-{len(paths)}.pcap", times, sizes))
    os.truncate(paths[0], os.path.getsize(paths[0]) - 3)
    return paths


def jobs(captures, bursts):
    links = {"one": captures[0], "lost": "lost.pcap", "model": bursts, "array": [4, 1, 3] * 400}
    return [
        lambda **on: burstline.bin(captures, **on),
        lambda **on: burstline.size(links, each=True, delay=0.1, method="one-window", **on),
        lambda **on: burstline.overflow(bursts, capacity=6e5, buffer=1e4, precision=0.02, **on),
    ]


def assert_shared_exactly(job):
    with Counting(2) as executor:
        assert job(executor=executor) == job()
    assert executor.units >= 2


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"slot": "7ms", "from_": 0.5, "to": 2.25},
        {"overhead": 24, "unit": "bits"},
        {"count": True},
    ],
)
def test_shared_captures_give_the_local_trace(captures, options):
    assert_shared_exactly(lambda **on: burstline.bin(captures, **options, **on))
    # This warns of the clock's tick, which the first packets show.
    goal = {"delay": "20us", "method": "replay", "target": 0.01}
    with Counting(2) as executor:
        found = burstline.size(captures, **goal, **options, executor=executor)
    # A queue needs every packet in one place.
    assert (found, executor.units) == (burstline.size(captures, **goal, **options), 0)


@pytest.mark.parametrize(
    ("component", "options"),
    [
        ({"type": "ppbp", "arrival_rate": 0.3, "burst_rate": 1, "min_duration": 1, "shape": 1.5},
         {"method": ["simulate", "long-burst-weighted"], "precision": 0.02}),
        ({"type": "fgn", "hurst": 0.7, "variance": 4},
         {"method": ["monte-carlo", "searched-bias"], "precision": 0.02, "budget": 3e7}),
        ({"type": "onoff", "peak_rate": 3, "on_to_off": 0.2, "off_to_on": 0.1},
         {"service": "exponential", "measure": "loss", "precision": 0.03}),
    ],
)  # fmt: skip
def test_shared_replications_give_the_local_answer(component, options):
    model, link = burstline.Model([component]), {"capacity": 2, "buffer": 8, "horizon": 50}
    assert_shared_exactly(lambda **on: burstline.overflow(model, **link, **options, **on))


def test_a_size_is_the_same_with_shared_replications(bursts):
    assert_shared_exactly(lambda **on: burstline.size(bursts, delay=0.05, horizon=10, **on))


def test_a_fault_in_a_shared_file_is_the_local_error(captures):
    Path(captures[3]).write_bytes(Path(captures[3]).read_bytes()[:40] + b"\xff" * 64)
    with ThreadPoolExecutor(2) as executor:
        with pytest.raises(burstline.InputError, match="^link-3.pcap: byte 40"):
            burstline.bin(captures, executor=executor)
        with pytest.raises(RuntimeError, match="shutdown"):
            executor.shutdown()
            burstline.bin(captures, executor=executor)


def test_all_three_jobs_run_in_other_processes(captures, bursts, client):
    with ProcessPoolExecutor(2) as processes:
        for job in jobs(captures, bursts):
            assert job(executor=client) == job(executor=processes) == job()


def test_dask_gives_the_json_of_the_command(captures, trace, client, command):
    binned = burstline.bin(captures, executor=client)
    assert binned.to_dict() == command(f"bin {' '.join(captures)}")
    links = burstline.size([trace, "lost.csv"], each=True, delay="50ms", seed=4, executor=client)
    assert links.to_dict() == command(f"size --each {trace} lost.csv --delay 50ms --seed 4")
    sized = burstline.study(trace, seed=4, executor=client).size(delay="50ms", precision=0.02)
    assert sized.to_dict() == command(f"size {trace} --delay 50ms --seed 4 --precision 0.02")


def test_dask_forecasts_a_fleet_as_this_machine_does(client, root):
    polls, capacities = (
        root / f"samples/synthetic-{it}" for it in ("fleet.csv.gz", "capacities.csv")
    )
    asked = {"source": [polls, "lost.csv"], "each": True, "capacities": capacities}
    assert burstline.forecast(**asked, executor=client) == burstline.forecast(**asked)


class KillsItsWorker(WorkerPlugin):
    """Kills one worker as it starts its second unit, and so loses a summary and a running unit."""

    def __init__(self, mark):
        self.mark, self.started = mark, 0

    def transition(self, key, start, finish, **details):
        self.started += finish == "executing"
        if self.started == 2 and not os.path.exists(self.mark):
            Path(self.mark).touch(exist_ok=False)
            os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize("index", range(3))
def test_a_worker_that_is_killed_in_mid_run_changes_nothing(index, captures, bursts, client, desk):
    job = jobs(captures, bursts)[index]
    client.wait_for_workers(2, timeout=60)
    client.register_plugin(KillsItsWorker(str(desk / "killed")), name="killer")
    assert job(executor=client) == job()
    assert (desk / "killed").exists()


def test_past_orders_are_the_same_on_dask(client):
    random = np.random.default_rng(1)
    links = {name: random.uniform(1, 2, weeks * 7) for name, weeks in [("a", 30), ("b", 9)]}
    asked = {"each": True, "ahead": "13w", "slot": "1d"}
    shared = burstline.backtest(links, **asked, executor=client)
    assert shared == burstline.backtest(links, **asked)
    assert (shared.totals.trials, shared.failed) == (3, 1)
    assert_shared_exactly(lambda **on: burstline.backtest(links, **asked, **on))
