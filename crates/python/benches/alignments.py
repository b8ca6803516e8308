"""Times `conformance_diagnostics_alignments` against pm4py's, from a data frame to the results.

python crates/python/benches/alignments.py NET LOG
"""

import argparse
import time
import warnings
from collections.abc import Callable
from typing import Any

import pm4py

import wf2powl

RUNS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("net", help="a PNML file")
    parser.add_argument("log", help="an XES file")
    arguments = parser.parse_args()
    warnings.filterwarnings("ignore", module="pm4py")
    log, net = pm4py.read_xes(arguments.log), pm4py.read_pnml(arguments.net)

    runs = [measure(wf2powl.conformance_diagnostics_alignments, log, net) for _ in range(RUNS)]
    ours, our_deviations = min(runs)
    theirs, their_deviations = measure(pm4py.conformance_diagnostics_alignments, log, net)
    different = sum(a != b for a, b in zip(our_deviations, their_deviations, strict=True))
    print(f"{len(our_deviations)} cases, of which {different} differ in their deviations")
    print(f"pm4py    {theirs:8.3f} s of CPU time, once")
    print(f"wf2powl  {ours:8.3f} s on all threads, best of {RUNS}")
    print(f"ratio    {theirs / ours:8.0f}")
    if different:
        raise SystemExit(1)


def measure(align: Callable[..., Any], log: Any, net: Any) -> tuple[float, list[int]]:
    """The CPU time of one call, and the number of deviations in each case."""
    start = time.process_time()
    results = align(log, *net)
    seconds = time.process_time() - start
    alignments = (result["alignment"] for result in results)
    return seconds, [sum(">>" in move and None not in move for move in a) for a in alignments]


if __name__ == "__main__":
    main()
