"""A charge as a check takes it, and the pressure beyond which a load is close-in."""

import math
from functools import cache

from blastquake.loads.airblast import CLOSE_IN, VALID_SCALED_DISTANCE, airblast
from blastquake.loads.pulses import Pulse
from blastquake.plausible import warn
from blastquake.structure_file import Description, quantity


class Charge(Description):
    """A TNT-equivalent mass on the ground, at a stand-off from the member."""

    charge_mass: float = quantity("kg", gt=0, le=1e9)
    standoff: float = quantity("m", gt=0, le=1e6)

    @property
    def scaled_distance(self) -> float:
        """Z, m/kg^⅓."""
        return self.standoff / math.cbrt(self.charge_mass)

    def pulse(self) -> Pulse:
        """Return the triangle with Kingery and Bulmash's reflected peak and impulse."""
        if self.scaled_distance > (last := VALID_SCALED_DISTANCE["kingery-bulmash"][1]):
            warn(
                f"{self.charge_mass:g} kg at {self.standoff:g} m is past the end of the airblast "
                f"curves, a scaled distance of {last:g} m/kg^⅓, so they are extended. Check the "
                "units of both."
            )
        return airblast(self.charge_mass, self.standoff, extrapolate=True).pulse()


@cache
def close_in_pressure() -> float:
    """Return the reflected pressure (Pa) at the scaled distance where the close-in range ends."""
    return float(airblast(1.0, CLOSE_IN).reflected_pressure)
