"""Solver processes. Each takes one job at a time, so that a crash or a time-out costs only that job."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from frameflow.batch.jobs import Job, Outcome, failure
from frameflow.errors import FrameflowError

_START = "import sys; sys.path[:] = sys.argv[1:]; from frameflow.batch.worker import serve; serve()"
_ONE_THREAD = ("FRAMEFLOW_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_STARTUP_SECONDS = 900.0
_ATTEMPTS = 2


class _EndedError(Exception):
    """The process ended without an answer."""


class _TimedOutError(_EndedError):
    """The process was ended because it took too long."""


class _Process:
    def __init__(self) -> None:
        self.popen = subprocess.Popen(
            [sys.executable, "-c", _START, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | dict.fromkeys(_ONE_THREAD, "1"),
            start_new_session=True,  # Ctrl-C is for the batch, which then ends its processes
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.popen.stdout
        with self.popen.stdout, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._answers.put(pickle.load(self.popen.stdout))
        self._answers.put(_EndedError)

    def ask(self, request: object, seconds: float) -> Any:
        assert self.popen.stdin
        with suppress(OSError, ValueError):  # if it has ended, the listener says so
            pickle.dump(request, self.popen.stdin)
            self.popen.stdin.flush()
        try:
            answer = self._answers.get(timeout=min(seconds, threading.TIMEOUT_MAX))
        except queue.Empty:
            self.end()
            raise _TimedOutError from None
        if answer is _EndedError:
            self.end()
            raise _EndedError(f"exit status {self.popen.returncode}")
        return answer

    def end(self) -> None:
        assert self.popen.stdin
        with suppress(subprocess.TimeoutExpired):
            self.popen.wait(0.02)  # one that is already on its way out keeps its exit status
        self.popen.kill()
        self.popen.wait()
        with suppress(OSError):
            self.popen.stdin.close()


class Processes:
    """As many solver processes as there are threads that call `run` at one time."""

    def __init__(self) -> None:
        self._idle: queue.SimpleQueue[_Process] = queue.SimpleQueue()
        self._started: list[_Process] = []
        self._compiling = threading.Lock()
        self._listing = threading.Lock()
        self._closed = False

    def run(self, job: Job, seconds: float) -> Outcome:
        """Solve `job`. After a crash it is tried once more, as the cause may lie outside the job."""
        for _ in range(_ATTEMPTS):
            process = self._take()
            try:
                outcome: Outcome = process.ask(job, seconds)
            except _TimedOutError:
                return failure(f"timed out after {seconds:g} s. Raise --timeout, or loosen the tolerance.")
            except _EndedError as error:
                reason = str(error)
            else:
                self._idle.put(process)
                return outcome
        return failure(f"the solver's process crashed twice ({reason}). It may have run out of memory.")

    def _take(self) -> _Process:
        with suppress(queue.Empty):
            return self._idle.get_nowait()
        for _ in range(_ATTEMPTS):
            with self._listing:
                if self._closed:
                    raise FrameflowError("the batch was stopped.")
                process = _Process()
                self._started = [*(p for p in self._started if p.popen.returncode is None), process]
            try:
                process.ask("import", _STARTUP_SECONDS)
                with self._compiling:  # the first compiles the kernels, and the others find them cached
                    process.ask("warm up", _STARTUP_SECONDS)
            except _EndedError as error:
                reason = str(error) or "no answer"
            else:
                return process
        raise FrameflowError(f"a solver process cannot start ({reason}). Check that 'frameflow solve' works.")

    def close(self) -> None:
        with self._listing:
            self._closed = True
        for process in self._started:
            process.popen.kill()
        for process in self._started:
            process.end()
