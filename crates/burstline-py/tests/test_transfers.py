"""TCP's transfers, through Python and on other workers."""

import pickle
from concurrent.futures import ProcessPoolExecutor

import burstline
import pytest


@pytest.fixture
def capture(root):
    return root / "samples/synthetic-downloads.pcap.xz"


def test_transfers_are_the_default_and_each_direction_has_its_own(capture):
    found = burstline.size(capture)
    assert (found.goal.slowdown, found.transfers.count) == (1.5, 267)
    assert [own.recommended == found.recommended for own in found.directions] == [True, False]
    assert pickle.loads(pickle.dumps(found)).directions[1].transfers.count == 267
    study = burstline.study(capture)
    assert study.size() == found
    assert study.size(slowdown=3).replay < found.replay
    at_need = study.overflow(capacity=found.replay, slowdown=1.5).results[0]
    assert at_need.probability == pytest.approx(0.1, abs=0.02)
    assert study.plan(copies=[2]).model is None


def test_other_workers_find_the_same_transfers(capture):
    links = {"one": capture, "other": capture}
    with ProcessPoolExecutor(2) as processes:
        shared = burstline.size(links, each=True, executor=processes)
    assert shared == burstline.size(links, each=True)
    assert shared.rows[0].replay == burstline.size(capture).replay


def test_a_number_is_a_rate_in_bytes_and_typed_digits_need_their_unit(capture):
    assert burstline.overflow(capture, capacity=5e6).capacity == 5e6
    with pytest.raises(burstline.InputError, match="give its unit"):
        burstline.overflow(capture, capacity="5000000")
