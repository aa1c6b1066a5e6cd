"""What one viewer costs, and how long it makes its user wait."""
import time

from . import players
from .clips import HD, LONG_HD, Clip
from .lab import Lab
from .players import Figures
from .process import Process, wait_until
from .rig import Rig


def headless(lab: Lab, player: str) -> Figures:
    cpu, memory = lab.spawn(*players.headless(lab, player, lab.origin(HD).manifest)).finish()
    return {"CPU s": cpu, "peak MB": memory}


def window(clip: Clip, lab: Lab, player: str) -> Figures:
    """From launch to the middle of the clip, since Tutti's window stays open at the end."""
    command = players.windowed(lab, player, clip, lab.origin(clip).manifest)
    rig = Rig(lab, clip, 1)
    seat, last = rig.seats[0], clip.frames // 2
    process = rig.launch(seat, *command)
    wait_until(lambda: seat.frames[-1][1] >= last, "the middle of the clip", clip.seconds)
    return {"CPU s": process.cpu_seconds(), "MB": process.footprint().megabytes,
            "frames not shown": len(set(range(last)) - {number for _, number in seat.frames})}


def load_of(process: Process) -> float:
    """In per cent of a core, over the next ten seconds."""
    before = process.cpu_seconds()
    time.sleep(10)
    return 10 * (process.cpu_seconds() - before)


def at_rest(lab: Lab, _: str) -> Figures:
    """What the controls cost while they are hidden."""
    url = lab.origin(LONG_HD).manifest
    rig = Rig(lab, LONG_HD, 1)
    seat, figures = rig.seats[0], {}
    room = ["--paused", "--server", lab.serve()[1], "--session", "rest"]
    states: dict[str, list[str]] = {"playing": [], "with --no-osd": ["--no-osd"],
                                    "paused": ["--paused"], "paused with a friend": room}
    for state, options in states.items():
        if options is room:
            lab.headless("play", url, *room)
        process = lab.spawn(lab.tutti, "play", url, players.geometry(HD), *options, env=seat.env)
        time.sleep(6)
        if seat.screen.frame() is None:
            raise RuntimeError(f"there is no picture (see {process.log})")
        figures[f"{state}, % of a core"] = load_of(process)
        if options is room:
            time.sleep(6)
            figures["the same after 20 s"] = load_of(process)
        process.interrupt()
    return figures


def waits(round_trip: float, lab: Lab, player: str) -> Figures:
    """The seek goes beyond what either has buffered, to the middle of a segment."""
    origin = lab.origin(LONG_HD, round_trip)
    rig = Rig(lab, LONG_HD, 1)
    seat = rig.seats[0]
    process = rig.launch(seat, *players.windowed(lab, player, LONG_HD, origin.manifest))
    wait_until(lambda: seat.frames[-1][1] >= LONG_HD.fps, "a second of film")
    asked = time.monotonic()
    players.seek(process, player, 27 * LONG_HD.seconds + 15)
    shown = wait_until(
        lambda: next((at for at, number in seat.frames if number >= 14 * LONG_HD.fps), None),
        "the picture after the seek")
    return {"launch to picture s": seat.frames[0][0] - process.launched,
            "seek to picture s": shown - asked}
