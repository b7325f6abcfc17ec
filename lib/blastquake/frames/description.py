"""What a moment frame is, and how it is to be modelled."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, field_validator, model_validator

from blastquake.errors import InputError, suggestion
from blastquake.frames.infill import Infill
from blastquake.frames.usual import warn_of_unusual_values
from blastquake.sections.frame import ConcreteSection, SteelSection
from blastquake.sections.materials import Concrete, Steel
from blastquake.structure_file import Description, load_description, quantity
from blastquake.units import GRAVITY

Span = Annotated[float, Field(gt=0, le=100)]

MOST_STOREYS = 100
MOST_BAYS = 50


class Storey(Description):
    """One storey's columns and the floor above them, with sections by name.

    ``gravity_load`` is spread along the beams and ``mass`` over the joints. Both are totals for
    all that the frame describes, self-weight included. ``column_load`` presses on each column's
    top. The mass defaults to that of both loads. ``infill`` is one masonry wall or several, in the
    bays along x of every frame line.
    """

    height: float = quantity("m", gt=0, le=100)
    column: str
    exterior_column: str | None = None
    beam: str
    gravity_load: float = quantity("N", ge=0)
    column_load: float = quantity("N", 0.0, ge=0)
    mass: float | None = quantity("kg", None, gt=0)
    infill: tuple[Infill, ...] = ()

    @field_validator("infill", mode="before")
    @classmethod
    def _one_or_several(cls, walls: Any) -> Any:
        return [walls] if isinstance(walls, dict | Infill) else () if walls is None else walls

    @model_validator(mode="after")
    def _has_mass(self) -> Self:
        if not (self.mass or self.gravity_load or self.column_load):
            raise ValueError("a floor without gravity_load (N) needs a mass (kg)")
        return self


class Frame(Description):
    """A regular moment frame, with its storeys listed from the ground up.

    ``bays`` run along x. With ``transverse_bays`` it is a whole building on a rectangular grid,
    whose floors span both ways; its planar model is one frame line with an equal share of the
    mass and load. ``mass_eccentricity`` moves each floor's centre of mass from the plan's centre.
    With ``rigid_beam_ends`` the beams bend, and hinge, only between the columns' faces. Columns
    always bend from floor level to floor level. ``bond_slip`` gives the ends of concrete members
    the flexibility of bar slip and shear, without which a frame is much stiffer than in tests.
    """

    name: str = ""
    bays: tuple[Span, ...] = quantity("m", min_length=1)
    transverse_bays: tuple[Span, ...] = quantity("m", ())
    mass_eccentricity: tuple[float, float] = quantity("m", (0.0, 0.0))
    rigid_beam_ends: bool = True
    bond_slip: bool = False
    base: Literal["fixed", "pinned"] = "fixed"
    damping_ratio: float = quantity("-", 0.05, ge=0, lt=1)
    damping_modes: tuple[Annotated[int, Field(ge=1)], Annotated[int, Field(ge=1)]] = quantity(
        "-", (1, 3)
    )
    materials: dict[str, Annotated[Concrete | Steel, Field(discriminator="kind")]]
    sections: dict[str, Annotated[ConcreteSection | SteelSection, Field(discriminator="kind")]]
    storeys: tuple[Storey, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        limits = {"storeys": MOST_STOREYS, "bays": MOST_BAYS, "transverse_bays": MOST_BAYS}
        for key, most in limits.items():
            if (count := len(getattr(self, key))) > most:
                raise ValueError(f"'{key}' has {count} entries, and the limit is {most}")
        for number, storey in enumerate(self.storeys, start=1):
            for key in ("column", "exterior_column", "beam"):
                name = getattr(storey, key)
                if name is not None and name not in self.sections:
                    raise ValueError(
                        f"'storeys[{number}].{key}' is '{name}', which is not among the "
                        f"sections. {suggestion(name, self.sections)}"
                    )
            self._check_infill(number, storey)
        for name, section in self.sections.items():
            for material, kind in section.material_kinds().items():
                if material not in self.materials or self.materials[material].kind != kind:
                    raise ValueError(
                        f"'sections.{name}.{kind}' is '{material}', but there is no "
                        f'[materials.{material}] with kind = "{kind}"'
                    )
        for name in {n for s in self.storeys for n in (s.column, s.exterior_column) if n}:
            column = self.sections[name]
            if column.depth >= min(self.bays) or column.width >= min((*self.transverse_bays, 99)):
                raise ValueError(f"the column '{name}' is as wide as a bay; every size is in m")
        spans = (sum(self.bays), sum(self.transverse_bays))
        shares = (abs(e) / (s or 1e-9) for e, s in zip(self.mass_eccentricity, spans, strict=True))
        if sum(shares) > 1 / 6:
            raise ValueError(
                "'mass_eccentricity' (m) must lie in the plan's kern, |ex|/Lx + |ey|/Ly <= 1/6"
            )
        warn_of_unusual_values(self)
        return self

    def _check_infill(self, number: int, storey: Storey) -> None:
        bays = [bay for wall in storey.infill for bay in self.bays_of(wall)]
        if len(set(bays)) < len(bays) or max(bays, default=0) > len(self.bays):
            raise ValueError(
                f"'storeys[{number}].infill' fills the bays {bays}. Fill each at most once, "
                f"counting from 1 to {len(self.bays)}"
            )
        if bays and self.sections[storey.beam].depth >= storey.height:
            raise ValueError(f"'storeys[{number}]' has no room for an infill under its beam")

    def bays_of(self, wall: Infill) -> tuple[int, ...]:
        """Return the numbers of the bays, from 1, that a wall fills."""
        return wall.bays or tuple(range(1, len(self.bays) + 1))

    @property
    def storey_heights(self) -> NDArray[np.float64]:
        """Each storey's height, m."""
        return np.array([storey.height for storey in self.storeys])

    @property
    def floor_levels(self) -> NDArray[np.float64]:
        """Each floor's height above the ground, m."""
        return np.cumsum(self.storey_heights)

    @property
    def frame_lines(self) -> int:
        """The number of parallel frames along x."""
        return len(self.transverse_bays) + 1

    @property
    def floor_masses(self) -> NDArray[np.float64]:
        """Each whole floor's mass, kg."""
        columns = (len(self.bays) + 1) * self.frame_lines
        return np.array(
            [s.mass or (s.gravity_load + columns * s.column_load) / GRAVITY for s in self.storeys]
        )


