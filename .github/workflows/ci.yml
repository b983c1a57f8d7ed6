name: CI

on: [push, pull_request]

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

env:
  SCPBENCH_CACHE: /home/runner/scpbench-cache
  # The runners' CPUs differ, and this makes kernels that suit them all.
  NUMBA_CPU_NAME: x86-64-v3
  NUMBA_CPU_FEATURES: +avx2

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13", "3.15"]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - uses: actions/cache@v5
        with:
          path: ${{ env.SCPBENCH_CACHE }}/kernels
          key: kernels-${{ matrix.python }}-${{ github.run_id }}
          restore-keys: kernels-${{ matrix.python }}-
      - run: .ci/run

  lowest-versions:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - uses: actions/cache@v5
        with:
          path: ${{ env.SCPBENCH_CACHE }}/kernels
          key: kernels-lowest-${{ github.run_id }}
          restore-keys: kernels-lowest-
      - run: .ci/lowest -n 2
