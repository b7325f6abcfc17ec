"""``blastquake check``, its schedules, and the calculation sheet."""

import csv
import io
import json
import shlex

import pytest

from blastquake.cli import main

WALL = "examples/members/wall.toml"
pytestmark = pytest.mark.usefixtures("in_checkout")


def check(arguments):
    return main(["check", *shlex.split(arguments)])


@pytest.mark.parametrize(
    ("load", "status", "verdict"),
    [
        ("--charge 100 --standoff 15", 0, "pass"),
        ("--charge '1000 lb' --standoff '40 ft'", 3, "fail"),
        ("--charge 100 --standoff 4", 3, "outside scope"),
        ("--pressure examples/members/ufc_5a1_pressure.csv --method best-estimate", 0, "pass"),
    ],
)
def test_the_status_follows_the_verdict(capsys, load, status, verdict):
    assert check(f"{WALL} {load} --json") == status
    result = json.loads(capsys.readouterr().out)
    assert (result["verdict"], bool(result["reasons"])) == (verdict, bool(status))
    assert result["support_rotation_deg"] > 0 < result["peak_displacement_m"]
    assert result.keys() > {"ductility", "resistance_n", "period_s", "not_checked"}


def test_the_text_opens_with_the_verdict_and_ends_with_what_is_not_checked(capsys):
    assert check(f"{WALL} --charge 100 --standoff 15 --units us") == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("PASS")
    assert "220.5 lb at 49.21 ft" in lines[2]
    assert lines[-1].startswith("Not checked: spall, breach")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (f"{WALL} --charge 100", "--charge and --standoff"),
        (f"{WALL} --charge 1 --standoff 9 --pressure p.csv", "one load"),
        (f"{WALL} --charge 0 --standoff 9", "greater than 0"),
        (f"{WALL} --charge 1 --standoff '9 kg'", "'standoff' is '9 kg'"),
        ("examples/tutorial/frame.toml --charge 1 --standoff 9", "describes a frame"),
        ("absent.toml --charge 1 --standoff 9", "does not exist"),
    ],
)
def test_bad_input_gets_one_message(capsys, arguments, message):
    assert check(arguments) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert message in printed.err


@pytest.mark.parametrize(
    "line",
    [
        "span = " + "[" * 3000 + "]" * 3000,
        "span = [{" + ".".join("a" * 3000) + " = 1}]",
        "[section]\n" + ".".join(["kind"] * 3000) + " = 1",
        "span = " + "9" * 5000,
    ],
    ids=["brackets", "dotted key", "dotted kind", "digits"],
)
def test_a_monstrous_file_gets_one_message(tmp_path, capsys, line):
    (tmp_path / "deep.toml").write_text(f"format_version = 2\n{line}\n")
    assert check(f"{tmp_path}/deep.toml --charge 1 --standoff 9") == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert "too deeply" in message or "too many digits" in message


def test_every_option_of_the_pressure_reader_is_passed_on(tmp_path, capsys):
    (tmp_path / "plain.csv").write_text("time (ms),pressure (kPa)\n0,200\n4,100\n8,0\n")
    assert check(f"{WALL} --pressure {tmp_path}/plain.csv --json") == 0
    expected = json.loads(capsys.readouterr().out)["peak_displacement_m"]
    (tmp_path / "raw.csv").write_text("Один;Два\n7;150\n9;100\n8;50\n", encoding="cp1251")
    options = {"encoding": "cp1251", "pressure_column": "Два", "pressure_units": "kPa"}
    options |= {"dt": "4 ms", "scale": "2", "ambient": "100 kPa"}
    flags = " ".join(f"--{key.replace('_', '-')} '{value}'" for key, value in options.items())
    row = {"member_file": WALL, "pressure_file": "raw.csv", **options}
    (tmp_path / "all.csv").write_text(f"{','.join(row)}\n{','.join(row.values())}\n", "utf-8")
    raw = f"{WALL} --pressure {tmp_path}/raw.csv"
    assert check(f"{raw} {flags} --json") == 0
    assert json.loads(capsys.readouterr().out)["peak_displacement_m"] == pytest.approx(expected)
    assert check(f"{tmp_path}/all.csv --json") == 0
    assert json.loads(capsys.readouterr().out)[0]["peak_displacement_m"] == pytest.approx(expected)
    for wrong, message in [
        (f"{flags} --sheet 2", "not a workbook"),
        (f"{flags} --ambient '3 m'", "'ambient' is '3 m'"),
        ("--encoding cp1251 --column 2 --dt 0.004", "--pressure-units"),
    ]:
        assert check(f"{raw} {wrong}") == 2
        assert message in capsys.readouterr().err
    assert check(f"{WALL} --charge 100 --standoff 15 --scale 2") == 0
    assert "left out: scale" in capsys.readouterr().err


