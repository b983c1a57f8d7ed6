"""When a run is saved: every few seconds, and when it ends or is told to."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

from scp.errors import InputError
from scp.inputs.messages import note
from scp.long_proofs.checkpoint import Checkpoint, Standing
from scp.running.run import Run
from scp.solvers.proofs.ledger import Ledger
from scp.support.jit import waiting

SAVE_SECONDS = 3.0
_SAVING_SHARE = 0.01  # of the time. If a save takes longer than that allows, the next waits.


class Keeper:
    """Keeps one run in a checkpoint.

    An exception may strike while a node is between two stacks, or before a cover that closed a
    subtree is noted. So the run is saved only at its pauses, and a signal only asks it to stop.
    """

    def __init__(self, checkpoint: Checkpoint) -> None:
        self._checkpoint, self._earlier = checkpoint, checkpoint.read()
        self.ledger = Ledger(self._earlier.components if self._earlier else {})
        self._due = 0.0
        self._is_signalled = self._is_failing = False

    @property
    def is_finished(self) -> bool:
        return self._earlier is not None and self._earlier.is_finished

    @contextmanager
    def keeping(self, run: Run) -> Iterator[None]:
        """Hand the run what the checkpoint holds, and save it after the block."""
        self._resume(run)
        self._due = perf_counter() + SAVE_SECONDS
        with self._deferring_signals():
            yield
            if not self.is_finished:
                self._save(run)
        if self._is_signalled:
            raise KeyboardInterrupt

    def at_pause(self, run: Run) -> bool:
        """Save the run if that is due, and say whether it should stop."""
        if not self._is_signalled and perf_counter() >= self._due:
            self._save(run)
        return self._is_signalled

    def _resume(self, run: Run) -> None:
        if (earlier := self._earlier) is None:
            return
        for cover in earlier.cover, run.start:
            if cover is not None:
                run.record(cover)
        run.start = run._best.cover
        if earlier.bound is not None:
            run.record_bound(earlier.bound)
        folder = self._checkpoint.folder
        run.note(f"Resumed from {folder}, which held {earlier.seconds:,.0f} s of work.")

    def _save(self, run: Run) -> None:
        began = perf_counter()
        standing = Standing(
            seconds=run.elapsed() + (self._earlier.seconds if self._earlier else 0),
            cover=run._best.cover,
            bound=None if run._bound is None else run._exact_bound,
            is_finished=run._has_proof,
            components={} if run._has_proof else self.ledger.saved(),
        )
        try:
            self._checkpoint.write(standing)
            self._is_failing = False
        except InputError as error:  # a full disk must not end the proof
            if not self._is_failing:
                note(f"{error}. The proof goes on, and the last checkpoint stays as it was.")
            self._is_failing = True
        seconds = perf_counter() - began
        self._due = began + max(SAVE_SECONDS, seconds / _SAVING_SHARE)
        run.count("checkpoint_microseconds", round(1e6 * seconds))

    @contextmanager
    def _deferring_signals(self) -> Iterator[None]:
        """Take over Ctrl-C, SIGTERM and a closed terminal, unless the program deals with them."""
        names = "SIGINT", "SIGTERM", "SIGHUP"
        numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
        usual = signal.SIG_DFL, signal.default_int_handler
        is_main = threading.current_thread() is threading.main_thread()
        taken = [number for number in numbers if is_main and signal.getsignal(number) in usual]
        handlers = {number: signal.signal(number, self._on_signal) for number in taken}
        try:
            yield
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)

    def _on_signal(self, number: int, _: object) -> None:
        # Neither a user who insists nor one who waits for the compiler is kept waiting.
        if (self._is_signalled and number == signal.SIGINT) or waiting.loading.locked():
            raise KeyboardInterrupt
        self._is_signalled = True
