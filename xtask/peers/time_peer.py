"""Times one converter of pm4py or powl, for `cargo xtask eval` and `cargo xtask bench`.

It prints its package and version. Then, for each line of input with the path of a net as a JSON
string, it prints a JSON object with the outcome and the seconds. The caller keeps the time-out.
"""

import argparse
import contextlib
import gc
import json
import os
import sys
import time
import warnings
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pm4py
import powl

# For each notation, the package and its converter from a net with its two markings.
CONVERTERS: dict[str, tuple[str, Callable[[Any, Any, Any], Any]]] = {
    "tree": ("pm4py", pm4py.convert_to_process_tree),
    "powl1": ("pm4py", pm4py.convert_to_powl),
    "powl2": ("powl", lambda net, _initial, _final: powl.convert_from_workflow_net(net)),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notation", choices=CONVERTERS)
    parser.add_argument(
        "out", nargs="?", type=Path, help="time from file to file, into this folder (powl2 only)"
    )
    arguments = parser.parse_args()
    package, convert = CONVERTERS[arguments.notation]

    warnings.simplefilter("ignore")
    # Collections during a conversion need not walk the imported modules.
    gc.freeze()
    print(package, version(package), flush=True)
    with open(os.devnull, "w") as nowhere:
        for line in sys.stdin:
            with contextlib.redirect_stdout(nowhere):
                outcome, seconds = attempt(convert, Path(json.loads(line)), arguments.out)
            print(json.dumps({"outcome": outcome, "seconds": seconds}), flush=True)


def attempt(
    convert: Callable[[Any, Any, Any], Any], file: Path, out: Path | None
) -> tuple[str, float | None]:
    gc.collect()
    start = time.perf_counter()
    try:
        # The converters change their input, so each gets a net of its own.
        net = pm4py.read_pnml(str(file), auto_guess_final_marking=True)
    except Exception:
        return "failed", None
    if out is None:
        start = time.perf_counter()
    try:
        model = convert(*net)
        if out is not None:
            powl.write_powl_json(model, str(out / f"{file.stem}.powl"))
    except Exception:
        return "failed", time.perf_counter() - start
    return "converted", time.perf_counter() - start


if __name__ == "__main__":
    main()
