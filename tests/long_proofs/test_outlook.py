import time

import pytest

import scp
from scp.cli import live_solve
from scp.running.solving import solve_watched
from scp.solvers.portfolio import outlook
from tests.long_proofs.test_checkpoints import HARD, TREE_ONLY


def test_the_share_done_rises_to_nearly_all(monkeypatch):
    cover = scp.solve(HARD, TREE_ONLY).cover
    seen, renew = [], outlook.Forecaster.renew

    def watched(forecaster, *arguments):
        renew(forecaster, *arguments)
        seen.append(forecaster._run._outlook)

    monkeypatch.setattr(outlook, "_RENEWAL_SECONDS", 0)
    monkeypatch.setattr(outlook.Forecaster, "renew", watched)
    solve_watched(HARD, TREE_ONLY, start=cover)
    shares = [share for share, _ in filter(None, seen)]
    assert shares[0] < 0.3 < 0.9 < shares[-1]
    assert shares == pytest.approx(sorted(shares))
    assert seen[0] is seen[-1] is None


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0.1, "about 1 s"), (4567, "about 76 min"), (26e4, "about 3 days"), (1e90, "centuries")],
)
def test_a_log_gets_the_outlook_in_round_figures(seconds, text, capsys, monkeypatch):
    monkeypatch.setattr(live_solve, "LOG_SECONDS", 0.001)
    run, log = scp.Run(HARD, seed=1), ""
    run._outlook = 0.99999, seconds
    with live_solve.live_status(logs=True) as status:
        status.watch(run, True)
        while "\n" not in log:
            time.sleep(0.001)
            log += capsys.readouterr().err
    assert f"tree 99.9% done, {text} left\n" in log