def test_a_schedule_gives_one_table(tmp_path, capsys):
    lines = ["Name;Member file;Charge mass;Standoff", f"=W1;{WALL};100;15,5", f"W2;{WALL};;"]
    (tmp_path / "mine.csv").write_text("\n".join(lines), encoding="utf-16")
    assert check(f"{tmp_path}/mine.csv --charge 900 --standoff 14 --out {tmp_path}") == 3
    text = capsys.readouterr().out
    rows = [(r["member"], r["load"], r["verdict"]) for r in csv.DictReader(io.StringIO(text))]
    assert rows == [("'=W1", "100 kg at 15.5 m", "pass"), ("W2", "900 kg at 14 m", "fail")]
    assert (tmp_path / "mine_checked.csv").read_text(encoding="utf-8") == text
    assert check(f"{tmp_path}/mine.csv") == 2
    assert "mine.csv, line 3: Give one load" in capsys.readouterr().err
    (tmp_path / "mine.csv").write_text(f"member_file;charge_mass;standoff\n{WALL};1.500;20\n")
    assert check(f"{tmp_path}/mine.csv") == 2
    assert "decimals or thousands" in capsys.readouterr().err


def test_a_schedule_takes_capitals_and_other_columns_but_no_misspelt_heading(tmp_path, capsys):
    text = f"member_file,charge_mass,standoff,protection,grid\n{WALL},100,15,Equipment,B4\n"
    (tmp_path / "mine.csv").write_text(text)
    assert check(f"{tmp_path}/mine.csv") == 0
    printed = capsys.readouterr()
    assert ",equipment,pass," in printed.out
    assert "left out: grid" in printed.err
    (tmp_path / "mine.csv").write_text(text.replace("protection", "protecton"))
    assert check(f"{tmp_path}/mine.csv") == 2
    assert "Did you mean 'protection'" in capsys.readouterr().err


@pytest.mark.slow
def test_the_sheet_shows_no_code_and_leaves_the_json_alone(tmp_path, capsys):
    load = "--pressure examples/members/ufc_4a1_pressure.csv --scale 1 --units US --json"
    assert check(f"examples/members/ufc_4a1_wall.toml {load} --out {tmp_path}") == 0
    assert json.loads(capsys.readouterr().out)["verdict"] == "pass"
    page = (tmp_path / "pages" / "member_check.html").read_text(encoding="utf-8")
    body = page.partition('<div class="sheet">')[2]
    order = ["PASS", "extra_sketch", ">Inputs", ">Load", ">Resistance", ">Response", ">Checks"]
    assert [body.index(text) for text in order] == sorted(body.index(text) for text in order)
    assert "4760 psi" in body
    assert "read with scale = 1" in body
    assert "<details" not in body


@pytest.mark.slow
def test_a_batch_of_sheets_gives_the_schedules_table(tmp_path, capsys):
    (tmp_path / "two.yaml").write_text(
        f"- {{member_file: {WALL}, charge_mass: 100, standoff: 15}}\n"
        "- {member_file: examples/tutorial/column.toml, charge_mass: 900 lb, standoff: 10}\n"
    )
    assert check(f"{tmp_path}/two.yaml") == 3
    quick = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert main(["run", "member_check", "-f", f"{tmp_path}/two.yaml", "--out", str(tmp_path)]) == 0
    assert "1 with the verdict PASS" in capsys.readouterr().out
    with (tmp_path / "data/results/member_check_batch.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [{key: row[key] for key in quick[0]} for row in rows] == quick
    assert all((tmp_path / row["page"]).exists() for row in rows)
    index = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert all(f'href="{row["page"]}"' in index for row in rows)
    assert all(f">{row['verdict']}<" in index for row in rows)
