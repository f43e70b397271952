# The README's test command on three systems, and for a tag the command and the wheels.
# It passes actionlint, but has not yet run. `.ci/run` is the full check.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: cargo test --locked

  package:
    if: github.ref_type == 'tag'
    needs: test
    strategy:
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - name: Build the command
        run: cargo install --locked --path . --features remote --root dist
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      # One wheel serves Python 3.11 and later. On Linux the action builds it in a manylinux container.
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --locked --release --out dist
          manylinux: "2_28"
      - uses: actions/upload-artifact@v4
        with:
          name: dictc-${{ github.ref_name }}-${{ runner.os }}-${{ runner.arch }}
          path: |
            dist/bin/*
            dist/*.whl
          if-no-files-found: error
