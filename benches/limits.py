"""How long a server takes over nesting jobs at its limits, from a call's arrival to its last message."""

import argparse
import json
import math
import random
import subprocess
from collections.abc import Callable, Iterator
from typing import IO, Any

Message = dict[str, Any]


def blob(vertices: int, radius: float, draw: random.Random) -> Message:
    """Five lobes, with a rough edge."""
    step = math.tau / vertices
    reaches = [radius * (1 + 0.2 * math.sin(5 * n * step) + step * draw.random()) for n in range(vertices)]
    corners = [(reach * math.cos(n * step), reach * math.sin(n * step)) for n, reach in enumerate(reaches)]
    return {"outline": [{"x": x, "y": y} for x, y in corners]}


def sieve(rows: int, draw: random.Random) -> Message:
    cells = draw.sample([(3 * x + 2, 3 * y + 2) for x in range(rows) for y in range(rows)], rows * rows)
    holes = [{"vertices": [{"x": x + side, "y": y, "bulge": 1} for side in (-1, 1)]} for x, y in cells]
    side = 3 * rows + 1
    return {"outline": [{}, {"x": side}, {"x": side, "y": side}, {"y": side}], "holes": holes}


def on_strip(shapes: list[Message], quantity: int) -> Message:
    parts = [{"shape": shape, "quantity": quantity, "free_rotation": True} for shape in shapes]
    return {"parts": parts, "strip": {"width": 1000}}


JOBS: dict[str, Callable[[random.Random], Message]] = {
    "8 copies of a million vertices": lambda draw: on_strip([blob(1_000_000, 150, draw)], 8),
    "5,000 kinds of 200 vertices": lambda draw: on_strip([blob(200, 40, draw) for _ in range(5000)], 3),
    "100,000 copies of 20 vertices": lambda draw: on_strip([blob(20, 40, draw)], 100_000),
    "4 copies of 22,500 round holes": lambda draw: on_strip([sieve(150, draw)], 4),
    "A sheet of a million vertices": lambda draw: {
        "parts": on_strip([blob(20, 40, draw)], 30)["parts"],
        "sheets": [{"shape": blob(999_980, 600, draw)}],
    },
}


def logged(log: IO[str], field: str) -> Iterator[Any]:
    return (line[field] for line in map(json.loads, log) if field in line)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--binary", default="target/release/kidori")
    arguments = parser.parse_args()
    serve = [arguments.binary, "serve", "--listen=127.0.0.1:0", "--log-format=json"]
    with subprocess.Popen(serve, stderr=subprocess.PIPE, text=True) as server:
        assert server.stderr
        try:
            solve = [arguments.binary, "solve", "nesting", "-", f"--time-limit={arguments.seconds}s"]
            solve.append(f"--server={next(logged(server.stderr, 'address'))}")
            print("| Job | Last message after |\n| --- | --: |")
            for name, job in JOBS.items():
                request = json.dumps({"job": job(random.Random(1))})
                subprocess.run(solve, input=request, text=True, stdout=subprocess.DEVNULL, check=True)
                print(f"| {name} | {next(logged(server.stderr, 'seconds')):.2f} s |", flush=True)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
