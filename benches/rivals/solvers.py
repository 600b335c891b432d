"""The open solvers that a user would pick instead, run on the same requests."""

import io
import json
import math
import multiprocessing
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import spyrrow
from packingsolver import irregular, onedimensional, rectangleguillotine

Message = dict[str, Any]


@dataclass
class Result:
    cost: float
    proven: bool
    seconds: float
    last_length: float = 0.0


def micro(length: float) -> int:
    return round(length * 1e6)


def ring(vertices: list[Message]) -> list[tuple[float, float]]:
    if any(vertex.get("bulge") for vertex in vertices):
        raise ValueError("the rivals are given straight edges only")
    return [(vertex.get("x", 0.0), vertex.get("y", 0.0)) for vertex in vertices]


def area(points: list[tuple[float, float]]) -> float:
    return (
        abs(sum(a[0] * b[1] - b[0] * a[1] for a, b in zip(points, points[1:] + points[:1], strict=True))) / 2
    )


def integers(job: Message) -> tuple[list[tuple[int, float, int | None]], list[tuple[int, int]]]:
    """Stock and orders in whole units, with the kerf added to both."""
    kerf = micro(job.get("rules", {}).get("kerf", 0))
    unit = math.gcd(*(micro(row["length"]) + kerf for row in job["stock"] + job["orders"]))
    stock = [
        ((micro(s["length"]) + kerf) // unit, s.get("cost", s["length"]), s.get("quantity"))
        for s in job["stock"]
    ]
    return stock, [((micro(o["length"]) + kerf) // unit, o["quantity"]) for o in job["orders"]]


def vpsolver(job: Message, seconds: float) -> Result:
    """VPSolver's compressed arc-flow model, solved by HiGHS. Start-up of its Python wrappers is not counted."""
    stock, orders = integers(job)
    scale = 1 if all(cost == int(cost) for _, cost, _ in stock) else 100
    lines = [
        "1",
        str(len(stock)),
        *(f"{size} {round(cost * scale)} {-1 if n is None else n}" for size, cost, n in stock),
    ]
    lines += [str(len(orders)), *(f"1 {n}\n{size}" for size, n in orders)]
    with tempfile.TemporaryDirectory() as folder:
        mvp, afg, mps = (f"{folder}/job.{suffix}" for suffix in ("mvp", "afg", "mps"))
        Path(mvp).write_text("\n".join(lines) + "\n")
        idle = time.perf_counter()
        for tool in ("vbp2afg", "afg2mps"):
            subprocess.run([tool], capture_output=True, check=False)
        start_up = time.perf_counter() - idle
        start = time.perf_counter() + start_up
        try:
            for command in (["vbp2afg", mvp, afg], ["afg2mps", afg, mps]):
                subprocess.run(command, capture_output=True, check=True, timeout=seconds)
        except subprocess.SubprocessError:
            return Result(math.inf, False, seconds)
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(mps)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", max(0.1, seconds - (time.perf_counter() - start)))
    highs.run()
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    cost = highs.getObjectiveValue() if highs.getSolution().value_valid else math.inf
    return Result(
        round(cost) / scale if math.isfinite(cost) else cost, proven, max(0.001, time.perf_counter() - start)
    )


def packingsolver_linear(job: Message, seconds: float) -> Result:
    stock, orders = integers(job)
    pieces = sum(n for _, n in orders)
    builder = onedimensional.InstanceBuilder()
    objective = onedimensional.Objective
    builder.set_objective(objective.BinPacking if len(stock) == 1 else objective.VariableSizedBinPacking)
    for size, cost, n in stock:
        builder.add_bin_type(size, cost=cost, copies=pieces if n is None else n)
    for size, n in orders:
        builder.add_item_type(size, copies=n)
    parameters = onedimensional.OptimizeParameters()
    parameters.time_limit, parameters.verbosity_level = seconds, 0
    start = time.perf_counter()
    output = onedimensional.optimize(builder.build(), parameters)
    cost = output.solution.cost() if output.solution.full() and output.solution.feasible() else math.inf
    return Result(cost, output.is_proven_optimal() and math.isfinite(cost), time.perf_counter() - start)


def sparrow(job: Message, seconds: float) -> Result:
    items = [
        spyrrow.Item(
            str(n),
            ring(p["shape"]["outline"]),
            p["quantity"],
            None if p.get("free_rotation") else p.get("rotations", [0]),
        )
        for n, p in enumerate(job["parts"])
    ]
    config = spyrrow.StripPackingConfig(
        early_termination=False,
        total_computation_time=round(seconds),
        num_workers=2,
        narrow_concavity_cutoff=(0.01, 0.01),
    )
    return Result(
        spyrrow.StripPackingInstance("job", job["strip"]["width"], items).solve(config).width, False, seconds
    )


def packingsolver_sheets(job: Message, seconds: float) -> Result:
    """For jobs with one rectangular sheet size."""

    def outline(vertices: list[Message]) -> Message:
        return {"type": "polygon", "vertices": [{"x": x, "y": y} for x, y in ring(vertices)]}

    (sheet,) = job["sheets"]
    items = [
        {
            "copies": part["quantity"],
            "shapes": [
                {
                    **outline(part["shape"]["outline"]),
                    "holes": [outline(h["vertices"]) for h in part["shape"].get("holes", [])],
                }
            ],
            "allowed_rotations": [{"start": angle, "end": angle} for angle in part.get("rotations", [0])],
        }
        for part in job["parts"]
    ]
    enough = math.ceil(
        3
        * sum(p["quantity"] * area(ring(p["shape"]["outline"])) for p in job["parts"])
        / sheet["length"]
        / sheet["width"]
    )
    bins = [{"type": "rectangle", "width": sheet["length"], "height": sheet["width"], "copies": enough + 2}]
    settings = {"item_item_minimum_spacing": job.get("spacing", 0)}
    builder = irregular.InstanceBuilder()
    builder.read(
        io.StringIO(
            json.dumps(
                {
                    "objective": "bin-packing-with-leftovers",
                    "parameters": settings,
                    "bin_types": bins,
                    "item_types": items,
                }
            )
        )
    )
    builder.set_leftover_mode(irregular.LeftoverMode.Left)
    parameters = irregular.OptimizeParameters()
    parameters.time_limit, parameters.verbosity_level = seconds, 0
    solution = irregular.optimize(builder.build(), parameters).solution
    if not solution.full():
        return Result(math.inf, False, seconds)
    return Result(
        solution.number_of_bins() * sheet["length"] * sheet["width"], False, seconds, solution.x_max()
    )


def packingsolver_panels(job: Message, seconds: float) -> Result:
    """It knows no materials, so each is a job of its own, with a share of the time by its rows."""
    panels, results = [panel for panel in job["panels"] if panel.get("quantity")], []
    for material in {panel.get("material") for panel in panels}:
        own, sheets = ([r for r in rows if r.get("material") == material] for rows in (panels, job["sheets"]))
        share = seconds * len(own) / len(panels)
        results.append(packingsolver_material({**job, "panels": own, "sheets": sheets}, share))
    cost, taken = sum(result.cost for result in results), sum(result.seconds for result in results)
    return Result(cost, all(result.proven for result in results), taken)


def packingsolver_material(job: Message, seconds: float) -> Result:
    """It counts in whole units, and is given the sheets already trimmed."""
    solver, rules = rectangleguillotine, job.get("rules", {})
    trims = [rules.get(f"trim{edge}", 0) for edge in ("Left", "Right", "Bottom", "Top")]
    rows = job["panels"] + job["sheets"] + [d for sheet in job["sheets"] for d in sheet.get("defects", [])]
    sizes = [row.get(key, 0) for row in rows for key in ("x", "y", "length", "width")]
    unit = math.gcd(*map(micro, [*sizes, *trims, rules.get("kerf", 0)]))
    left, right, bottom, top = (micro(trim) // unit for trim in trims)

    def whole(row: Message, *keys: str) -> list[int]:
        return [micro(row.get(key, 0)) // unit for key in keys]

    builder = solver.InstanceBuilder()
    one_size = len(job["sheets"]) == 1
    builder.set_objective(
        solver.Objective.BinPacking if one_size else solver.Objective.VariableSizedBinPacking
    )
    if "maxStages" in rules:
        builder.set_number_of_stages(rules["maxStages"])
    else:
        builder.set_number_of_stages_unlimited()
    builder.set_cut_type(solver.CutType.Exact if rules.get("exactStages") else solver.CutType.NonExact)
    first = {"DIRECTION_LENGTHWISE": "Horizontal", "DIRECTION_CROSSWISE": "Vertical"}
    builder.set_first_stage_orientation(
        getattr(solver.CutOrientation, first.get(rules.get("firstStage"), "Any"))
    )
    builder.set_cut_thickness(*whole(rules, "kerf"))
    builder.set_cut_through_defects(True)
    panel_count = sum(panel["quantity"] for panel in job["panels"])
    for sheet in job["sheets"]:
        length, width = whole(sheet, "length", "width")
        cost, copies = sheet.get("cost", sheet["length"] * sheet["width"]), sheet.get("quantity", panel_count)
        cost = max(cost, 1e-6)  # It refuses a free sheet.
        kind = builder.add_bin_type(length - left - right, width - bottom - top, cost=cost, copies=copies)
        for defect in sheet.get("defects", []):
            x, y, length, width = whole(defect, "x", "y", "length", "width")
            builder.add_defect(kind, x - left, y - bottom, length, width)
    for panel in job["panels"]:
        is_oriented = not panel.get("allowRotation")
        builder.add_item_type(
            *whole(panel, "length", "width"), copies=panel["quantity"], oriented=is_oriented
        )
    parameters = solver.OptimizeParameters()
    parameters.time_limit, parameters.verbosity_level = seconds, 0
    start = time.perf_counter()
    output = solver.optimize(builder.build(), parameters)
    cost = output.solution.cost() if output.solution.full() else math.inf
    return Result(cost, output.is_proven_optimal(), time.perf_counter() - start)


def run(peer: Callable[[Message, float], Result], job: Message, seconds: float) -> Result:
    """Runs a peer in a process of its own; a crash or an overrun counts as no plan."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(peer, (job, seconds)).get(2 * seconds + 5)
        except Exception as error:  # noqa: BLE001 (a rival may fail in any way)
            print(f"  {peer.__name__}: {error!r}")
            return Result(math.inf, False, seconds)
