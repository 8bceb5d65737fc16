"""Peak memory of `economy simulate --out` at several lengths: python scripts/stream_memory.py 10000 100000"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

BYTES_PER_UNIT = 1 if sys.platform == "darwin" else 1024

print(f"{'periods':>10} {'file, MB':>10} {'peak memory, MB':>16}")
for periods in sys.argv[1:] or ["10000", "100000", "1000000"]:
    with tempfile.TemporaryDirectory(dir=".") as folder:
        out = Path(folder, "run.h5")
        command = [sys.executable, "-m", "economy", "simulate", "rabanal_tuesta", "--periods", periods, "--out", out]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            peak = os.wait4(process.pid, 0)[2].ru_maxrss * BYTES_PER_UNIT
        print(f"{periods:>10} {out.stat().st_size / 1e6:10.0f} {peak / 1e6:16.0f}")
