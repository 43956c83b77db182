"""Long calls beside other threads, Ctrl-C, forks and a terminal."""

import multiprocessing
import os
import pty
import select
import signal
import subprocess
import sys

import burstline
import pytest

# The timer's thread can send the signal only if the call has released the GIL.
INTERRUPTED = """
import os, signal, threading, burstline
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    burstline.{call}
except KeyboardInterrupt:
    print(os.listdir(), round(burstline.inspect("bursts.json").mean_rate))
"""


@pytest.mark.parametrize(
    "call",
    [
        "overflow('bursts.json', capacity=6e5, buffer=1e4, precision=1e-5, budget=1e15)",
        "generate('bursts.json', slots=1e12, output='/dev/null')",
    ],
)
def test_ctrl_c_stops_a_call_that_would_take_hours(call, bursts):
    script = INTERRUPTED.format(call=call)
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, timeout=60, check=True
    )
    assert (done.stdout, done.stderr) == (b"['bursts.json'] 300000\n", b"")


def test_ctrl_c_ends_the_command(bursts):
    line = [sys.executable, "-m", "burstline", "generate", "bursts.json", "--slots", "1e12"]
    # A job in the background ignores the signal, and the command would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    command = subprocess.Popen(line, stdout=subprocess.PIPE)
    signal.signal(signal.SIGINT, before)
    with command:
        assert command.stdout.readline() == b"time,amount (bytes)\n"
        command.send_signal(signal.SIGINT)
        assert command.wait(60) == -signal.SIGINT


def test_slow_reading_shows_progress_at_a_terminal_and_clears_it():
    screen, terminal = pty.openpty()
    line = [sys.executable, "-m", "burstline", "inspect", "-"]
    streams = {"stdin": subprocess.PIPE, "stdout": terminal, "stderr": terminal}
    with subprocess.Popen(line, **streams, env={**os.environ, "TERM": "xterm"}) as command:
        shown = read_until(screen, b"reading")
        command.communicate(b"3\n1\n2\n")
    shown += read_until(screen, b"mean rate")
    os.close(screen)
    os.close(terminal)
    assert b"\x1b[2K" in shown.rpartition(b"reading")[2].partition(b"The traffic")[0]


def read_until(screen, words):
    shown = b""
    while words not in shown:
        assert select.select([screen], [], [], 60)[0], shown
        shown += os.read(screen, 4096)
    return shown


def probability(model):
    return burstline.overflow(model, capacity=6e5, buffer=1e4).results[0].probability


def test_a_forked_process_can_work_after_its_parent_has(bursts):
    here = probability(bursts)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(probability, (bursts,)).get(60) == here


@pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limit on memory")
def test_slots_that_cannot_fit_in_memory_raise_an_error(desk):
    (desk / "long.csv").write_text("time,bytes\n0,1\n49000000,5\n")
    program = """
import burstline, resource
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + (300 << 20),) * 2)
try:
    burstline.bin("long.csv", as_="events", slot=1, threads=1)
except OSError as error:
    print(error)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert b"out of memory: this needs about 392 MB more" in done.stdout
