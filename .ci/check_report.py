"""Open a report in headless Chromium, at a desktop's width and a phone's, and check each page.

A page fails if it scrolls sideways, has an image that does not load or a link to a missing file,
or fetches anything from a network. On a desktop, the findings must fit the first screen.
Screenshots of each page's top go to ``--shots``.

Needs ``chromium`` on the PATH. Usage: python .ci/check_report.py runs/latest
"""

import argparse
import html
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

WIDTHS = {"desktop": 1280, "phone": 360}
HEIGHT = 2000
FIRST_SCREEN = 720  # px: what a browser shows of a page on a small laptop.

# The report forbids scripts, and a headless window is never narrower than 500 px. So a host page
# holds the report in a frame of the right width, and measures it from outside.
HOST = """<!doctype html><body style="margin: 0">
<iframe src="{url}" width="{width}" height="{height}" style="border: 0"></iframe><pre></pre>
<script>onload = () => {{
  const page = frames[0].document, root = page.documentElement;
  const all = (selector) => [...page.querySelectorAll(selector)];
  document.querySelector("pre").textContent = JSON.stringify({{
    overflow: root.scrollWidth - root.clientWidth,
    broken: all("img").filter((image) => !image.naturalWidth).map((image) => image.alt),
    fetched: all("[src], link[href]").map((item) => (item.src || item.href).slice(0, 200)),
    findings: all("header:first-child .cards").map((e) => e.offsetTop + e.offsetHeight)[0] ?? 0,
    links: all("a[href]").map((link) => link.href),
  }});
}}</script>"""


def inspect(browser: str, page: Path, width: int, shot: Path) -> list[str]:
    """Return what is wrong with a page at one width."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        host = Path(folder) / "host.html"
        host.write_text(HOST.format(url=page.as_uri(), width=width, height=HEIGHT))
        flags = [
            *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
            *("--disable-background-networking", "--disable-component-update", "--dump-dom"),
            *("--allow-file-access-from-files", "--hide-scrollbars", f"--user-data-dir={folder}"),
            *(f"--window-size={width},{HEIGHT}", f"--screenshot={shot}"),
        ]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags.append("--no-sandbox")  # Chromium does not start as root without it.
        done = subprocess.run(
            [browser, *flags, host.as_uri()], capture_output=True, text=True, timeout=180
        )
    measured = re.search(r"<pre>(.+?)</pre>", done.stdout)
    if measured is None:
        return [f"Chromium did not load it: {done.stderr[-300:]}"]
    found = json.loads(html.unescape(measured[1]))
    files = {url2pathname(urlparse(url).path) for url in found["links"] if url.startswith("file:")}
    too_low = width == WIDTHS["desktop"] and found["findings"] > FIRST_SCREEN
    return [
        *([f"its findings end {found['findings']} px down"] if too_low else []),
        *([f"scrolls sideways by {found['overflow']} px"] if found["overflow"] > 0 else []),
        *(f"the image '{name}' does not load" for name in found["broken"]),
        *(f"fetches {url}" for url in found["fetched"] if not url.startswith(("file:", "data:"))),
        *(f"links to the missing {file}" for file in sorted(files) if not Path(file).exists()),
    ]


def main() -> int:
    """Check ``index.html`` and every notebook page."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the folder that holds index.html")
    parser.add_argument("--shots", type=Path, default=Path("runs/screenshots"))
    options = parser.parse_args()
    browser = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
    if browser is None:
        sys.exit("There is no chromium on the PATH. Install it with your system's package manager.")
    out = options.out.resolve()
    if not (out / "index.html").exists():
        sys.exit(f"There is no index.html in {out}. Make one with `blastquake run`.")
    options.shots.mkdir(parents=True, exist_ok=True)
    failed = False
    for page in [out / "index.html", *sorted(out.glob("pages/*.html"))]:
        for device, width in WIDTHS.items():
            shot = options.shots.resolve() / f"{page.stem}_{device}.png"
            problems = inspect(browser, page, width, shot)
            print(f"{page.name} at {width} px: {'; '.join(problems) or 'ok'}", flush=True)
            failed |= bool(problems)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
