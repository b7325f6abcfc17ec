"""A pushover does not keep a drop in force that only its solver caused."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support.paths import ROOT, STRUCTURES

from blastquake.errors import SolverCrashError
from blastquake.frames import pushover as static
from blastquake.frames.description import load_frame

FRAME = load_frame(STRUCTURES / "vecchio_emara.toml")
SMOOTH, DROPPING, CUT_SHORT = [0, 80, 100, 95], [0, 80, 100, 40], [0, 80]
DROPPING_SOONER, COLLAPSED, CRASH = [0, 80, 10, 40], [0, -100, 20, -60], None


@pytest.mark.slow
@pytest.mark.parametrize(("bond_slip", "steps"), [(False, 148), (True, 160)])
def test_the_test_frame_keeps_the_strength_that_was_measured(bond_slip, steps):
    """With these steps, on some processors, the first solution loses half its force at once."""
    table = pd.read_csv(ROOT / "data/measured/vecchio_emara.csv", comment="#", index_col=0)
    measured = table["load_kn"].loc[100:]
    curve = static.pushover(FRAME.replace(bond_slip=bond_slip), 0.16, [0, 1], steps=steps)
    load = np.interp(measured.index, curve.roof_displacement * 1e3, curve.base_shear / 1e3)
    assert load == pytest.approx(measured.to_numpy(), rel=0.15)


@pytest.mark.parametrize(
    ("shears", "fallbacks", "kept"),
    [
        ({1: SMOOTH}, 3, 1),
        ({1: DROPPING}, 0, 1),
        ({1: COLLAPSED}, 3, 1),
        ({1: DROPPING, 4: CRASH}, 3, 1),
        ({1: DROPPING, 4: SMOOTH}, 3, 4),
        ({1: DROPPING, 4: DROPPING}, 3, 4),
        ({1: DROPPING, 4: DROPPING_SOONER, 16: SMOOTH}, 3, 16),
        ({1: CUT_SHORT, 4: DROPPING, 16: SMOOTH}, 3, 16),
        ({1: DROPPING, 4: CUT_SHORT, 16: CUT_SHORT}, 3, 1),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_only_a_doubtful_drop_is_solved_again(monkeypatch, shears, fallbacks, kept, sign):
    solved = []

    def solve(*inputs):
        refinement = inputs[-1]
        solved.append(refinement)
        if shears[refinement] is CRASH:
            raise SolverCrashError("The solver's process died.")
        shear = sign * np.array(shears[refinement], dtype=float)
        sound = (("step", "storey"), np.zeros((len(shear), 2)))
        status = "completed" if len(shear) == 4 else "not converged"
        return xr.Dataset(
            {"base_shear": ("step", shear), "shear_ratio": sound, "axial_ratio": sound},
            attrs={"status": status, "fallbacks": fallbacks, "refinement": refinement},
        )

    monkeypatch.setattr(static, "run_isolated", solve)
    assert static.pushover(FRAME, sign * 0.03, steps=3).refinement == kept
    assert solved == list(shears)
