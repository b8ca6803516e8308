"""Times the XES reader of r4pm, for `cargo xtask bench --logs`.

It prints its package and version. Each line of input is then a path as a JSON string, and is
answered with a JSON object that has the seconds, and the bytes by which the peak of memory rose.
"""

import json
import sys
import time
from importlib.metadata import version
from pathlib import Path

import r4pm


def resident_bytes(field: str) -> int | None:
    """Where the system tells."""
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((1024 * int(line.split()[1]) for line in lines if line.startswith(field)), None)


def main() -> None:
    print("r4pm", version("r4pm"), flush=True)
    for line in sys.stdin:
        path = json.loads(line)
        before = resident_bytes("VmRSS:")
        # The log stays on the Rust side, so no Python objects are made: r4pm's fastest way.
        wall, cpu = time.perf_counter(), time.process_time()
        log = r4pm.import_item("EventLog", path)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        peak = resident_bytes("VmHWM:")
        grown = None if peak is None or before is None else peak - before
        r4pm.remove_item(log)
        print(json.dumps({"wall": wall, "cpu": cpu, "bytes": grown}), flush=True)


if __name__ == "__main__":
    main()
