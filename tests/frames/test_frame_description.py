import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.paths import TUTORIAL

from blastquake.errors import InputError
from blastquake.frames.description import Storey, load_frame

EXAMPLE = TUTORIAL / "frame.toml"
TEXT = EXAMPLE.read_text(encoding="utf-8")


def test_the_mass_comes_from_the_gravity_load():
    frame = load_frame(EXAMPLE)
    assert frame.floor_masses == pytest.approx([520e3 / 9.80665, 420e3 / 9.80665])
    assert frame.floor_levels == pytest.approx([3.6, 6.9])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_gives_the_same_frame(tmp_path, encoding):
    (tmp_path / "mine.toml").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert load_frame(tmp_path / "mine.toml") == load_frame(EXAMPLE)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("height = 3.3", "height = -3.3", ["'storeys[2].height'", "unit is m."]),
        ("height = 3.3", "height = 3300", ["'storeys[2].height'", "unit is m."]),
        ("height = 3.3", "height = true", ["'storeys[2].height'", "a number"]),
        ("height = 3.3", "height = nan", ["'storeys[2].height'", "unit is m."]),
        ("height = 3.3", "", ["'storeys[2].height' is missing", "unit is m."]),
        ("height = 3.3", "heigth = 3.3", ["'storeys[2].heigth'", "Did you mean 'height'?"]),
        ("height = 3.3", "height = 3,3", ["not valid TOML", "line"]),
        ("strength = 30e6", "strength = 30", ["'materials.concrete.strength'", "unit is Pa."]),
        ("strength = 30e6", 'strength = "30 m"', ["'materials.concrete.strength'", "is Pa."]),
        ("yield_strength = 500e6", "", ["'materials.steel.yield_strength' is missing", "is Pa."]),
        ("[6.0, 6.0]", "[6.0, 0]", ["'bays[2]'", "unit is m."]),
        ("top_bars = 4", "top_bars = 40", ["'sections.beam'", "do not fit"]),
        ("depth = 0.5", "deep = 0.5", ["'sections.beam.deep'", "not a known key"]),
        ('kind = "rc"', "", ["'sections.column.kind' is missing"]),
        ('kind = "rc"', 'kind = "timber"', ["'sections.column.kind' is 'timber'", "'rc', 'steel'"]),
        ('beam = "beam"', 'beam = "baem"', ["'storeys[1].beam'", "Did you mean 'beam'?"]),
        ("[materials.steel]", "[materials.rebar]", ["[materials.steel]"]),
        ("format_version = 1", "", ["no format_version"]),
        ("format_version = 1", "format_version = 3", ["upgrade"]),
    ],
)
def test_an_error_names_the_file_the_key_and_the_unit(tmp_path, old, new, words):
    (tmp_path / "mine.toml").write_text(TEXT.replace(old, new, 1))
    with pytest.raises(InputError) as caught:
        load_frame(tmp_path / "mine.toml")
    assert all(word in str(caught.value) for word in ["mine.toml", *words]), caught.value


def test_a_description_built_in_python_is_checked_too():
    with pytest.raises(InputError, match=r"Storey: 'height' is 0.*unit is m"):
        Storey(height=0, column="a", beam="b", gravity_load=1)
    with pytest.raises(InputError, match="damping_ratio"):
        load_frame(EXAMPLE).replace(damping_ratio=5)


@settings(derandomize=True, max_examples=80, deadline=None)
@given(
    st.sampled_from(list(re.finditer(r"(?<= = ).*", TEXT))),
    st.sampled_from(
        ["0", "-1", "1e400", "[]", "[[1]]", "{}", "{a = 1}", '""', "true", "1979-05-27"]
    ),
)
def test_any_wrong_value_gives_a_frame_or_a_message(tmp_path_factory, place, value):
    path = tmp_path_factory.mktemp("frame") / "mine.toml"
    path.write_text(TEXT[: place.start()] + value + TEXT[place.end() :])
    try:
        assert (load_frame(path).floor_masses > 0).all()
    except InputError as error:
        assert "mine.toml" in str(error)
