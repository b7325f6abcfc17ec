"""Samples per CPU second: the exact oscillator against one OpenSeesPy analysis per sample.

Both solve the same three-range oscillators, on one thread, and stop at the first peak. A stepping
solver never equals an exact one, so the ratio depends on the error allowed: OpenSeesPy's step is
halved until every peak is right to four digits, and the ratio is printed at each step on the way.
Each time is the best of several runs.

    python benchmarks/oscillator_speed.py
"""

import importlib
import time
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np
from opensees_oscillator import build_oscillator

from blastquake.arrays import Floats
from blastquake.members.oscillator import Oscillator, ResistanceRange
from blastquake.opensees import load_opensees
from blastquake.pool import default_jobs, run_isolated

TARGET = 500
REPEATS = 5
TOLERANCE = 1e-4
EXACT_SAMPLES, OPENSEES_SAMPLES = 1_000_000, 300

# Unit mass and stiffness. The first range ends at a displacement of 1, the second at 4.
OSCILLATOR = Oscillator(
    (ResistanceRange(1, 1, 1), ResistanceRange(1, 0.3, 1.9), ResistanceRange(1, 0, 1.9))
)


def random_pulses(count: int) -> tuple[Floats, Floats]:
    """Return peak loads and durations whose responses run from elastic to well past yield."""
    generator = np.random.default_rng(0)
    duration = generator.uniform(1, 10, count)
    return generator.uniform(0.3, 1.8, count) * (1 + 2 / duration), duration


def opensees_peaks(loads: Floats, durations: Floats, step: float) -> tuple[Floats, float]:
    """Return the peaks by average-acceleration stepping, and the CPU seconds that they took."""
    ops = load_opensees()
    peaks = []
    start = time.process_time()
    for load, duration in zip(loads.tolist(), durations.tolist(), strict=True):
        build_oscillator(ops, 1.0, load, duration, ("NormUnbalance", 1e-8))
        peak = 0.0
        while ops.analyze(1, step) == 0 and (displacement := ops.nodeDisp(2, 1)) > peak:
            peak = displacement
        peaks.append(peak)
    return np.array(peaks), time.process_time() - start


def main() -> None:
    loads, durations = random_pulses(EXACT_SAMPLES)
    few = slice(OPENSEES_SAMPLES)
    exact = OSCILLATOR.peak_response(loads[few], durations[few]).displacement

    def best(jobs: int, clock: Callable[[], float]) -> float:
        solve_all = partial(OSCILLATOR.peak_response, loads, durations, jobs)
        return min(timeit.repeat(solve_all, timer=clock, repeat=REPEATS, number=1))

    rate = EXACT_SAMPLES / best(1, time.process_time)
    speed_up = best(1, time.perf_counter) / best(default_jobs(), time.perf_counter)
    print(f"Exact: {rate:,.0f} samples/s; {speed_up:.1f} times that on {default_jobs()} threads")

    # The child process finds the function by its module's name, which "__main__" is not.
    solve = importlib.import_module("oscillator_speed").opensees_peaks
    for steps in 10 * 2 ** np.arange(8):
        step = 2 * np.pi / steps
        runs = [run_isolated(solve, loads[few], durations[few], step) for _ in range(REPEATS)]
        peaks, seconds = min(runs, key=lambda run: run[1])
        error, theirs = np.abs(peaks / exact - 1).max(), OPENSEES_SAMPLES / seconds
        print(
            f"OpenSeesPy, {steps} steps a period: {theirs:,.0f} samples/s, largest error "
            f"{error:.3%}, ratio {rate / theirs:,.0f}"
        )
        if error <= TOLERANCE:
            break
    print(f"At {TOLERANCE:.2%}: {rate / theirs:,.0f} times faster (target {TARGET})")
    if error > TOLERANCE or rate / theirs < TARGET:
        raise SystemExit("The target was missed.")


if __name__ == "__main__":
    main()
