"""Times the alignments of r4pm, for `cargo xtask bench --pairs`.

It prints its package and version. Each pair then takes two lines of input, so that the caller's
time-out covers the alignments alone. The first is a JSON list with the paths of a net and a log,
and is answered with `null` once they are read. The second is answered with a JSON object that has
the seconds and the cost over all cases.
"""

import json
import os
import sys
import time
from importlib.metadata import version

import r4pm
from r4pm import bindings, petri_net

ALIGN = "process_mining::conformance::case_centric::alignments::align_variants"
COSTS = {"log_move_cost": 1, "model_move_cost": 1, "silent_move_cost": 0, "sync_move_cost": 0}


def main() -> None:
    # Rust reads this when its first parallel work starts.
    os.environ["RAYON_NUM_THREADS"] = "1"
    print("r4pm", version("r4pm"), flush=True)
    for line in sys.stdin:
        arguments = read(*json.loads(line))
        print("null", flush=True)
        sys.stdin.readline()
        print(json.dumps(align(arguments)), flush=True)


def read(net: str, log: str) -> str:
    """The arguments of the aligner, with the log already grouped into variants."""
    variants = bindings.log_to_activity_projection(r4pm.import_item("EventLog", log))
    options = {"cost_fn": COSTS, "max_states": None}
    return json.dumps(
        {"net": petri_net.import_pnml(net), "projection": variants, "options": options}
    )


def align(arguments: str) -> dict[str, float]:
    # This is `align_variants` without the making of Python objects, which is no part of aligning.
    wall, cpu = time.perf_counter(), time.process_time()
    answer = r4pm.call_binding(ALIGN, arguments)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    cost = sum(one["frequency"] * one["result"]["Ok"]["cost"] for one in json.loads(answer))
    return {"wall": wall, "cpu": cpu, "cost": cost}


if __name__ == "__main__":
    main()
