"""A child process, and what the kernel knows of it."""
import json
import os
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")


def wait_until(condition: Callable[[], T | None], what: str, patience: float = 20) -> T:
    deadline = time.monotonic() + patience
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.005)
    return result


@dataclass(frozen=True)
class Footprint:
    megabytes: float
    heap: float  # those of them that no file backs, so that the kernel cannot take them back
    threads: int
    descriptors: int


class Process:
    """Has a process group of its own. Its output goes to `log`, and its socket lies beside that."""

    def __init__(self, command: Sequence[object], log: Path, env: Mapping[str, str]) -> None:
        self.log = log
        self.socket = log.with_suffix(".socket")
        self.launched = time.monotonic()
        with open(log, "wb") as output:
            self.child = subprocess.Popen(
                [str(word).replace("{socket}", str(self.socket)) for word in command], env=env,
                stdin=subprocess.PIPE, stdout=output, stderr=output, start_new_session=True)

    def signal(self, number: int) -> None:
        if self.child.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.child.pid, number)

    def kill(self) -> None:
        self.signal(signal.SIGKILL)
        self.child.wait()

    def interrupt(self) -> float:
        """Ctrl-C. Returns how long it took to exit."""
        began = time.monotonic()
        self.signal(signal.SIGINT)
        wait_until(lambda: self.child.poll() is not None, f"the exit of {self.log}", 60)
        return time.monotonic() - began

    def finish(self) -> tuple[float, float]:
        """Waits for its end. Returns its seconds of CPU, and its peak memory in megabytes."""
        _, status, usage = os.wait4(self.child.pid, 0)
        self.child.returncode = os.waitstatus_to_exitcode(status)
        if self.child.returncode != 0:
            raise RuntimeError(f"a player failed: {self.log.read_text()}")
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024

    def line(self, start: str) -> str:
        """Waits for a line of its output."""
        def find() -> str | None:
            lines = self.log.read_text().split("\n")[:-1]
            return next((line for line in lines if line.startswith(start)), None)
        return wait_until(find, f"{start} in {self.log}")

    def ask(self, **command: object) -> dict[str, Any]:
        """One JSON line and its answer, as both Tutti and mpv take them."""
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(10)
            wait_until(lambda: connection.connect_ex(str(self.socket)) == 0, str(self.socket), 60)
            connection.sendall(json.dumps(command).encode() + b"\n")
            return dict(json.loads(connection.makefile().readline()))

    def cpu_seconds(self) -> float:
        user, system = self._stat()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def footprint(self) -> Footprint:
        pages = Path(f"/proc/{self.child.pid}/statm").read_text().split()[1:3]
        resident, backed = (int(each) * os.sysconf("SC_PAGE_SIZE") / 2**20 for each in pages)
        return Footprint(resident, resident - backed, int(self._stat()[17]),
                         len(os.listdir(f"/proc/{self.child.pid}/fd")))

    def _stat(self) -> list[str]:
        """The fields of proc(5) from the third on."""
        return Path(f"/proc/{self.child.pid}/stat").read_text().rpartition(")")[2].split()
