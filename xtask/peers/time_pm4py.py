"""Times the alignments of pm4py, for `cargo xtask bench --mined`.

It speaks as `time_alignments.py` does.
"""

import json
import sys
import time
from importlib.metadata import version
from typing import Any

import pm4py

# What pm4py charges for a deviation. A silent step costs 1, which the division drops.
DEVIATION = 10_000


def main() -> None:
    answers, sys.stdout = sys.stdout, sys.stderr
    print("pm4py", version("pm4py"), file=answers, flush=True)
    for line in sys.stdin:
        net, log = json.loads(line)
        model, cases = pm4py.read_pnml(net), pm4py.read_xes(log, return_legacy_log_object=True)
        print("null", file=answers, flush=True)
        sys.stdin.readline()
        print(json.dumps(align(cases, model)), file=answers, flush=True)


def align(cases: Any, model: Any) -> dict[str, float]:
    wall, cpu = time.perf_counter(), time.process_time()
    found = pm4py.conformance_diagnostics_alignments(cases, *model, show_progress_bar=False)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    return {"wall": wall, "cpu": cpu, "cost": sum(one["cost"] // DEVIATION for one in found)}


if __name__ == "__main__":
    main()
