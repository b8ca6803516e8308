"""Times the XES reader of r4pm, for `cargo xtask bench --logs`.

It prints its package and version. Each line of input is then a path as a JSON string, and is
answered with a JSON object that has the seconds.
"""

import json
import sys
import time
from importlib.metadata import version

import r4pm


def main() -> None:
    print("r4pm", version("r4pm"), flush=True)
    for line in sys.stdin:
        path = json.loads(line)
        # The log stays on the Rust side, so no Python objects are made: r4pm's fastest way.
        wall, cpu = time.perf_counter(), time.process_time()
        log = r4pm.import_item("EventLog", path)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        r4pm.remove_item(log)
        print(json.dumps({"wall": wall, "cpu": cpu}), flush=True)


if __name__ == "__main__":
    main()
