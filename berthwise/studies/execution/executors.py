"""Where runs execute: in this process, in local workers, or on a Dask cluster. All give the same results."""

import importlib
import logging
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from typing import Any, Protocol

import cloudpickle
import loky

from berthwise.studies.execution.runs import Run, RunOutput, code_digest
from terminal.errors import InputError

MOST_WORKERS = 256
_CONNECT_SECONDS = 6
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Executor(Protocol):
    @property
    def window(self) -> int:
        """How many runs to keep submitted: enough to leave no worker idle."""
        ...

    def submit(self, run: Run) -> "Future[RunOutput]": ...

    def recover(self, error: BaseException) -> None:
        """Get ready to try again after a run was lost with its worker. Raise for any other error."""
        ...

    def close(self) -> None:
        """Stop at once, whatever is still running."""
        ...


class InProcess:
    window = 1

    def submit(self, run: Run) -> "Future[RunOutput]":
        future: Future[RunOutput] = Future()
        future.set_result(run.perform())
        return future

    def recover(self, error: BaseException) -> None:
        raise error

    def close(self) -> None:
        pass


class LocalPool:
    """Freshly started processes, never forks. loky needs no `__main__` guard in the user's script."""

    _MOST_RESTARTS = 2

    def __init__(self, workers: int) -> None:
        self._workers, self._restarts = workers, 0
        self.window = 2 * workers
        self._pool: Any = None
        self._greetings: list[Future[None]] = []

    def _start(self) -> None:
        self._pool = loky.ProcessPoolExecutor(
            self._workers, initializer=_worker_setup(os.getpid()), env=_ONE_THREAD
        )
        if os.name == "posix":
            # loky would start this along with the first worker, and starting it unblocks Ctrl-C.
            resource_tracker.ensure_running()
        # An answer to one of these tells a worker that died in a run from one that never started.
        self._greetings = []
        with _interrupts_blocked():
            for _ in range(self._workers):
                self._greetings.append(self._pool.submit(_greeting()))

    def submit(self, run: Run) -> "Future[RunOutput]":
        future: Future[RunOutput] = Future()
        try:
            with _interrupts_deferred(), _working_folder_off_path():
                if self._pool is None:
                    self._start()
                future = self._pool.submit(_remote_call(), cloudpickle.dumps(run), None)
        except BrokenExecutor as error:
            future.set_exception(error)
        return future

    def recover(self, error: BaseException) -> None:
        if not isinstance(error, BrokenExecutor):
            raise error
        if not any(greeting.done() and not greeting.exception() for greeting in self._greetings):
            raise InputError(
                "the worker processes could not start; any message of theirs is above. "
                "With --workers 1 the study runs without them."
            ) from None
        self._restarts += 1
        if self._restarts > self._MOST_RESTARTS:
            raise InputError(
                "workers keep dying, perhaps for lack of memory. The finished runs are saved: "
                "run the same command again, with fewer --workers, to go on."
            ) from None
        self.close()

    def close(self) -> None:
        if self._pool is not None:
            with _interrupts_deferred():
                self._pool.shutdown(kill_workers=True)
                self._pool = None


class Cluster:
    """The workers of a Dask scheduler, which itself retries a run whose worker dies."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
        self._address, self._cleanup = address, ExitStack()
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"--scheduler {address}: cannot reach a Dask scheduler: {error}") from None
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            self.close()
            raise InputError(
                f"--scheduler {address}: it has no workers. Start one: dask worker {address}"
            ) from None
        self.window = max(64, 3 * sum(self._client.nthreads().values()))
        self._futures = self._client.get_executor(pure=False)
        # Dask logs a long traceback when it loses the scheduler, which `recover` says in one line.
        self._cleanup.enter_context(_log_silenced("distributed.client"))

    def submit(self, run: Run) -> "Future[RunOutput]":
        future: Future[RunOutput] = self._futures.submit(
            _remote_call(), cloudpickle.dumps(run), code_digest()
        )
        return future

    def recover(self, error: BaseException) -> None:
        if isinstance(error, InputError):
            raise error
        raise InputError(
            f"--scheduler {self._address}: a run failed on the cluster ({type(error).__name__}: {error}). "
            "The finished runs are saved: the same command goes on from them."
        ) from error

    def close(self) -> None:
        with self._cleanup:
            self._client.close(timeout=1)


def local_cores() -> int:
    """The cores that this process may use, within a container's limits too."""
    return min(int(loky.cpu_count()), MOST_WORKERS)


def _remote_call() -> Callable[[bytes, str | None], RunOutput]:
    """A function that travels by value. It imports `berthwise` before it unpacks anything of ours, which
    keeps a user's own `scenarios/` or `optimizer.py` in the worker's folder from being taken instead."""

    def call(packed: bytes, expected_code: str | None) -> Any:
        importlib.import_module("berthwise")
        return pickle.loads(packed).perform(expected_code)

    call.__annotations__ = {}
    return call


def _greeting() -> Callable[[], None]:
    """A function that travels by value, and only imports what a run needs."""

    def greet() -> None:
        importlib.import_module("berthwise.studies.execution.runs")

    return greet


def _worker_setup(parent: int) -> Callable[[], None]:
    """Leave Ctrl-C to the coordinator, and end with it even when it is killed outright."""

    def watch() -> None:
        import psutil

        while psutil.pid_exists(parent) and (os.name == "nt" or os.getppid() == parent):
            time.sleep(0.25)
        os._exit(1)

    def setup() -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        sys.stdout = sys.stderr  # what a policy prints is no part of the results
        threading.Thread(target=watch, daemon=True).start()

    return setup


@contextmanager
def _working_folder_off_path() -> Iterator[None]:
    """Keep a user's `queue.py` from being taken for Python's own by the processes started in this block.

    It has to be our own environment, because loky's `env` does not reach its resource trackers. Once it has
    started, a worker takes over this process's `sys.path`.
    """
    before = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        if before is None:
            os.environ.pop("PYTHONSAFEPATH", None)
        else:
            os.environ["PYTHONSAFEPATH"] = before


@contextmanager
def _log_silenced(name: str) -> Iterator[None]:
    logger = logging.getLogger(name)
    before = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(before)


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Act on a Ctrl-C only after the block, so that it leaves no worker half started or half stopped."""
    usual = signal.getsignal(signal.SIGINT)
    if usual is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    struck = []
    signal.signal(signal.SIGINT, lambda number, _: struck.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if struck:
            signal.raise_signal(signal.SIGINT)


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """Workers started in this block inherit the mask, and so never see a Ctrl-C."""
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
