"""Running jobs on a Dask cluster."""

import logging
import queue
import sys
import time
from collections.abc import Generator, Iterable
from concurrent.futures import CancelledError
from typing import Any

from frameflow.batch.jobs import Job, Outcome, failure
from frameflow.batch.parcels import delivered, packed, solve_parcel
from frameflow.errors import FrameflowError, InputError

_PATIENCE = 5.0  # seconds between looks at the number of workers


def run_on_cluster(
    jobs: Iterable[Job], address: str, seconds: float
) -> Generator[tuple[Job, Outcome], None, None]:
    """Each job with its outcome, as they finish. Dask repeats the jobs of a worker that it loses."""
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    running: dict[Any, Job] = {}
    with _connected(address) as client:
        threads = _Threads(client, address)
        for job in jobs:
            while len(running) >= 3 * threads.count():
                yield _collected(_next(finished, threads), running, address)
            try:
                future = client.submit(solve_parcel, packed(job), seconds, pure=False)
            except InputError as error:
                yield job, failure(str(error), is_final=True)
            else:
                running[future] = job
                future.add_done_callback(finished.put)
        while running:
            yield _collected(_next(finished, threads), running, address)


def _connected(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask. Install frameflow with its extra 'cluster'.") from None
    for name in ("distributed", "distributed.client"):  # their faults come back as errors or rows
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        return distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}). Start one, and give it as tcp://HOST:PORT."
        ) from None


class _Threads:
    """How many jobs the cluster can run at once, as workers come and go."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._count, self._asked = 1, -_PATIENCE

    def count(self) -> int:
        if time.monotonic() - self._asked >= _PATIENCE:
            try:
                count = sum(self._client.nthreads().values())
            except Exception:  # Dask has no one error for a scheduler that has gone
                raise _lost(self._address) from None
            if self._count and not count:
                print(f"Waiting for a worker to join {self._address}.", file=sys.stderr)
            self._count, self._asked = count, time.monotonic()
        return max(self._count, 1)


def _next(finished: "queue.SimpleQueue[Any]", threads: _Threads) -> Any:
    while True:
        try:
            return finished.get(timeout=0.5)
        except queue.Empty:
            threads.count()


def _collected(future: Any, running: dict[Any, Job], address: str) -> tuple[Job, Outcome]:
    job = running.pop(future)
    try:
        reply = future.result()
    except CancelledError:
        raise _lost(address) from None
    except Exception as error:  # such as KilledWorker, or a worker that lacks frameflow
        return job, failure(f"the cluster could not run it ({type(error).__name__}: {error}). See its log.")
    finally:
        future.release()
    return job, delivered(job, reply)


def _lost(address: str) -> FrameflowError:
    return FrameflowError(
        f"the scheduler at {address} has gone, or lacks frameflow. See its log; the same command carries on."
    )
