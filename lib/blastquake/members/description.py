"""A member to be checked: one that spans one way, or a slab that spans two."""

import math
import os
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from blastquake.errors import InputError
from blastquake.members.column import (
    SUPPORTS,
    USUAL_SPAN,
    USUAL_WIDTH,
    Column,
    warn_of_unusual_loads,
)
from blastquake.members.slab import Slab
from blastquake.sections.column import ColumnSection
from blastquake.sections.concrete import BarLayer, RcSection
from blastquake.sections.steel import SteelShape
from blastquake.structure_file import Description, describe, quantity, read_table
from blastquake.units import KN

Section = RcSection | SteelShape


class OneWayMember(Description):
    """A wall, one-way slab, beam or column under a uniform pressure.

    The first support named is the base. ``axial_load`` is a constant compression, at an
    ``eccentricity`` in the sense that adds to the deflection. ``loaded_width`` collects the
    pressure. ``static_load`` already acts along the span, positive with the blast; it includes the
    member's own weight if that acts across it, and brings no mass. ``added_mass`` moves with the
    member. ``element`` chooses the concrete rules: see ``is_slab``. ``diagonal_bar_area`` crosses
    each support at 45°. A steel member's flanges, or a concrete column, are held sideways at every
    ``unbraced_length``: at the ends alone by default, and all along if that is 0.

    Each quantity is a number in SI, or text with its unit. This metre of wall has a mass of
    0.2 m × 3 m × 2500 kg/m³:

    >>> import blastquake as bq
    >>> bars = [bq.BarLayer(spacing=0.2, diameter="12 mm", depth=d) for d in (0.04, 0.16)]
    >>> section = bq.RcSection(
    ...     width=1, depth=0.2, concrete_strength="30 MPa", steel_yield="500 MPa", layers=bars
    ... )
    >>> round(bq.OneWayMember(section=section, span=3, supports="simple").mass)
    1500
    """

    name: str = ""
    section: Annotated[Section, Field(discriminator="kind")]
    span: float = quantity("m", gt=0, le=50, usual=USUAL_SPAN)
    supports: Literal["simple", "fixed-pinned", "fixed-fixed", "cantilever"]
    element: Literal["beam", "column", "slab", "wall"] | None = None
    axial_load: float = quantity("N", 0.0, ge=0)
    eccentricity: float = quantity("m", 0.0, ge=0, usual=(0.0, 1.5))
    loaded_width: float | None = quantity("m", None, gt=0, le=50, usual=USUAL_WIDTH)
    static_load: float = quantity("N/m", 0.0, usual=(100.0, 1e6))
    added_mass: float = quantity("kg/m", 0.0, ge=0, usual=(2.0, 3e4))
    diagonal_bar_area: float = quantity("m²", 0.0, ge=0, le=0.1)
    unbraced_length: float | None = quantity("m", None, ge=0, le=50)

    @field_validator("section", mode="before")
    @classmethod
    def _from_short_form(cls, section: Any) -> Any:
        if isinstance(section, dict) and "bars_per_face" in section:
            section = ColumnSection(**{k: v for k, v in section.items() if k != "kind"})
        return section.general if isinstance(section, ColumnSection) else section

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.span < 2 * self.section.depth:
            raise ValueError(
                f"a span of {self.span:g} m is under twice the section's depth, too short for "
                "bending theory. Give both in m"
            )
        squash = min(section.axial_capacity for section in self.hinges.values())
        if self.axial_load >= squash:
            raise ValueError(
                f"the axial_load of {self.axial_load / KN:.0f} kN reaches the squash load of "
                f"{squash / KN:.0f} kN. Lower it (the unit is N), or enlarge the section"
            )
        self.warn_of_unusual_values()
        warn_of_unusual_loads(self.section, self.axial_load, self.loaded_width)
        return self

    @property
    def is_slab(self) -> bool:
        """Whether the rules for slabs and walls apply, and not the stricter ones for beams.

        Without an ``element``, they do if the section takes only its own pressure and is twice as
        wide as it is deep, or four times if it has ties.
        """
        section = self.section
        if self.element or isinstance(section, SteelShape):
            return self.element in ("slab", "wall")
        wide = section.width >= (4 if section.tie_diameter else 2) * section.depth
        return wide and (self.loaded_width or 0.0) <= 1.001 * section.width

    @property
    def hinges(self) -> dict[str, Section]:
        """The section at each plastic hinge, turned so that its deep side is in tension."""
        section = self.section
        support = section.at_support.flipped if isinstance(section, RcSection) else section
        if self.supports == "simple":
            return {"span": section}
        if self.supports == "cantilever":
            return {"support": support}
        return {"span": section, "support": support}

    @property
    def loaded_area(self) -> float:
        """The area that takes pressure, m²."""
        return (self.loaded_width or self.section.width) * self.span

    @property
    def mass(self) -> float:
        """The member's own mass and that added, kg."""
        return (self.section.density * self.section.area + self.added_mass) * self.span

    @property
    def static_force(self) -> float:
        """The whole static load across the member, N."""
        return self.static_load * self.span

    @property
    def effective_length(self) -> float:
        """Euler's length in the plane of bending, m."""
        return SUPPORTS[self.supports].effective_length * self.span


class SlabSection(RcSection):
    """A strip of a two-way slab, whose ``width`` is 1 m unless it is given.

    ``layers`` and ``support_layers`` run along the short span, and the ``long_`` ones along the
    long span. Any stirrups are the same for both.
    """

    width: float = quantity("m", 1.0, gt=0, le=20)
    long_layers: tuple[BarLayer, ...] = Field(min_length=1, max_length=50)
    long_support_layers: tuple[BarLayer, ...] | None = Field(None, min_length=1, max_length=50)


