"""Measures Tutti beside mpv, and beside Syncplay with mpv. The machine must be idle."""
import argparse
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path

from . import alone, endurance, together
from .clips import FULL_HD, HD
from .lab import Lab
from .players import Figures
from .quitting import quitting

Scenario = tuple[Callable[[Lab, str], Figures], list[str]]

USUAL: dict[str, Scenario] = {
    "headless": (alone.headless, ["tutti", "mpv"]),
    "window": (partial(alone.window, HD), ["tutti", "mpv"]),
    "1080p": (partial(alone.window, FULL_HD), ["tutti", "mpv"]),
    "rest": (alone.at_rest, ["tutti"]),
    "near": (partial(alone.waits, 0), ["tutti", "mpv"]),
    "far": (partial(alone.waits, 0.1), ["tutti", "mpv"]),
    "eight": (together.room_of_eight, ["tutti"]),
    "join": (together.join, ["tutti", "syncplay"]),
    "hiccup": (together.hiccup, ["tutti", "syncplay"]),
    "control": (together.control, ["tutti", "syncplay"]),
    "break": (together.long_pause, ["tutti", "syncplay"]),
    "quit": (quitting, ["tutti"]),
}
LONG: dict[str, Scenario] = {
    "film": (endurance.film, ["tutti"]),
    "live": (endurance.live, ["tutti"]),
}


def report(name: str, runs: dict[str, list[Figures]]) -> None:
    def cell(values: list[float]) -> str:
        spread = f" ({min(values):.3g} to {max(values):.3g})" if len(values) > 1 else ""
        return f"{statistics.median(values):.3g}{spread}"

    print(f"\n{name:36}" + "".join(f"{player:28}" for player in runs).rstrip())
    for figure in runs["tutti"][0]:
        cells = (cell([run[figure] for run in each]) for each in runs.values())
        print(f"  {figure:34}" + "".join(f"{each:28}" for each in cells).rstrip(), flush=True)


def main() -> None:
    scenarios = USUAL | LONG
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="SCENARIO",
                        help=f"by default {', '.join(USUAL)}; on request {' and '.join(LONG)}")
    parser.add_argument("--runs", type=int, default=5, help="of which the median is given")
    parser.add_argument("--tutti", type=Path, default="build/tutti")
    options = parser.parse_args()
    if unknown := set(options.names) - set(scenarios):
        parser.error(f"there is no scenario {unknown.pop()}")
    for name in options.names or USUAL:
        measure, players = scenarios[name]
        runs: dict[str, list[Figures]] = {player: [] for player in players}
        # In turns, so that a slow minute of the machine's falls on both.
        for player in players * (1 if name in LONG else max(1, options.runs)):
            with Lab(options.tutti.resolve(), Path("build/clips").resolve()) as lab:
                runs[player].append(measure(lab, player))
        report(name, runs)


if __name__ == "__main__":
    main()
