# What Linux cannot show: rxref on real macOS and Windows machines.
name: Systems

on: [push, pull_request]

permissions:
  contents: read

jobs:
  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - run: brew install emacs
      - run: make self-test test-rust

  windows:
    runs-on: windows-latest
    defaults:
      run:
        shell: msys2 {0}
    steps:
      - uses: actions/checkout@v4
      - uses: msys2/setup-msys2@v2
        with:
          # Emacs and Rust from one environment have one C runtime.
          msystem: UCRT64
          install: git make diffutils
          pacboy: emacs:p rust:p gcc:p
      - run: make self-test test-rust
