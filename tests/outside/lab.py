"""One run's folder and processes, all of which end with it."""
import os
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from .clips import Clip, packaged
from .origin import Origin
from .process import Process


class Lab(ExitStack):
    def __init__(self, tutti: Path, cache: Path) -> None:
        super().__init__()
        self.tutti = tutti
        self.cache = cache
        self.folder = Path(tempfile.mkdtemp(prefix="tutti-lab-"))
        self.count = 0
        self.push(self._remove_folder)

    def spawn(self, *command: object, env: Mapping[str, str] = {}) -> Process:
        """With a home of its own, so that nobody's settings count or change."""
        self.count += 1
        home = self.folder / f"home-{self.count}"
        home.mkdir()
        (home / ".syncplay").write_text("[client_settings]\nsharedplaylistenabled = False\n")
        kept = {name: value for name, value in os.environ.items()
                if name in ("PATH", "LANG") or name.endswith("SAN_OPTIONS")}
        process = Process(command, self.folder / f"{self.count}.log",
                          {**kept, "HOME": str(home), "XDG_RUNTIME_DIR": str(home), **env})
        self.callback(process.kill)
        return process

    def origin(self, clip: Clip, round_trip: float = 0) -> Origin:
        return self.enter_context(Origin(packaged(clip, self.cache), round_trip))

    def serve(self, port: int = 0) -> tuple[Process, str]:
        """A session server, and its URL."""
        server = self.spawn(self.tutti, "serve", "--listen", f"127.0.0.1:{port}",
                            "--store", self.folder / "sessions.db")
        return server, server.line("http://")

    def headless(self, *arguments: object) -> Process:
        return self.spawn(self.tutti, *arguments, "--headless", "--ipc", "{socket}")

    def _remove_folder(self, failure: object, *_: object) -> None:
        if failure:
            print(f"The logs are in {self.folder}.")
        else:
            shutil.rmtree(self.folder)
