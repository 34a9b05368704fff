# Tests on Linux, macOS and Windows, and builds the files of a release.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95.0"
  CARGO_INCREMENTAL: "0"

defaults:
  run:
    shell: bash

jobs:
  native:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    steps:
      # Tests compare files byte by byte.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - uses: Swatinem/rust-cache@v2
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y libasound2-dev g++
      - run: cargo test --locked

      - name: Build the command and the plugin
        run: |
          cargo build --locked --release -p tirando --features devices
          cargo xtask bundle
          mkdir files
          cp target/release/tirando${{ runner.os == 'Windows' && '.exe' || '' }} README.md LICENSE-* files
          cp -R target/bundled/* files
          cargo xtask notices command files
          # An artifact would lose the permission to run its files.
          tar -czf "tirando-$RUNNER_OS-$RUNNER_ARCH.tar.gz" -C files .

      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Build and test the wheel
        run: |
          cargo xtask notices wheel crates/python
          python -m pip wheel --no-deps --wheel-dir . ./crates/python
          python -m pip install ./*.whl pytest soundfile
          python -m pytest crates/python/tests
      - uses: actions/upload-artifact@v4
        with:
          name: tirando-${{ runner.os }}
          path: |
            *.tar.gz
            *.whl
          if-no-files-found: error

  web:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal -c rustfmt,clippy -t wasm32-unknown-unknown
      - uses: Swatinem/rust-cache@v2
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: cargo fmt --check && cargo clippy --workspace --all-targets -- -D warnings
      - run: cargo build --locked -p tirando
      - run: npm ci && npm run check && npm pack && npm test
        working-directory: crates/web
      - uses: actions/upload-artifact@v4
        with:
          name: tirando-web
          path: |
            crates/web/*.tgz
            crates/web/site
          if-no-files-found: error
