# Runs every check on each change, and the thorough run once a week or when started by hand.
name: Checks

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  checks:
    # This image comes with Chromium, Firefox, PostgreSQL and conda, which installs Spark and JupyterLab.
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    env:
      THOROUGH: ${{ (github.event_name == 'schedule' || github.event_name == 'workflow_dispatch') && '1' || '' }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
          cache: npm
      - run: .ci/run
