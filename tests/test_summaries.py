"""Structures and results show themselves as short tables, which hide no failure."""

import dataclasses
import inspect
import math
import pickle
import typing
import warnings
from html import escape
from html.parser import HTMLParser

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from IPython.core.formatters import DisplayFormatter
from pydantic import BaseModel
from support.paths import FRAMES, MEMBERS, ROOT, TUTORIAL
from support.structures import SLAB

import blastquake as bq
from blastquake.records.sequences import AbsentRecord
from blastquake.store import run_key
from blastquake.summaries import ItemList, sized

COLUMN = bq.load_column(TUTORIAL / "column.toml")
FRAME = bq.load_frame(TUTORIAL / "frame.toml")
WALL = bq.load_member(MEMBERS / "wall.toml")
RECORD = bq.Record(np.random.default_rng(1).normal(size=200) * np.hanning(200), 0.02, "burst")
MARKUP = '<script>alert("x")</script> & <b>$1 $2'


def classes_in(hint):
    if inspect.isclass(hint) and hint.__module__.startswith("blastquake"):
        yield hint
    for argument in typing.get_args(hint):
        yield from classes_in(argument)


def hints(owner):
    return typing.get_type_hints(owner, localns={"xr": xr})


def public_classes():
    """Return the flat API's classes, those that its functions return, and those in their fields."""
    waiting, found = [], set()
    for value in (getattr(bq, name) for name in bq.__all__):
        waiting += classes_in(value if inspect.isclass(value) else hints(value).get("return"))
    while waiting:
        cls = waiting.pop()
        # A Study is a running notebook, and neither a structure nor a result.
        if cls in found or issubclass(cls, Exception | bq.Study):
            continue
        found.add(cls)
        if cls.__name__ != "EquivalentSystem":  # Its fields are the solver's own input.
            fields = hints(cls).items()
            waiting += [c for name, hint in fields if name[0] != "_" for c in classes_in(hint)]
    return sorted(found, key=lambda cls: cls.__name__)


def within(value):
    """Yield an object, and all that its public fields hold."""
    yield value
    if isinstance(value, BaseModel):
        parts = dict(value).values()
    elif dataclasses.is_dataclass(value):
        parts = [item for name, item in vars(value).items() if name[0] != "_"]
    else:
        parts = value.values() if isinstance(value, dict) else value
    for part in parts if isinstance(parts, list | tuple | typing.ValuesView) else ():
        yield from within(part)


def forms(value):
    """Return what print, repr and Jupyter show."""
    shown, _ = DisplayFormatter().format(value)
    return str(value), repr(value), shown["text/html"]


def says_everywhere(value, *sentences):
    text, line, html = forms(value)
    return all(s in text and s in line and escape(s) in html for s in sentences)


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    store = bq.RunStore(tmp_path_factory.mktemp("store"))
    pulse, many = bq.friedlander_pulse(2e5, 0.01, 1.0), np.linspace(1e4, 1e6, 500)
    strip = {"layers": WALL.section.layers, "long_layers": WALL.section.layers}
    strip |= {key: getattr(WALL.section, key) for key in ("concrete_strength", "steel_yield")}
    section = bq.SlabSection(depth=WALL.section.depth, **strip)
    flats = bq.load_frame(FRAMES / "open_ground_storey.toml")
    quiet = {"runs": 8, "jobs": 1, "progress": False, "check_runs": 0}
    with warnings.catch_warnings(action="ignore", category=bq.InputWarning):
        roots = [
            *(COLUMN, COLUMN.bilinear, flats, store, bq.FibreMesh(), bq.SequenceSettings()),
            bq.load_frame(FRAMES / "steel_warehouse.toml"),
            bq.load_member(MEMBERS / "ufc_5a1_steel_beam.toml"),
            bq.TwoWaySlab(section=section, short_span=3, long_span=4, supports="fixed"),
            bq.airblast(100, np.linspace(10, 50, 500)),
            bq.SlabReliability(slab=SLAB),
            SLAB.response(many, 0.01),
            SLAB.oscillator().peak_response(many, 0.01),
            bq.Oscillator((bq.ResistanceRange(many, many, many),)),
            bq.column_response(COLUMN, pulse),
            bq.fibre_column_response(COLUMN, pulse, mesh=bq.FibreMesh(4, 6, 50)),
            bq.frame_blast(FRAME, 20, 60, loaded_width=1),
            bq.frame_fragility(flats, [RECORD], store, **quiet),
            bq.modal_pushover(FRAME, modes=1, drift_limit=0.005),
            bq.monte_carlo(lambda u: 1 - u[:, :1], 1, 1000),
            bq.bilinear_fit([0, 1, 2, 3], [0, 10, 12, 13]),
            bq.Loading(RECORD, [bq.StoreyPulse(1, pulse, 5.0)]),
            bq.peak_run(FRAME, RECORD, [], (0, 1)),
            bq.Scenario(charge_mass=10, standoff=20, weight=1),
            bq.ShockSequence("pair", RECORD, AbsentRecord("lost", "1", "0" * 24)),
            bq.p695_catalogue("pulse")[0],
        ]
    return list(within(roots))


