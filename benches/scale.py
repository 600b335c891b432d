"""Each call on a generated job of the usual size and of ten times that, on one thread and on two."""

import argparse
import json
import math
import os
import random
import subprocess
import tempfile
from typing import Any

Message = dict[str, Any]
TIMBER_STOCK = [2440, 3050, 3660, 4270, 4880, 5490, 6100]


def timber(lengths: int) -> Message:
    draw = random.Random(1)
    orders = [{"length": n, "quantity": draw.randint(1, 8)} for n in draw.sample(range(200, 5400), lengths)]
    return {"job": {"stock": [{"length": length} for length in TIMBER_STOCK], "orders": orders}}


def slit(lengths: int) -> Message:
    rules = {"kerf": 3, "max_pieces_per_pattern": 4, "max_leftover": 300}
    return {"job": {**timber(lengths)["job"], "stock": [{"length": 10000}], "rules": rules}}


def rolls(lengths: int) -> Message:
    draw = random.Random(1)
    orders = [{"length": n, "quantity": draw.randint(1, 200)} for n in draw.sample(range(100, 8000), lengths)]
    return {
        "job": {"stock": [{"length": 10000, "cost": 1}], "orders": orders, "rules": {"allow_overrun": True}}
    }


def star(size: float, draw: random.Random, quantity: int) -> Message:
    corners = [(size * draw.uniform(0.5, 1), corner * math.tau / 9) for corner in range(9)]
    outline = [{"x": reach * math.cos(angle), "y": reach * math.sin(angle)} for reach, angle in corners]
    return {"shape": {"outline": outline}, "quantity": quantity, "rotations": [0, 90, 180, 270]}


def stars(parts: int) -> Message:
    draw = random.Random(1)
    kinds = [star(draw.uniform(40, 160), draw, 5) for _ in range(parts // 5)]
    return {"job": {"parts": kinds, "strip": {"width": 1000}}}


def assorted(parts: int) -> Message:
    draw = random.Random(1)
    kinds = [star(25 * 10 ** draw.random(), draw, 1) for _ in range(parts)]
    return {"job": {"parts": kinds, "sheets": [{"length": 2000, "width": 1000}], "spacing": 2}}


def brackets(parts: int) -> Message:
    corners = [(0, 0), (90, 0), (90, 22), (58, 28), (54, 85), (36, 85), (32, 28), (0, 22)]
    kind = {
        "shape": {"outline": [{"x": x, "y": y} for x, y in corners]},
        "quantity": parts,
        "free_rotation": True,
    }
    return {"job": {"parts": [kind], "strip": {"width": 1000}, "spacing": 2}}


def measure(binary: str, variant: str, request: Message, threads: int, seconds: int) -> str:
    with tempfile.NamedTemporaryFile("w") as file:
        json.dump(request, file)
        file.flush()
        command = [
            binary,
            "solve",
            variant,
            file.name,
            "--json",
            f"--threads={threads}",
            f"--time-limit={seconds}s",
        ]
        process = subprocess.Popen(command, stdout=subprocess.PIPE)
        assert process.stdout
        last = json.load(process.stdout)
        mebibytes = os.wait4(process.pid, 0)[2].ru_maxrss >> 10
    progress = last["progress"]
    result = f"{progress['objective']:.8g}, gap {1 - progress['lowerBound'] / progress['objective']:.2%}"
    if variant == "nesting":
        result = f"{last['plan']['utilization']:.1%} used"
    return f"{result}, {float(progress['elapsed'].rstrip('s')):.2g} s, {mebibytes} MiB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=5)
    parser.add_argument("--binary", default="target/release/kidori")
    arguments = parser.parse_args()
    print("| Call | Lengths or parts | One thread | Two threads |\n| --- | --- | --- | --- |")
    for name, usual, request in [
        ("min-material", 60, timber),
        ("min-material, many lengths", 150, timber),
        ("min-material, knife and leftover limits", 60, slit),
        ("fixed-patterns", 40, lambda size: {**rolls(size), "max_patterns": size * 3 // 4}),
        ("min-patterns", 40, lambda size: {**rolls(size), "max_squared_deviation": 3 * size}),
        ("setup-tradeoff", 40, lambda size: {**rolls(size), "setup_cost": 5}),
        ("nesting, five of a kind", 60, stars),
        ("nesting, all different, on sheets", 1000, assorted),
        ("nesting, one kind", 60, brackets),
    ]:
        variant = name.partition(",")[0]
        for size in [usual, 10 * usual]:
            cells = [
                measure(arguments.binary, variant, request(size), threads, arguments.seconds)
                for threads in (1, 2)
            ]
            print(f"| {name} | {size} | {cells[0]} | {cells[1]} |", flush=True)


if __name__ == "__main__":
    main()
