"""How often the gate errs with the committed baseline: python -m benchmarks.gate_error_rates"""

import argparse
import sys

from scp.harness.gate.baseline import Baseline, default_path, read_baseline
from scp.harness.gate.checking import BASELINE_SEEDS, CHECK_SEEDS, chosen_solvers, judge
from scp.harness.gate.suite import measure


def alarms(baseline: Baseline, texts: list[str], reseedings: int) -> int:
    """How many checks fail, each with seeds that no other check and no baseline has used."""
    specs = chosen_solvers(baseline, texts, update=False)
    failed = 0
    for reseeding in range(reseedings):
        first = BASELINE_SEEDS.stop + reseeding * len(CHECK_SEEDS)
        seeds = range(first, first + len(CHECK_SEEDS))
        failed += any(
            judge(measure(spec, seeds, old), old, len(baseline)).worse
            for spec in specs
            for old in [baseline[spec.name].costs]
        )
    return failed


def a_tenth(baseline: Baseline) -> list[str]:
    """Each solver that has a budget, with a tenth of it."""
    return [
        f"{name}:{key}={max(1, entry.settings[key] // 10)}"
        for name, entry in baseline.items()
        for key in ("iterations", "steps")
        if key in entry.settings
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reseedings", type=int, default=50, help="of the unchanged solvers")
    parser.add_argument("--trials", type=int, default=10, help="of each degradation")
    arguments = parser.parse_args()
    baseline = read_baseline(default_path())

    false_alarms = alarms(baseline, [], arguments.reseedings)
    print(f"{'unchanged':32} false alarms: {false_alarms} of {arguments.reseedings}", flush=True)
    missed = 0
    for text in ["grasp:p=0.4", "grasp:alpha=0.3,max_flips=0", *a_tenth(baseline)]:
        caught = alarms(baseline, [text], arguments.trials)
        print(f"{text:32} caught: {caught} of {arguments.trials}", flush=True)
        missed += arguments.trials - caught
    return int(missed > 0 or false_alarms * 50 > arguments.reseedings)


if __name__ == "__main__":
    sys.exit(main())
