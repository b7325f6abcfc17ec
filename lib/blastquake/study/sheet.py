"""The parts of a member's calculation sheet, as Markdown in SI or US units."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from blastquake.assess.check import MemberCheck, rule_row
from blastquake.assess.column_rules import is_column
from blastquake.assess.schedule import READER_KEYS
from blastquake.members.description import OneWayMember
from blastquake.members.working import Step, shown
from blastquake.sections.concrete import BarLayer, RcSection
from blastquake.study.display import markdown_table

# A description's key, its symbol on the sheet, and its kind of quantity.
_INPUTS = (
    ("supports", "", None),
    ("span", "L", "length"),
    ("short_span", "H", "length"),
    ("long_span", "L", "length"),
    ("loaded_width", "", "length"),
    ("unbraced_length", "l", "length"),
    ("axial_load", "N", "force"),
    ("eccentricity", "e", "length"),
    ("diagonal_bar_area", "Ad", "area"),
    ("shape", "", None),
    ("width", "b", "length"),
    ("depth", "h", "length"),
    ("flange_thickness", "tf", "length"),
    ("web_thickness", "tw", "length"),
    ("concrete_strength", "f'c", "stress"),
    ("steel_yield", "fy", "stress"),
    ("steel_ultimate", "fu", "stress"),
    ("steel_modulus", "Es", "stress"),
    ("density", "w", "density"),
)


def as_text(text: str) -> str:
    """Return a user's words so that Markdown shows them as they are."""
    plain = " ".join(text.replace("\\", "∖").split())  # Two backslashes would open an equation.
    return re.sub(r"[`*_$<!\]#|~&:]", r"\\\g<0>", plain)


def verdict(check: MemberCheck, units: str, doubts: Iterable[str] = ()) -> str:
    """Return the title, the verdict with its reasons, and what it does not cover."""
    response, rule = check.response, check.governing
    points = [*check.reasons_in(units), *check.notes_in(units), *doubts]
    return "\n\n".join(
        [
            f"# {check.verdict.upper()}: {as_text(check.member.name)}",
            f"Checked against UFC 3-340-02 (2008, Change 2) by the **{check.method}** method, "
            f"protecting **{check.protection}**, under **{as_text(check.load_in(units))}**. "
            "The peak deflection is "
            f"**{shown(response.peak_displacement, 'length', units)}**, a support rotation of "
            f"**{shown(response.rotation_degrees, 'angle')}**. The governing check is "
            f"**{rule.name.lower()}**, at a ratio of **{rule_row(rule, units)[3]}**.",
            "\n".join(f"- {as_text(point)}" for point in points),
            f"**Not checked:** {', '.join(check.not_checked)}.",
        ]
    )


def inputs(check: MemberCheck, units: str) -> str:
    """Return the member's description, two inputs to a line, and then its bars."""
    member, section = check.member, check.member.section
    values, one_way = dict(member) | dict(section), isinstance(member, OneWayMember)
    spread = ("line load", "line mass") if one_way else ("pressure", "surface mass")
    cells = []
    for key, symbol, kind in (*_INPUTS, ("added_mass", "", spread[1])):
        if value := values.get(key):
            label = ", ".join(filter(None, [key.replace("_", " ").capitalize(), symbol]))
            cells.append((label, shown(value, kind, units) if kind else value))
    cells.append(("Static load, with any self-weight", shown(member.static_load, spread[0], units)))
    if not isinstance(section, RcSection):
        cells.append(("Area, A", shown(section.area, "area", units)))
        cells.append(("Radius, ry", shown(section.lateral_radius(), "length", units)))
        cells.append(("Flange's radius, rT", shown(section.lateral_radius(1 / 6), "length", units)))
        return _in_pairs(cells)
    kind = "slab or wall" if member.is_slab else "column" if is_column(member) else "beam"
    cells.append(("Rules", kind))
    cells.append(("Ties", _ties(section, units)))
    rows = [
        (key.replace("_", " ").capitalize(), "; ".join(_bars(row, units) for row in layers))
        for key, layers in section
        if key.endswith("layers") and layers
    ]
    header = ["Bars", "Each layer, at its depth from the loaded face"]
    return f"{_in_pairs(cells)}\n\n{markdown_table(header, rows)}"


def _in_pairs(cells: list[tuple[str, str]]) -> str:
    half = (len(cells) + 1) // 2
    pairs = zip(cells[:half], [*cells[half:], ("", "")], strict=False)
    return markdown_table(["Input", "Value"] * 2, (left + right for left, right in pairs))


def _ties(section: RcSection, units: str) -> str:
    if not (section.tie_diameter and section.tie_spacing):
        return "none"
    size, spacing = (shown(v, "length", units) for v in (section.tie_diameter, section.tie_spacing))
    stress = shown(section.tie_stress, "stress", units)
    return f"{section.tie_legs} legs of {size} at s = {spacing}; fyh = {stress}"


def _bars(layer: BarLayer, units: str) -> str:
    size, depth = (shown(value, "length", units) for value in (layer.diameter, layer.depth))
    size += f" ({shown(layer.one_bar, 'area', units)})"
    if layer.spacing:
        return f"{size} every {shown(layer.spacing, 'length', units)}, at {depth}"
    return f"{layer.bars} × {size} at {depth}"


def load(
    check: MemberCheck, units: str, file_name: str = "", case: Mapping[str, Any] | None = None
) -> str:
    """Return the load in a paragraph, with any options in ``case`` by which its file was read."""
    pulse, charge = check.response.pulse, check.charge
    impulse = float(pulse.cumulative_impulse(pulse.time).max())
    options = [
        f"{key} = {value}" for key, value in (case or {}).items() if key in READER_KEYS and value
    ]
    read = f", read with {', '.join(options)}" if options else ""
    source = f"The pressure history is that of {as_text(file_name + read)}."
    if charge:
        source = (
            f"{shown(charge.charge_mass, 'mass', units)} of TNT on the ground, taken as given with "
            f"no factor of safety, at {shown(charge.standoff, 'distance', units)}: Z = "
            f"{shown(charge.scaled_distance, 'scaled distance', units)}. The pulse is the triangle "
            "with Kingery and Bulmash's reflected peak and impulse, with no clearing or suction."
        )
    force = shown(pulse.peak * check.member.loaded_area, "force", units)
    return (
        f"{source} Its peak is P = {shown(pulse.peak, 'pressure', units)}, or {force} on the "
        f"member, its impulse is {shown(impulse, 'impulse', units)}, and it lasts "
        f"T = {shown(pulse.end - pulse.start, 'time')}."
    )


def working(steps: Iterable[Step], units: str) -> str:
    """Return steps as a table."""
    rows = [(s.symbol, s.formula, shown(s.value, s.kind, units), s.clause) for s in steps]
    return markdown_table(["Symbol", "From", "Value", "Clause"], rows, right=["Value"])


def rules(check: MemberCheck, units: str) -> str:
    """Return each rule with its basis, demand, capacity, ratio and clause."""
    header = ["Check", "Basis", "Demand", "Capacity", "Ratio", "Result", "Clause"]
    rows = [(rule.name, rule.basis, *rule_row(rule, units)[1:]) for rule in check.rules]
    return markdown_table(header, rows, right=header[2:5]).replace("| FAILS |", "| **FAILS** |")