class TwoWaySlab(Description):
    """A concrete slab or wall, with all four edges fixed or all simply supported.

    ``static_load`` and ``added_mass`` are as for a one-way member, over each square metre.
    ``diagonal_bar_area`` crosses each support at 45°, within the section's width.
    """

    name: str = ""
    section: SlabSection
    short_span: float = quantity("m", gt=0, le=50, usual=USUAL_SPAN)
    long_span: float = quantity("m", gt=0, le=50, usual=(0.3, 20.0))
    supports: Literal["simple", "fixed"]
    static_load: float = quantity("Pa", 0.0, usual=(100.0, 2e5))
    added_mass: float = quantity("kg/m²", 0.0, ge=0, usual=(4.0, 1e4))
    diagonal_bar_area: float = quantity("m²", 0.0, ge=0, le=0.1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1 <= (ratio := self.long_span / self.short_span) <= 4:
            remedy = "Swap them" if ratio < 1 else "Describe it as a one-way member"
            raise ValueError(f"long_span / short_span is {ratio:.3g}, not from 1 to 4. {remedy}")
        if self.section.depth > self.short_span / 4:
            raise ValueError(
                f"a depth of {self.section.depth:g} m is over a quarter of the short span, too "
                "deep to bend as a slab. Give both in m"
            )
        self.warn_of_unusual_values()
        return self

    @property
    def is_slab(self) -> bool:
        """The rules for slabs apply."""
        return True

    @property
    def axial_load(self) -> float:
        """A two-way slab takes no load in its plane."""
        return 0.0

    @property
    def span(self) -> float:
        """The larger dimension, over which a load must be uniform, m."""
        return self.long_span

    def strips(self, way: str) -> tuple[RcSection, RcSection]:
        """Return the sections in the span and at the supports, along the "short" or "long" way."""
        s = self.section
        span = s.layers if way == "short" else s.long_layers
        support = s.support_layers if way == "short" else s.long_support_layers
        return s.with_layers(span), s.with_layers(support or span)

    @property
    def hinges(self) -> dict[str, Section]:
        """The section on each yield line, turned so that its deep side is in tension."""
        found: dict[str, Section] = {}
        for way in ("short", "long"):
            found[f"{way} span"], support = self.strips(way)
            if self.supports == "fixed":
                found[f"{way} support"] = support.flipped
        return found

    @property
    def loaded_area(self) -> float:
        """The area that takes pressure, m²."""
        return self.short_span * self.long_span

    @property
    def mass(self) -> float:
        """The slab's own mass and that added, kg."""
        return (self.section.density * self.section.depth + self.added_mass) * self.loaded_area

    @property
    def static_force(self) -> float:
        """The whole static load on the slab, N."""
        return self.static_load * self.loaded_area


Member = OneWayMember | TwoWaySlab
AnyMember = Member | Column | Slab | str | os.PathLike[str]


def load_member(path: str | os.PathLike[str]) -> Member:
    """Return the member in a TOML structure file. A column's or a slab's file is converted.

    A quantity in the file is a number in SI, or text with its unit. The member holds it in SI, as
    with this beam's span of "240 in":

    >>> import blastquake as bq
    >>> beam = bq.load_member(bq.project_root() / "examples/members/ufc_4a6_beam.toml")
    >>> print(f"{beam.span:.3f} m, {beam.supports}")
    6.096 m, fixed-fixed
    """
    table, name = read_table(path := os.fspath(path)), os.path.basename(path)
    if "storeys" in table:
        raise InputError(f"{path} describes a frame. Give the file of one member.")
    section = table.get("section")
    model: type[Member | Column | Slab] = OneWayMember
    if table.keys() & {"short_span", "long_span"}:
        model = Slab if section is None else TwoWaySlab
    elif isinstance(section, dict) and "bars_per_face" in section and "kind" not in section:
        model = Column if table.keys() <= Column.model_fields.keys() else OneWayMember
    member = as_member(describe(table, model, path))
    return member if member.name else member.model_copy(update={"name": name})


def as_member(member: Any) -> Member:
    """Return a member, a ``Column``, a ``Slab`` or a file's path as a member to be checked."""
    if isinstance(member, Member):
        return member
    if isinstance(member, str | os.PathLike):
        return load_member(member)
    if isinstance(member, Column):
        return OneWayMember(**dict(member))
    if isinstance(member, Slab):
        return _from_slab(member)
    raise InputError(
        "The member must be a OneWayMember, a TwoWaySlab, a Column or a Slab, or its file, not "
        f"{type(member).__name__}."
    )


def _from_slab(slab: Slab) -> TwoWaySlab:
    """Give the slab's steel ratio as bars at 150 mm, as it names no size."""
    spacing = 0.15
    diameter = math.sqrt(4 * slab.steel_ratio * slab.thickness * spacing / math.pi)
    layers = tuple(
        BarLayer(spacing=spacing, diameter=diameter, depth=depth)
        for depth in (slab.cover, slab.effective_depth)
    )
    section = SlabSection(
        depth=slab.thickness,
        concrete_strength=slab.concrete_strength,
        steel_yield=slab.steel_strength,
        density=slab.density,
        layers=layers,
        long_layers=layers,
    )
    spans = {"short_span": slab.short_span, "long_span": slab.long_span}
    return TwoWaySlab.model_validate({"section": section, "supports": "fixed", **spans})
