"""Times `convert_from_workflow_net` against the `powl` package's, from pm4py net to powl object.

python crates/python/benches/stand_in.py FOLDER [--sample N]
"""

import argparse
import gc
import random
import statistics
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pm4py
import powl

import wf2powl


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of separable nets in PNML")
    parser.add_argument("--sample", type=int, default=200, help="how many nets to draw from it")
    arguments = parser.parse_args()
    files = sorted(arguments.folder.rglob("*.pnml"))
    files = random.Random(0).sample(files, min(arguments.sample, len(files)))
    if not files:
        parser.error(f"no PNML files in {arguments.folder}")

    warnings.filterwarnings("ignore", module="pm4py")
    converters = powl.convert_from_workflow_net, wf2powl.convert_from_workflow_net
    for convert in converters:
        measure(convert, files[0])  # Imports are not timed.
    gc.freeze()
    original: list[float] = []
    stand_in: list[float] = []
    for file in files:
        (theirs, their_labels), (ours, our_labels) = (measure(c, file) for c in converters)
        if their_labels != our_labels:
            raise SystemExit(f"{file}: the two models have different activities")
        original.append(theirs)
        stand_in.append(ours)

    ratios = [theirs / ours for theirs, ours in zip(original, stand_in, strict=True)]
    print(f"{len(files)} nets, mean CPU time for one")
    print(f"powl     {1000 * statistics.mean(original):8.2f} ms")
    print(f"wf2powl  {1000 * statistics.mean(stand_in):8.2f} ms")
    print(f"ratio of the totals {sum(original) / sum(stand_in):.0f}")
    print(f"ratio for one net: median {statistics.median(ratios):.0f}, least {min(ratios):.1f}")


def measure(convert: Callable[[Any], Any], file: Path) -> tuple[float, list[str]]:
    """The CPU time of one call, and the labels in its result."""
    # The original changes its input, so each call gets a net of its own.
    net, _, _ = pm4py.read_pnml(str(file))
    gc.collect()
    start = time.process_time()
    nodes = [convert(net)]
    seconds = time.process_time() - start
    for node in nodes:
        nodes.extend(getattr(node, "children", []))
    return seconds, sorted(node.label for node in nodes if getattr(node, "label", None))


if __name__ == "__main__":
    main()