class Modelling(Description):
    """How a frame becomes finite elements.

    Every member is one force-based element with Gauss-Lobatto ``integration_points``. Softening
    gathers at the end points, so their number is part of the model and not a mesh to refine.
    ``elastic`` keeps every fibre at its initial modulus, uncracked. An element seeks its own
    forces for up to ``element_iterations``, to an energy of ``element_tolerance``. A tolerance
    much above the default lets softening sections settle in false states. ``rigid_floors`` ties
    all of a floor's joints together, as a rigid diaphragm does. Fibre beams grow as they crack, so
    that locks compression into them and makes them stronger.
    """

    three_dimensional: bool = False
    elastic: bool = False
    p_delta: bool = True
    integration_points: int = quantity("-", 5, ge=3, le=10)
    layers: int = quantity("-", 8, ge=4, le=200)
    element_iterations: int = quantity("-", 200, ge=2)
    element_tolerance: float = quantity("J", 1e-4, gt=0)
    rigid_floors: bool = False


def load_frame(path: str | Path) -> Frame:
    """Read a frame's TOML file.

    A quantity in the file is a number in SI, or text with its unit. The frame holds it in SI.

    >>> import blastquake as bq
    >>> frame = bq.load_frame(bq.project_root() / "examples/frames/concrete_office.toml")
    >>> frame.floor_levels.round(1).tolist(), frame.frame_lines
    ([3.6, 7.0, 10.4], 4)
    """
    return load_description(path, Frame)


def as_frame(frame: Frame | str | Path) -> Frame:
    """Return a frame as it is, or the one in the file at that path."""
    if isinstance(frame, str | Path):
        return load_frame(frame)
    if not isinstance(frame, Frame):
        raise InputError(f"Give a Frame or the path of its file, not a {type(frame).__name__}.")
    return frame