@pytest.mark.slow
@pytest.mark.parametrize("cls", public_classes(), ids=lambda cls: cls.__name__)
def test_every_public_class_shows_a_short_table_and_no_array(cls, examples):
    found = [value for value in examples if type(value) is cls]
    assert found, f"Add a {cls.__name__} to the examples."
    for value in found:
        text, line, html = forms(value)
        assert "<table>" in html and len(text.splitlines()) <= 50 and "\n" not in line
        for form in (text, line, html, str([value]), str({"key": value})):
            assert not any(dump in form for dump in ("array(", "xarray", "0x", "np."))


@pytest.mark.slow
def test_every_function_that_returns_many_objects_shows_them_as_one_table(tmp_path):
    (tmp_path / "a.csv").write_text("time (s),acceleration (g)\n0,0\n0.01,0.2\n0.02,0.1\n0.03,0\n")
    (tmp_path / "blasts").write_text("charge_mass_kg,standoff_m,weight\n10,20,1\n")
    calls = {
        "back_to_back": ([RECORD, RECORD],),
        "load_sequences": ("p695",),
        "modal_pushover": (FRAME, 1),
        "p695_catalogue": ("far-field",),
        "p695_records": (),
        "push_to_targets": (FRAME, [bq.Loading(RECORD)], 1),
        "read_records": (tmp_path / "a.csv",),
        "read_scenarios": (tmp_path / "blasts",),
        "read_sequences": (ROOT / "data/records/sequences.csv",),
    }
    functions = {name: getattr(bq, name) for name in bq.__all__}
    returns = {n: hints(f).get("return") for n, f in functions.items() if inspect.isfunction(f)}
    many = {name for name, hint in returns.items() if typing.get_origin(hint) in (list, tuple)}
    assert many == calls.keys()
    for name, arguments in calls.items():
        text, _, html = forms(functions[name](*arguments))
        assert html.count("<table>") == 1 and " × " in text.splitlines()[0], name


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (0.0254, "m", "25.4 mm"),
        ((0.5, 6.0), "m", "0.5, 6 m"),
        (30e6, "Pa", "30 MPa"),
        (-101_325.0, "Pa", "-101.3 kPa"),
        (200e9, "Pa", "200 GPa"),
        (1.2e7, "N", "12,000 kN"),
        (0.005, "s", "5 ms"),
        (9.80665, "m/s²", "1 g"),
        (math.pi / 90, "rad", "2°"),
        (0.0, "m", "0 m"),
        (123456, "-", "123456"),
        (math.inf, "m", "unbounded"),
        (np.array([1e3, np.nan, 5e4]), "Pa", "3 values, 1 to 50 kPa, 1 not defined"),
        (np.array([0.01, np.inf]), "m", "2 values, 10 mm, 1 unbounded"),
        (np.array(["stable", "spent", "stable"]), "", "2 stable, 1 spent"),
    ],
)
def test_a_value_comes_in_a_sensible_unit(value, unit, text):
    assert sized(value, unit) == text


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.floats(1e-9, 1e13), st.sampled_from(["m", "Pa", "N", "s", "N/m", "m²", "m⁴", "N m"]))
def test_a_shown_quantity_reads_back_to_four_digits(value, unit):
    from blastquake.units import read_quantity

    assert read_quantity(sized(value, unit).replace(",", ""), unit) == pytest.approx(value, 6e-4)


