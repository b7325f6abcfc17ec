"""The checkout's files, wherever a test has made its working directory."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
STRUCTURES = ROOT / "data" / "structures"
FRAMES = ROOT / "examples" / "frames"
MEMBERS = ROOT / "examples" / "members"
TUTORIAL = ROOT / "examples" / "tutorial"
COLUMN_FILE = STRUCTURES / "column_350.toml"
