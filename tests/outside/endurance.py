"""Whether anything grows over hours, in real time."""
import statistics
import time
from dataclasses import asdict

from .clips import SMALL, TWO_HOURS, encoded
from .lab import Lab
from .players import Figures
from .process import Process


def growth(minutes: int, **processes: Process) -> Figures:
    """Medians of five minutes: once the buffers are full, half way, and at the end."""
    samples = []
    for _ in range(6 * minutes):
        time.sleep(10)
        if ended := [each.log for each in processes.values() if each.child.poll() is not None]:
            raise RuntimeError(f"ended early: {ended}")
        samples.append({f"{name} {what}": value for name, each in processes.items()
                        for what, value in asdict(each.footprint()).items()})
    return {f"{name}, minute {minute}":
            statistics.median(sample[name] for sample in samples[6 * (minute - 5):6 * minute])
            for name in samples[0] for minute in (10, minutes // 2, minutes)}


def film(lab: Lab, _: str) -> Figures:
    return growth(119, viewer=lab.headless("play", lab.origin(TWO_HOURS).manifest))


def live(lab: Lab, _: str) -> Figures:
    pipeline = ('ffmpeg -v error -re -stream_loop -1 -i "$1" -c copy -f mpegts - >"$2" & '
                'exec "$0" host --live - --listen 127.0.0.1:0 --headless <"$2"')
    host = lab.spawn("sh", "-c", f'mkfifo "$2"; {pipeline}', lab.tutti, encoded(SMALL, lab.cache),
                     lab.folder / "pipe")
    return growth(60, host=host, friend=lab.headless("join", host.line("tutti://")))
