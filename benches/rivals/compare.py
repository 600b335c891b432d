"""Runs Kidori and then its rivals on each job under a folder: BPPLIB text, jagua-rs JSON or requests."""

import argparse
import json
import math
import statistics
import subprocess
import tempfile
from pathlib import Path

import solvers
from solvers import Message, Result

# Added to both times of a ratio, so that trivial jobs do not decide it.
SHIFT_SECONDS = 0.01


def kidori(binary: str, variant: str, file: Path, seconds: int, threads: int) -> tuple[Message, Result]:
    """The job as a message, and Kidori's result."""
    with tempfile.TemporaryDirectory() as folder:
        request = Path(folder) / "request.json"
        command = [binary, "solve", variant, str(file), "--json", "--save-request", str(request)]
        command += ["--time-limit", f"{seconds}s", "--threads", str(threads)]
        # The rivals stop at the proof.
        command += ["--tie-break", "none"] if variant == "min-material" else []
        last = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        job = json.loads(request.read_text())["job"]
    progress, layouts = last["progress"], last["plan"].get("layouts", [{}])
    proven, elapsed = progress["outcome"] == "OUTCOME_OPTIMAL", float(progress["elapsed"].rstrip("s"))
    for part in job.get("parts", []):
        part["free_rotation"] = part.get("freeRotation", False)
    return job, Result(last["plan"]["cost"], proven, elapsed, layouts[-1].get("usedLength", 0))


def speedup(binary: str, file: Path, seconds: int) -> float:
    """The faster rival's time to a proof over ours on one thread. No proof counts as the time limit."""
    job, ours = kidori(binary, "min-material", file, seconds, 1)
    rivals = [solvers.run(rival, job, seconds) for rival in (solvers.vpsolver, solvers.packingsolver_linear)]
    times = [result.seconds if result.proven else seconds for result in [ours, *rivals]]
    print(f"{file}: Kidori {times[0]:.3f} s, VPSolver {times[1]:.3f} s, PackingSolver {times[2]:.3f} s")
    return (min(times[1:]) + SHIFT_SECONDS) / (times[0] + SHIFT_SECONDS)


def length_ratio(binary: str, file: Path, seconds: int) -> float:
    """Our length over the rival's: a strip's, or that of whole sheets and the used part of the last."""
    job, ours = kidori(binary, "nesting", file, seconds, 2)
    if "strip" in job:
        lengths = [ours.cost, solvers.run(solvers.sparrow, job, seconds).cost]
    else:
        (sheet,) = job["sheets"]
        results = [ours, solvers.run(solvers.packingsolver_sheets, job, seconds)]
        lengths = [result.cost / sheet["width"] - sheet["length"] + result.last_length for result in results]
    print(f"{file}: Kidori {lengths[0]:.7g}, rival {lengths[1]:.7g}")
    return lengths[0] / lengths[1] if math.isfinite(lengths[1]) else math.nan


def cost_ratio(binary: str, file: Path, seconds: int) -> float:
    """The cost of our sheets of panels over that of PackingSolver's."""
    job, ours = kidori(binary, "panels", file, seconds, 2)
    theirs = solvers.run(solvers.packingsolver_panels, job, seconds)
    print(f"{file}: Kidori {ours.cost:.10g} in {ours.seconds:.2f} s, PackingSolver {theirs.cost:.10g}")
    return ours.cost / theirs.cost if math.isfinite(theirs.cost) else math.nan


# For each variant, what is compared and for how many seconds.
COMPARISONS = {"min-material": (speedup, 10), "nesting": (length_ratio, 20), "panels": (cost_ratio, 5)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("variant", choices=COMPARISONS)
    parser.add_argument("path", type=Path)
    parser.add_argument("--seconds", type=int, help="default: 10, or 20 for nesting and 5 for panels")
    parser.add_argument("--binary", default="target/release/kidori")
    arguments = parser.parse_args()
    files = [
        file
        for file in [arguments.path, *sorted(arguments.path.rglob("*"))]
        if file.suffix in (".txt", ".json")
    ]
    compare, seconds = COMPARISONS[arguments.variant]
    ratios = [compare(arguments.binary, file, arguments.seconds or seconds) for file in files]
    ratios = [ratio for ratio in ratios if not math.isnan(ratio)]
    if not ratios:
        raise SystemExit(f"nothing to compare under {arguments.path}")
    print(f"{compare.__name__} on {len(ratios)} jobs: geometric mean {statistics.geometric_mean(ratios):.4g}")


if __name__ == "__main__":
    main()
