"""Puts a room of real processes through a seeded series of mishaps, and checks how it ends."""
import argparse
import random
import signal
import statistics
import time
from collections import Counter
from pathlib import Path

from .clips import TWO_HOURS
from .lab import Lab
from .origin import Fault
from .process import Footprint, Process, wait_until

MOST_VIEWERS = 5
IN_STEP = 0.020


def require(condition: bool, failure: str) -> None:
    if not condition:
        raise SystemExit(f"FAILED: {failure}")


class Soak:
    """The founder is never killed, so that a leak has the whole run to show in."""

    def __init__(self, lab: Lab, seed: int) -> None:
        self.lab = lab
        self.random = random.Random(seed)
        self.origin = lab.origin(TWO_HOURS)
        self.server, self.url = lab.serve()
        self.viewers: list[Process] = []
        self.join()
        self.founder = self.viewers[0]
        self.mishaps = {self.seek: 6, self.pause: 2, self.resume: 4, self.change_speed: 1,
                        self.chat: 1, self.join: 4, self.kill: 2, self.quit: 1, self.freeze: 2,
                        self.spoil_origin: 3, self.restart_server: 1}

    def seek(self) -> None:
        self._tell(command="seek", to=self.random.uniform(0, 3600))

    def pause(self) -> None:
        self._tell(command="pause")

    def resume(self) -> None:
        self._tell(command="resume")

    def change_speed(self) -> None:
        self._tell(command="speed", to=self.random.choice([0.5, 1, 1, 1.5, 2]))

    def chat(self) -> None:
        self._tell(command="chat", text="ça va? 好")

    def join(self) -> None:
        if len(self.viewers) == MOST_VIEWERS:
            self.quit()
        self.mend_origin()  # one who cannot open the film rightly gives up
        viewer = self.lab.headless("play", self.origin.manifest, "--server", self.url,
                                   "--session", "soak")
        wait_until(lambda: bool(viewer.ask(command="status")["height"]),
                   f"a picture in {viewer.log}", 60)
        self.viewers.append(viewer)

    def kill(self) -> None:
        if guest := self._take_guest():
            guest.kill()

    def quit(self) -> None:
        if guest := self._take_guest():
            self._dismiss(guest)

    def freeze(self) -> None:
        viewer = self.random.choice(self.viewers)
        viewer.signal(signal.SIGSTOP)
        time.sleep(self.random.uniform(0.1, 4))
        viewer.signal(signal.SIGCONT)

    def spoil_origin(self) -> None:
        fault, share = self.random.choice(list(Fault)), self.random.choice([0.2, 0.5, 1])
        until = time.monotonic() + self.random.uniform(2, 15)
        dice = random.Random(self.random.random())
        self.origin.fault = lambda: (
            fault if time.monotonic() < until and dice.random() < share else None)

    def mend_origin(self) -> None:
        self.origin.fault = lambda: None

    def restart_server(self) -> None:
        self.server.kill()
        time.sleep(self.random.uniform(0, 4))
        self.server, _ = self.lab.serve(int(self.url.rpartition(":")[2]))

    def strain(self, seconds: float) -> Counter[str]:
        done: Counter[str] = Counter()
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            mishap, = self.random.choices(list(self.mishaps), list(self.mishaps.values()))
            mishap()
            done[mishap.__name__] += 1
            time.sleep(self.random.expovariate(1 / 2))
            for each in [self.server, *self.viewers]:
                require(each.child.poll() is None, f"{each.log} ended by itself")
            for viewer in self.viewers:
                viewer.ask(command="status")  # which times out if it hangs
        return done

    def settle(self) -> tuple[float, Footprint]:
        """Lets a full room play in peace. Returns its skew, and the founder's footprint."""
        while len(self.viewers) < MOST_VIEWERS:
            self.join()
        self.mend_origin()
        # Of two viewers' orders that cross on their way, only one stands.
        self._tell(self.founder, command="speed", to=1)
        self._tell(self.founder, command="resume")
        wait_until(lambda: self._skew() < IN_STEP, "the room to get in step", 90)
        time.sleep(10)
        skews = []
        for _ in range(50):
            skews.append(self._skew())
            time.sleep(0.1)
        return statistics.median(skews), self.founder.footprint()

    def end(self) -> None:
        for each in [*self.viewers, self.server]:
            self._dismiss(each)

    def _skew(self) -> float:
        states = [viewer.ask(command="status") for viewer in self.viewers]
        if any(each["phase"] != "playing" or each["peers"] != len(states) - 1 for each in states):
            return float("inf")
        leads: list[float] = [each["position_s"] - each["monotonic_s"] for each in states]
        return max(leads) - min(leads)

    def _tell(self, viewer: Process | None = None, /, **command: object) -> None:
        answer = (viewer or self.random.choice(self.viewers)).ask(**command)
        require(answer["ok"], f"{command} was answered with {answer}")

    def _take_guest(self) -> Process | None:
        count = len(self.viewers)
        return self.viewers.pop(self.random.randrange(1, count)) if count > 1 else None

    def _dismiss(self, process: Process) -> None:
        """With sanitizers, a leak or a race shows in the exit status."""
        process.interrupt()
        require(process.child.returncode == 0, f"{process.log} ended with an error")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("--minutes", type=float, default=20)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tutti", type=Path, default="build/tutti")
    options = parser.parse_args()
    with Lab(options.tutti.resolve(), Path("build/clips").resolve()) as lab:
        soak = Soak(lab, options.seed)
        done = soak.strain(15 * options.minutes)
        _, early = soak.settle()
        done += soak.strain(45 * options.minutes)
        skew, late = soak.settle()
        print(f"{dict(done)}\nskew at the end: {1000 * skew:.1f} ms\n"
              f"the founder after a quarter: {early}\nand at the end: {late}")
        require(skew < IN_STEP, "the room did not end in step")
        # A download or a plan under way has a socket or a thread of its own.
        require(late.threads <= early.threads + 2 and late.descriptors <= early.descriptors + 2
                and late.heap <= 1.2 * early.heap, "the founder has grown")
        soak.end()
    print("Passed.")


if __name__ == "__main__":
    main()
