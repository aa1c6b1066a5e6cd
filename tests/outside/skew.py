"""Turns what the rig recorded into figures."""
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .clips import SMALL
from .players import Figures
from .rig import Floats, Seat

FPS = SMALL.fps
STEP = 0.02
SMOOTHING = 5  # frames; one that is late is jitter, not skew


def position(seat: Seat, times: Floats) -> Floats:
    """The film's time on the screen at each instant; NaN before the first picture."""
    seen, numbers = np.array(seat.frames).T
    padded = np.pad(numbers / FPS - seen, (SMOOTHING - 1, 0), mode="edge")
    lead = np.median(sliding_window_view(padded, SMOOTHING), axis=1)
    last = np.searchsorted(seen, times, side="right") - 1
    return np.where(last >= 0, lead[last] + np.minimum(times, seen[last] + 2 / FPS), np.nan)


def picture_skew(seats: list[Seat], start: float, end: float) -> Floats:
    """Between the first and the last viewer, at every STEP; infinite while one shows nothing."""
    times = np.arange(start, end, STEP)
    spread = np.ptp([position(seat, times) for seat in seats], axis=0)
    return np.where(np.isnan(spread), np.inf, spread)


def seconds_to_step(seats: list[Seat], start: float, end: float) -> float:
    """Until all are within one frame and stay so for three seconds; infinite if they never are."""
    is_close = picture_skew(seats, start, end) <= 1 / FPS
    held = sliding_window_view(is_close, round(3 / STEP)).all(axis=1)
    return float(held.argmax() * STEP) if held.any() else float("inf")


def jumps(seats: list[Seat], start: float) -> int:
    """Steps back, or of more than five frames."""
    steps = np.concatenate([np.diff([number for at, number in seat.frames if at >= start])
                            for seat in seats])
    return int(np.sum((steps < 0) | (steps > 5)))


def ticks_by_second(seat: Seat, start: float, end: float) -> dict[int, float]:
    """When each whole second was heard. The picture tells which second it was."""
    ticks = seat.ticks[(seat.ticks >= start) & (seat.ticks <= end)]
    return {round(second): at for at, second in zip(ticks, position(seat, ticks))}


def steady(seats: list[Seat], start: float, end: float) -> Figures:
    heard = [ticks_by_second(seat, start, end) for seat in seats]
    sound = [np.ptp([ticks[second] for ticks in heard])
             for second in set(heard[0]).intersection(*heard)]
    lips = [abs(position(seat, np.array([at]))[0] - second)
            for seat, ticks in zip(seats, heard) for second, at in ticks.items()]
    series = {"picture skew": picture_skew(seats, start, end), "sound skew": np.array(sound),
              "lip sync": np.array(lips)}
    return {f"{name} p{rank} ms": 1000 * float(np.percentile(values, rank))
            for name, values in series.items() for rank in (50, 95)}
