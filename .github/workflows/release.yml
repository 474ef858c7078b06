# A tag vX.Y.Z builds every download and attaches them to a draft release. A run by hand only builds them.
# The logic is in scripts, which CONTRIBUTING.md lists.
name: Release

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  version:
    runs-on: ubuntu-latest
    timeout-minutes: 5
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - if: github.event_name == 'push'
        run: .ci/release/version.sh "$GITHUB_REF_NAME"

  # Each system builds for itself, so that it can run what it built.
  desktop:
    needs: version
    strategy:
      fail-fast: false
      matrix:
        include:
          # Debian 12 has an older C library than the runners, so its build starts on more systems.
          - { runner: ubuntu-24.04, container: "rust:1-bookworm" }
          - { runner: ubuntu-24.04-arm, container: "rust:1-bookworm" }
          - { runner: macos-15, container: "" }
          - { runner: macos-15-intel, container: "" }
          - { runner: windows-2025, container: "" }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - if: runner.os == 'Linux'
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          tests/install.sh cmake
      - if: runner.os != 'Linux'
        run: rustup update stable --no-self-update && rustup default stable
      - run: .ci/release/command.sh dist
      - run: player/c/package.sh desktop dist
      - uses: actions/upload-artifact@v7
        with:
          name: part-${{ matrix.runner }}
          path: dist
          if-no-files-found: error

  boards:
    needs: version
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - run: tests/install.sh cmake lld llvm
      - run: rustup update stable --no-self-update && rustup default stable
      - run: player/c/package.sh targets | xargs rustup target add
      - run: player/c/package.sh pico dist
      - run: player/c/package.sh arduino dist
      - uses: actions/upload-artifact@v7
        with:
          name: part-boards
          path: dist
          if-no-files-found: error

  npm:
    needs: version
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - run: rustup update stable --no-self-update && rustup default stable
      - run: rustup target add wasm32-unknown-unknown
      - run: npm ci && npm pack
        working-directory: web
      - uses: actions/upload-artifact@v7
        with:
          name: part-npm
          path: web/fife-*.tgz
          if-no-files-found: error

  collect:
    needs: [desktop, boards, npm]
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v8
        with:
          pattern: part-*
          merge-multiple: true
          path: release/files
      - run: .ci/release/collect.sh release/files >release/notes.md
      - uses: actions/upload-artifact@v7
        with:
          name: release
          path: release

  # The only job that may write. It runs no code from the repository or its dependencies.
  attach:
    if: github.event_name == 'push'
    needs: collect
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: release
      - run: |
          gh release view "$GITHUB_REF_NAME" >/dev/null 2>&1 ||
            gh release create "$GITHUB_REF_NAME" --draft --verify-tag --title "fife ${GITHUB_REF_NAME#v}" --notes-file notes.md
          gh release upload "$GITHUB_REF_NAME" --clobber files/*
