"""The OpenSees model that the exact oscillator is both timed and verified against."""

from typing import Any


def build_oscillator(
    ops: Any, mass: float, load: float, duration: float, test: tuple[str, float]
) -> None:
    """Set up a mass under a triangular pulse, ready for steps of average acceleration.

    Two elastic-plastic springs side by side make three ranges: a stiffness of 1 up to a
    displacement of 1, then 0.3 up to 4, and then none. ``test`` is OpenSees's convergence test
    and its tolerance.
    """
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", mass)
    ops.fix(1, 1)
    ops.uniaxialMaterial("ElasticPP", 1, 0.7, 1.0)
    ops.uniaxialMaterial("ElasticPP", 2, 0.3, 4.0)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, 2, "-dir", 1, 1)
    ops.timeSeries("Path", 1, "-time", 0.0, duration, "-values", load, 0.0)
    ops.pattern("Plain", 1, 1)
    ops.load(2, 1.0)
    ops.setNodeAccel(2, 1, load / mass, "-commit")
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test(*test, 20)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
