"""Save a record's text or bytes, and read it back."""

import pytest

from blastquake.records import read_record


@pytest.fixture
def saved(tmp_path):
    def save(content, name="record.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.fixture
def read(saved):
    def read(content, name="record.txt", **options):
        return read_record(saved(content, name), **options)

    return read
