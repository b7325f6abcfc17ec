"""A plain slab, and the ways in which tests make or change a frame."""

import blastquake as bq

SLAB = bq.Slab(
    short_span=4,
    long_span=5,
    thickness=0.15,
    concrete_strength=30e6,
    steel_strength=500e6,
    steel_ratio=0.01,
)


def one_bay(span, materials, column, beam, storey, storeys=1, **options):
    """Return like storeys under a steel beam, which carries no load unless ``storey`` says so."""
    return bq.Frame(
        bays=[span],
        rigid_beam_ends=False,
        materials=materials,
        sections={"column": column, "beam": {"kind": "steel", **beam}},
        storeys=[{"column": "column", "beam": "beam", "gravity_load": 0.0, **storey}] * storeys,
        **options,
    )


def with_weak_ground_storey(frame, side, bar_diameter):
    """Return one of the ``rc_mrf`` frames with smaller square columns in its ground storey."""
    weak = frame.sections["column1"].replace(width=side, depth=side, bar_diameter=bar_diameter)
    return frame.replace(
        sections={**frame.sections, "weak": weak},
        storeys=[frame.storeys[0].replace(column="weak"), *frame.storeys[1:]],
    )
