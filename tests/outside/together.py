"""Watch parties: how well three keep in step, and what a room of eight costs."""
import signal
import socket
import time

from . import players, skew
from .clips import SMALL
from .lab import Lab
from .players import Figures
from .process import Process, wait_until
from .rig import Rig


def after(seconds: float) -> float:
    time.sleep(seconds)
    return time.monotonic()


def syncplay_server(lab: Lab) -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port: int = probe.getsockname()[1]
    lab.spawn("syncplay-server", "--port", port, "--disable-ready")
    wait_until(lambda: socket.socket().connect_ex(("127.0.0.1", port)) == 0, "Syncplay's server")
    return port


def gather(lab: Lab, player: str) -> tuple[Rig, list[Process]]:
    """One starts the film, and two join while it runs."""
    url = lab.origin(SMALL).manifest
    rig = Rig(lab, SMALL, 3)
    if player == "tutti":
        command = [*players.windowed(lab, player, SMALL, url), "--server", lab.serve()[1],
                   "--session", "party"]
    else:
        command = ["syncplay", "--no-gui", "--no-store", "-a", f"127.0.0.1:{syncplay_server(lab)}",
                   "-r", "party", "--player-path", "/usr/bin/mpv"]
    viewers: list[Process] = []
    for seat in rig.seats:
        rest = [] if player == "tutti" else [url, "--", *players.mpv_window(SMALL)]
        time.sleep(3.3 if viewers else 0)
        viewers.append(rig.launch(seat, *command, "--name", f"viewer{len(viewers)}", *rest))
        if player != "tutti" and len(viewers) == 1:
            time.sleep(2)
            seat.press("space")  # its room starts paused
    return rig, viewers


def join(lab: Lab, player: str) -> Figures:
    rig, viewers = gather(lab, player)
    settled, end = after(5), after(15)
    rig.stop()
    rig.find_ticks()
    launched = viewers[-1].launched
    return {"launch to picture s": rig.seats[-1].frames[0][0] - launched,
            "launch to in step s": skew.seconds_to_step(rig.seats, launched, end),
            "jumps of the first": skew.jumps(rig.seats[:1], viewers[1].launched),
            **skew.steady(rig.seats, settled, end)}


def hiccup(lab: Lab, player: str) -> Figures:
    """One viewer's machine hangs for 1.2 s."""
    rig, viewers = gather(lab, player)
    stopped = after(6)
    viewers[1].signal(signal.SIGSTOP)
    resumed = after(1.2)
    viewers[1].signal(signal.SIGCONT)
    end = after(15)
    return {"back in step s": skew.seconds_to_step(rig.seats, resumed, end),
            "skew at the end ms": 1000 * skew.picture_skew(rig.seats, end - 1, end).mean(),
            "jumps of anyone": skew.jumps(rig.seats, stopped)}


def control(lab: Lab, player: str) -> Figures:
    """One pauses, another resumes, and the third seeks."""
    rig, _ = gather(lab, player)
    seats = rig.seats
    pressed = after(4)
    seats[1].press("space")
    resumed = after(3)
    times, numbers = zip(*(seat.frames[-1] for seat in seats))
    seats[2].press("space")
    sought = after(4)
    seats[0].press("Right")
    settled, end = after(3), after(3)
    return {"key to all still s": max(times) - pressed,
            "paused frames apart": max(numbers) - min(numbers),
            "skew after resuming ms": 1000 * skew.picture_skew(seats, resumed + 1, sought).mean(),
            "skew after the seek ms": 1000 * skew.picture_skew(seats, settled, end).mean()}


def long_pause(lab: Lab, player: str) -> Figures:
    """Long enough for the viewers to let go of their sound devices."""
    rig, _ = gather(lab, player)
    seats = rig.seats
    time.sleep(4)
    seats[1].press("space")
    pressed = after(25)
    seats[2].press("space")
    end = after(6)
    rig.stop()
    rig.find_ticks()
    moving = max(next(at for at, _ in seat.frames if at > pressed) for seat in seats)
    return {"key to all moving s": moving - pressed, **skew.steady(seats, moving + 0.3, end - 0.5)}


def room_of_eight(lab: Lab, _: str) -> Figures:
    """A ninth viewer plays the same film alone meanwhile."""
    url, server = lab.origin(SMALL).manifest, lab.serve()[1]
    room = [lab.headless("play", url, "--server", server, "--session", "eight") for _ in range(8)]
    viewers = [lab.headless("play", url), *room]
    wait_until(lambda: all(each.ask(command="status")["peers"] == 7 for each in room), "the room")
    began = after(4)
    before = [each.cpu_seconds() for each in viewers]
    seconds = after(10) - began
    alone, *members = (100 * (each.cpu_seconds() - spent) / seconds
                       for each, spent in zip(viewers, before))
    return {"alone % of a core": alone, "added on average": sum(members) / 8 - alone,
            "added for the busiest": max(members) - alone}
