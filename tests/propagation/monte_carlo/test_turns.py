"""One evaluation at a time runs Python."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import pytest
from harness import one_input

from rfunc.propagation.monte_carlo import schedule
from rfunc.propagation.monte_carlo.sampling.supply import keeping_draws
from rfunc.propagation.monte_carlo.turns import Turn, out_of_turn


def test_another_thread_gets_its_turn_during_long_work_only():
    turn, entered = Turn(), threading.Event()

    def other():
        with turn:
            entered.set()

    with ThreadPoolExecutor(1) as pool, turn:
        pool.submit(other)
        with out_of_turn(is_long=False):
            assert not entered.wait(0.05)
        with out_of_turn(), out_of_turn():
            assert entered.wait(30)
        entered.clear()
        pool.submit(other)
        assert not entered.wait(0.05)
    assert entered.is_set()


def test_closing_ends_the_wait_for_a_turn_that_is_never_given_back():
    turn, taken, aside = Turn(), threading.Event(), threading.Event()

    def other():
        with turn, out_of_turn():
            aside.set()
            taken.wait(30)

    with ThreadPoolExecutor(1) as pool:
        work = pool.submit(other)
        aside.wait(30)
        with turn:
            taken.set()
            turn.close()
            with pytest.raises(KeyboardInterrupt):
                work.result(30)


def test_only_a_brief_first_stage_that_draws_nothing_keeps_its_turn(lab, monkeypatch):
    monkeypatch.setenv("RFUNC_ENGINE", "compiled")
    given_up = []
    monkeypatch.setattr(schedule, "out_of_turn", lambda is_long: nullcontext(given_up.append(is_long)))
    with keeping_draws():
        for expected in ([True, True, True], [False, False, True]):  # the probe, and two stages
            given_up.clear()
            lab.evaluate(one_input("{u: 1}"), "mcm", trials=2e5)
            assert given_up == expected
