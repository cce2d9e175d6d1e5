"""Peak memory when reading a simulated 185 MB file in Our World in Data's newer layout.

Run as ``python benchmarks/large_file.py``. The exit status is 1 if a count is wrong or the peak reaches 1 GB.
"""

import subprocess
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np

SIZE = 185_000_000
LIMIT = 1_000_000_000
DAYS = 2_100
OTHER_COLUMNS = 52

# A fresh process, so that the peak belongs to the reading alone.
READER = """
import sys, time, psutil
from courseware.data.sources import load_all_places, load_series

path, everything = sys.argv[1], sys.argv[2] == "all"
series = load_all_places(path)["Country 7"] if everything else load_series(path, "Country 7")
if sys.platform == "win32":
    peak = psutil.Process().memory_info().peak_wset
else:
    import resource
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(sum(series.counts), peak, time.process_time())
"""


def write_file(path: Path) -> list[int]:
    """Write countries until the file is large enough, and return each one's total cases."""
    random = np.random.default_rng(0)
    days = [date(2020, 1, 1) + timedelta(days=day) for day in range(DAYS)]
    others = ",".join(f"indicator_{n}" for n in range(OTHER_COLUMNS))
    fillers = [",".join(f"{x:.2f}" for x in row) for row in random.uniform(0, 99, (DAYS, OTHER_COLUMNS))]
    totals: list[int] = []
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(f"country,date,total_cases,new_cases,new_cases_smoothed,{others},code,population\n")
        while file.tell() < SIZE:
            n, cases = len(totals), random.integers(0, 100_000, DAYS)
            for day, total, new, filler in zip(days, cases.cumsum(), cases, fillers, strict=True):
                file.write(f"Country {n},{day},{total}.0,{new}.0,{new / 7:.3f},{filler},C{n},5000000\n")
            totals.append(int(cases.sum()))
    return totals


def main() -> int:
    passed = True
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "compact.csv"
        totals = write_file(path)
        print(f"{path.stat().st_size / 1e6:.0f} MB, {len(totals) * DAYS:,} rows, {len(totals)} places")
        for scope in ("one", "all"):
            output = subprocess.check_output([sys.executable, "-c", READER, str(path), scope])
            total, peak, seconds = map(float, output.split())
            print(f"{scope}: peak {peak / 1e6:.0f} MB, {seconds:.1f} CPU s, total {total:,.0f} of {totals[7]:,}")
            passed &= total == totals[7] and peak < LIMIT
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
