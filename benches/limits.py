"""How long a server takes over nesting jobs at its limits, from a call's arrival to its last message."""

import argparse
import cmath
import json
import math
import random
import subprocess
from collections.abc import Callable
from typing import IO, Any

Message = dict[str, Any]
NO_PLAN_EXIT = 4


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


def chessboard(rows: int) -> Message:
    """Its holes touch at their corners."""
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    cells = [(x, y) for x in range(1, rows + 1) for y in range(1, rows + 1) if (x + y) % 2]
    holes = [{"vertices": [{"x": x + right, "y": y + up} for right, up in corners]} for x, y in cells]
    return {"outline": [{"x": x * (rows + 2), "y": y * (rows + 2)} for x, y in corners], "holes": holes}


def star(rays: int) -> Message:
    corners = [cmath.rect(100 if n % 2 else 50, n * math.pi / rays) for n in range(2 * rays)]
    return {"outline": [{"x": corner.real, "y": corner.imag} for corner in corners]}


def disc(radius: float) -> Message:
    return {"outline": [{"x": x, "bulge": 1} for x in (-radius, radius)]}


def parts(shapes: list[Message], quantity: int, turning: Message | None = None) -> list[Message]:
    return [
        {"shape": shape, "quantity": quantity, **(turning or {"free_rotation": True})} for shape in shapes
    ]


def on_strip(shapes: list[Message], quantity: int, turning: Message | None = None) -> Message:
    return {"parts": parts(shapes, quantity, turning), "strip": {"width": 1000}}


JOBS: dict[str, Callable[[random.Random], Message]] = {
    "100,000 copies of 20 vertices": lambda draw: on_strip([blob(20, 40, draw)], 100_000),
    "100,000 copies of a million vertices, with spacing": lambda draw: {
        **on_strip([blob(1_000_000, 40, draw)], 100_000),
        "spacing": 5,
    },
    "10,000 kinds of 100 vertices on 1,000 kinds of sheet": lambda draw: {
        "parts": parts([blob(100, 40, draw) for _ in range(10_000)], 10),
        "sheets": [{"length": 200 + extra, "width": 200} for extra in range(1000)],
    },
    "10,000 kinds of disc": lambda _: on_strip([disc(100 + n / 40) for n in range(10_000)], 10),
    "4 copies of 49,729 round holes": lambda draw: on_strip([sieve(223, draw)], 4),
    "A sheet of a million vertices": lambda draw: {
        "parts": parts([blob(20, 40, draw)], 30),
        "sheets": [{"shape": blob(999_980, 600, draw)}],
    },
    "A star of 500,000 rays": lambda _: on_strip([star(500_000)], 8),
    "245,000 holes that touch": lambda _: on_strip([chessboard(700)], 2),
    "10,000 kinds in 360 listed rotations, mirrored too": lambda draw: on_strip(
        [blob(10, 40, draw) for _ in range(10_000)], 10, {"rotations": list(range(360)), "allow_mirror": True}
    ),
}


def logged(log: IO[str], field: str) -> Message:
    """The next line that has this field."""
    return next(line for line in map(json.loads, log) if field in line)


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
            solve.append(f"--server={logged(server.stderr, 'address')['address']}")
            print("| Job | Outcome | Last message after |\n| --- | --- | --: |")
            for name, job in JOBS.items():
                request = json.dumps({"job": job(random.Random(1))})
                run = subprocess.run(solve, input=request, text=True, stdout=subprocess.DEVNULL, check=False)
                if run.returncode != NO_PLAN_EXIT:
                    run.check_returncode()
                call = logged(server.stderr, "ending")
                print(f"| {name} | `{call['ending']}` | {call['seconds']:.2f} s |", flush=True)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
