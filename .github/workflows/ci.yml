name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: constraints.txt
      # Lint, the site with warnings as errors, the wheel, and all tests.
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        if: matrix.python == '3.12'
        with:
          name: site
          path: build/docs/html

  # The process pool, the cluster and the kernel differ most between systems. Windows has no make,
  # and OpenSeesPy needs Python 3.12 there.
  other-systems:
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
          cache: pip
          cache-dependency-path: constraints.txt
      - run: python -m pip install --constraint constraints.txt --editable ".[test]"
      - run: python -m pytest tests/test_pool.py tests/test_campaign.py tests/frames tests/verification tests/released
      - run: blastquake run column_sdof
