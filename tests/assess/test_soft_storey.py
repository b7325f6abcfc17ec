import pytest
from support.paths import FRAMES

import blastquake as bq


@pytest.mark.parametrize(
    ("stiffness", "ground"),
    [
        ([70, 100], "regular"),
        ([69, 100], "soft"),
        ([60, 100], "soft"),
        ([59, 100], "extremely soft"),
        ([80, 100, 100, 100], "regular"),
        ([79, 100, 100, 100], "soft"),
        ([70, 100, 100, 100], "soft"),
        ([69, 80, 110, 110], "extremely soft"),
        ([75, 100, 100], "regular"),  # There are not three above.
        ([1], "regular"),
    ],
)
def test_the_limits_of_nehrp_2000(stiffness, ground):
    assert bq.soft_storey_classes(stiffness)["storey_class"][0] == ground


@pytest.mark.parametrize("stiffness", [[], [1, -1], [[1, 2]]])
def test_bad_stiffness_is_refused(stiffness):
    with pytest.raises(bq.InputError):
        bq.soft_storey_classes(stiffness)


@pytest.mark.slow
def test_a_shear_building_has_the_stiffness_of_its_columns():
    frame = bq.load_frame(FRAMES / "steel_warehouse.toml")
    plates = {"width": 2, "depth": 3, "flange_thickness": 0.2, "web_thickness": 0.2}
    sections = {**frame.sections, "beam": frame.sections["beam"].replace(**plates)}
    storey = frame.storeys[0].replace(gravity_load=0, mass=1e5)
    frame = frame.replace(
        sections=sections, base="fixed", storeys=[storey, storey.replace(height=4)]
    )
    column = sections["column"].member_section(frame.materials)
    expected = [12 * 12 * column.steel_modulus * column.inertia / h**3 for h in (5, 4)]
    found = bq.storey_stiffness(frame)
    assert found["stiffness"].values == pytest.approx(expected, rel=0.02)
    assert list(found["storey_class"]) == ["extremely soft", "regular"]


@pytest.mark.slow
def test_it_is_the_infills_that_make_an_open_storey_soft():
    frame = bq.load_frame(FRAMES / "open_ground_storey.toml")
    bare = frame.replace(storeys=[storey.replace(infill=()) for storey in frame.storeys])
    assert bq.storey_stiffness(frame)["storey_class"][0] == "extremely soft"
    assert set(bq.storey_stiffness(bare)["storey_class"].values) == {"regular"}
