# Nothing is pinned or cached, so this finds what the newest dependencies break.
name: Full run on the newest dependencies

on:
  schedule:
    - cron: "17 4 1 * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  full:
    runs-on: ubuntu-latest
    container: python:3 # the newest Python, on Debian, where apt has Chromium
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # the release guard reads the releases from history
      - name: Let git read a checkout that the container's user does not own
        run: git config --global --add safe.directory "*"
      - run: bash .ci/run full
