"""Getting runs done: from the store where they are saved, else through an executor."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from importlib import import_module
from typing import Protocol

from berthwise.studies.execution.executors import Cluster, Executor, InProcess, LocalPool, local_cores
from berthwise.studies.execution.runs import Run, RunOutput, RunSummary
from berthwise.studies.execution.store import RunStore

# Workers take a second or two to start, in which a simple rule serves about this many ships.
_FEW_CALLS = 30_000


class Observer(Protocol):
    """Hears how a study is getting on."""

    def note(self, text: str) -> None: ...

    def expect(self, runs: int) -> None: ...

    def advance(self) -> None: ...


class Runner:
    """Does each distinct run once, and keeps only summaries in memory. Close it to stop its workers."""

    def __init__(
        self, store: RunStore, observer: Observer, workers: int | None, scheduler: str | None
    ) -> None:
        self.store, self._observer, self._workers = store, observer, workers
        self._executor: Executor | None = Cluster(scheduler) if scheduler else None
        self._done: dict[str, RunSummary] = {}
        self._compiled: set[str] = set()

    def summaries(self, runs: Sequence[Run]) -> list[RunSummary]:
        """The summaries of the runs, in their order."""
        keys = [run.key for run in runs]
        missing, resumed = {}, 0
        for key, run in zip(keys, runs, strict=True):
            if key not in self._done:
                if saved := self.store.summary(key):
                    self._done[key] = saved
                    resumed += 1
                else:
                    missing[key] = run
        if resumed:
            self._observer.note(f"Resuming: {resumed} finished runs were saved.")
        if missing:
            self._execute(missing)
        return [self._done[key] for key in keys]

    def close(self) -> None:
        if self._executor:
            self._executor.close()

    def _execute(self, runs: dict[str, Run]) -> None:
        if not isinstance(self._executor, Cluster):
            self._compile(list(runs.values()))
        executor = self._choose_executor(list(runs.values()))
        self._observer.expect(len(runs))
        # The slow runs go first, so that no worker is left with one of them at the end.
        queue = deque(sorted(runs, key=lambda key: _is_quick(runs[key])))
        running: dict[Future[RunOutput], str] = {}
        while queue or running:
            while queue and len(running) < executor.window:
                key = queue.popleft()
                running[executor.submit(runs[key])] = key
            # The timeout lets Ctrl-C through on Windows, and lets a cancelled future be seen.
            wait(running, timeout=0.2, return_when=FIRST_COMPLETED)
            failure = None
            for future in [future for future in running if future.done()]:
                if (
                    error := CancelledError("the connection was lost")
                    if future.cancelled()
                    else future.exception()
                ):
                    failure = error
                    continue
                key, output = running.pop(future), future.result()
                self.store.save(key, output)
                self._done[key] = output.summary
                self._observer.advance()
            if failure:
                executor.recover(failure)
                self._observer.note("A worker died. Its runs start again.")
                queue.extendleft(running.values())
                running.clear()

    def _choose_executor(self, runs: Sequence[Run]) -> Executor:
        if self._executor is None:
            workers = min(self._workers or local_cores(), len(runs))
            calls = sum(run.case.calls_per_day * run.case.span.days for run in runs)
            trifle = self._workers is None and calls < _FEW_CALLS and all(map(_is_quick, runs))
            if workers == 1 or trifle:
                return InProcess()
            self._executor = LocalPool(workers)
        return self._executor

    def _compile(self, runs: Sequence[Run]) -> None:
        """Compile here, once, what every worker would otherwise compile for itself."""
        for run in runs:
            if run.policy is None or (run.policy.built_in and hasattr(run.policy.factory(), "compile")):
                what = f"the policy {run.policy.use}" if run.policy else "the hindsight solver"
                port = bool(run.case.scenario.quays), bool(run.case.scenario.tide)
                if (
                    kernels := f"{what} {port}" if run.policy else run.hindsight_solver
                ) not in self._compiled:
                    self._compiled.add(kernels)
                    notice = f"Compiling {what} for this machine, which takes under a minute."
                    _compile(run, notice, self._observer.note)


def _compile(run: Run, notice: str, note: Callable[[str], None]) -> None:
    # Numba takes a second to import, which a study of the simple rules is spared.
    from optimizer.kernels.compiling import announcing

    with announcing(lambda how_often: note(f"{notice} {how_often}")):
        if run.policy is None:
            import_module(run.hindsight_solver).compile()
        else:
            run.policy.factory().compile(run.case.briefing)  # type: ignore[attr-defined]


def _is_quick(run: Run) -> bool:
    return run.policy is not None and run.policy.reactive