def test_users_text_stays_text_in_html():
    class Tags(HTMLParser):
        def handle_starttag(self, tag, attrs):
            assert tag != "script"

    storeys = [storey.replace(beam=MARKUP) for storey in FRAME.storeys]
    sections = {**FRAME.sections, MARKUP: FRAME.sections["beam"]}
    for value in (
        FRAME.replace(name=MARKUP, sections=sections, storeys=storeys),
        ItemList([bq.ShockSequence(MARKUP, AbsentRecord(MARKUP, "1", ""))]),
        bq.Record(RECORD.acceleration, 0.02, MARKUP),
    ):
        html = forms(value)[2]
        Tags().feed(html)
        assert escape(MARKUP) in html and "mathjax_ignore" in html


@pytest.mark.slow
@pytest.mark.parametrize(("standoff", "verdict"), [(8, "FAIL"), (2, "OUTSIDE SCOPE")])
def test_a_check_shows_its_verdict_and_every_reason(standoff, verdict):
    check = bq.check_member(WALL, charge_mass=200, standoff=standoff)
    assert check.reasons and says_everywhere(check, verdict, *check.reasons)
    assert "Not checked" in forms(check)[2]


@pytest.mark.slow
def test_a_response_shows_every_failure_and_warning():
    column = bq.column_blast_response(COLUMN, 500, 4)
    assert len(column.warnings) > 2 and says_everywhere(column, "FAILED", *column.warnings)
    one_fails = SLAB.response(np.r_[np.full(999, 1e4), 1e8], 0.01)
    assert says_everywhere(one_fails, "FAILED: excessive rotation", "FAILED: shear failure")
    assert says_everywhere(bq.member_response(WALL, bq.triangular_pulse(1e8, 0.1)), "FAILED")
    assert "FAILED" not in "".join(forms(SLAB.response(1e4, 0.01)))


@pytest.mark.slow
def test_a_frame_shows_why_its_result_is_meaningless_or_rough(examples):
    with pytest.warns(bq.InputWarning):
        blast = bq.frame_blast(FRAME, 500, 12, loaded_width=5)
    reasons = [reason for check in blast.columns for reason in check.reasons]
    assert says_everywhere(blast, "FRONT COLUMNS FAIL", "meaningless", *reasons)
    (fragility,) = (value for value in examples if isinstance(value, bq.FrameFragility))
    assert says_everywhere(fragility, "With 1 record, the answer is rough")


def test_a_long_list_is_cut_but_keeps_the_alerts_of_all_its_items():
    pairs = bq.back_to_back([RECORD] * 30)
    pairs.append(bq.ShockSequence("last", AbsentRecord("lost", "1", "")))
    assert len(str(pairs).splitlines()) == 15 and says_everywhere(pairs, "no file for lost")
    assert str(pairs[:2]).startswith("2 × ShockSequence")
    assert str(ItemList([1, 2])) == "[1, 2]"


def test_a_list_that_shows_itself_is_still_a_list_with_the_same_key():
    listed = ItemList([FRAME, COLUMN])
    assert listed == [FRAME, COLUMN] == pickle.loads(pickle.dumps(listed))
    assert run_key(listed) == run_key([FRAME, COLUMN])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["wall.toml", "ufc_5a1_steel_beam.toml"])
def test_a_checks_rules_and_mechanism_print_as_narrow_tables(name):
    check = bq.check_member(MEMBERS / name, charge_mass=1, standoff=30)
    for part in (check.rules, check.response.system.mechanism):
        assert max(map(len, str(part).splitlines())) <= 100
    assert all(rule.name in str(check.rules) for rule in check.rules)
    assert check.rules[0].basis in str(check.rules[0])


@pytest.mark.slow
def test_a_toppled_columns_rules_show_each_failure_and_no_negative_zero():
    check = bq.check_member(COLUMN, charge_mass=2000, standoff=6)
    assert "-0.00" not in str(check) and math.copysign(1, check.response.rebound_demand) == 1
    assert all(rule.sentence() in str(check.rules) for rule in check.rules if rule.failed)
    assert len(check.rules) > 12 and f"[{len(check.rules) - 1}]  " in str(check.rules)
