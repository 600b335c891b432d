"""houses.py FOLDER [COUNT]: timber lists of 5 to 55 lengths on the stock of the thesis, as requests."""

import argparse
import json
import random
from pathlib import Path
from typing import Any

# From 8 to 20 feet, in millimetres.
STOCK = (2438, 3048, 3657, 4267, 4876, 5486, 6096)


def house(rng: random.Random) -> dict[str, Any]:
    """Most lengths are needed a few times, and studs and joists by the dozen."""
    longest = rng.randint(2500, 5900)
    lengths = rng.sample(range(400, longest), rng.randint(5, 55))
    orders = [{"length": n, "quantity": 1 + int(rng.expovariate(1 / 7))} for n in lengths]
    return {"job": {"stock": [{"length": n} for n in STOCK], "orders": orders, "unit": "mm"}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("count", type=int, nargs="?", default=20)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    rng = random.Random(1)
    for number in range(1, arguments.count + 1):
        (arguments.folder / f"house-{number:02}.json").write_text(json.dumps(house(rng)))


if __name__ == "__main__":
    main()
