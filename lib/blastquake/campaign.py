"""Runs many stored analyses, in this process or on a Dask cluster."""

import json
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any

from tqdm import tqdm

from blastquake.cluster import Cluster, connect
from blastquake.errors import InputError
from blastquake.pool import default_jobs
from blastquake.store import Result, RunStore, as_store
from blastquake.summaries import summarised

_UNFINISHED = ("crashed", "timed out")
_SECONDS_BEFORE_BAR = 3
_SECONDS_WORTH_A_CLUSTER = 12


@summarised({"key": "", "missing": ""})
@dataclass(frozen=True)
class Run:
    """One analysis: its :func:`blastquake.store.run_key`, and a picklable call that computes it.

    The call carries all its inputs and returns a mapping fit for JSON, so workers need no files.
    A result whose ``status`` is ``crashed`` or ``timed out`` is passed on but not stored, and
    the next campaign tries it again. ``missing`` says why the run cannot be computed here, and
    is raised as an error if the store does not have it. ``reuse`` may find the same result in the
    store under another key.
    """

    key: str
    compute: Callable[[], Result]
    missing: str = ""
    reuse: Callable[[RunStore], Result | None] | None = None


Chain = Generator[Run, Result, None]
"""Runs that depend on each other: the generator yields one, and is sent its result."""


def run_all(runs: Sequence[Run], store: RunStore | str | Path, **options: Any) -> list[Result]:
    """Return the results of independent runs. The options are :func:`run_campaign`'s."""
    results: list[Result] = [{} for _ in runs]

    def chain(index: int) -> Chain:
        results[index] = yield runs[index]

    run_campaign([chain(index) for index in range(len(runs))], store, **options)
    return results


def run_campaign(
    chains: Sequence[Chain],
    store: RunStore | str | Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: str | bool | None = None,
    runs_per_chain: int = 1,
) -> int:
    """Drive every chain to its end, and return how many runs had to be computed.

    ``store`` may be the name of its folder. Stored runs are reused, and each new one is saved as
    it ends. The rest go to the Dask ``scheduler`` at that address, else to ``jobs`` local worker
    processes on loopback, which start only if there is work; ``jobs=1`` needs no cluster. Without
    ``jobs``, all cores are used, but only once the first runs show that the work is long.

    A bar shows the time left, estimated from ``runs_per_chain``, once the work has lasted a few
    seconds. ``progress`` may be a label for it, True to show it at once, or False for none.
    """
    if jobs is not None and (not isinstance(jobs, Integral) or jobs < 0):
        raise InputError(f"jobs is {jobs!r}. Give the number of cores, or 0 for all.")
    ledger = _Ledger(chains, as_store(store), runs_per_chain)
    if not ledger.ready:
        return 0
    workers = min(jobs or default_jobs(), len(ledger.ready))
    with ExitStack() as stack:
        bar = tqdm(
            desc=progress if isinstance(progress, str) else "Analyses",
            total=ledger.left,
            unit="run",
            disable=progress in (False, ""),
            delay=0 if progress else _SECONDS_BEFORE_BAR,
            smoothing=0.02,
            mininterval=0.5,
        )
        stack.enter_context(bar)
        finished = _compute(ledger, workers, scheduler, start_alone=not jobs)
        stack.callback(finished.close)
        for chain, run, result in finished:
            ledger.record(chain, run, result)
            bar.total = ledger.computed + ledger.left
            bar.update()
    return ledger.computed


class _Ledger:
    """Which run each chain waits for. Chains are served in order, so early ones finish first."""

    def __init__(self, chains: Sequence[Chain], store: RunStore, runs_per_chain: int) -> None:
        self.store, self.computed = store, 0
        self.ready: deque[tuple[Chain, Run]] = deque()
        self._to_come = dict.fromkeys(chains, runs_per_chain)
        for chain in reversed(chains):
            self._advance(chain, None)

    @property
    def left(self) -> int:
        """An upper estimate of the runs still to compute."""
        return sum(max(count, 1) for count in self._to_come.values())

    def _advance(self, chain: Chain, result: Result | None) -> None:
        """Feed a chain, and then its stored results, until it ends or needs a new run."""
        try:
            while True:
                self._to_come[chain] -= result is not None
                run = next(chain) if result is None else chain.send(result)
                result = self._stored(run)
                if result is None:
                    break
        except StopIteration:
            del self._to_come[chain]
            return
        if run.missing:
            raise InputError(run.missing)
        self.ready.appendleft((chain, run))

    def _stored(self, run: Run) -> Result | None:
        result = self.store.get(run.key)
        if result is None and run.reuse and (result := run.reuse(self.store)):
            self.store.put(run.key, result)
        return result

    def take(self) -> tuple[Chain, Run] | None:
        """Return the next run to compute, passing over any that another campaign has finished."""
        while self.ready:
            chain, run = self.ready.popleft()
            result = self.store.get(run.key)
            if result is None:
                return chain, run
            self._advance(chain, result)
        return None

    def record(self, chain: Chain, run: Run, result: Result) -> None:
        """Save a new result, and pass it on just as the store would give it back."""
        if result.get("status") not in _UNFINISHED:
            self.store.put(run.key, result)
        self.computed += 1
        self._advance(chain, json.loads(json.dumps(result)))


def _compute(
    ledger: _Ledger, workers: int, scheduler: str | None, start_alone: bool
) -> Generator[tuple[Chain, Run, Result], None, None]:
    """Yield finished runs: from this process while that is the quicker, and then from a cluster."""
    started, done, alone = time.monotonic(), 0, not scheduler and (workers == 1 or start_alone)
    while alone and (work := ledger.take()):
        yield *work, work[1].compute()
        done += 1
        seconds_left = ledger.left * (time.monotonic() - started) / done
        alone = workers == 1 or len(ledger.ready) < 2 or seconds_left < _SECONDS_WORTH_A_CLUSTER
    if ledger.ready:
        with connect(workers, scheduler) as client:
            yield from _on_cluster(ledger, Cluster(client))


def _on_cluster(ledger: _Ledger, cluster: Cluster) -> Iterator[tuple[Chain, Run, Result]]:
    while True:
        while cluster.has_room and (work := ledger.take()):
            cluster.submit(work[1].compute, work)
        if not cluster.under_way:
            return
        (chain, run), result = cluster.next_result()
        yield chain, run, result
