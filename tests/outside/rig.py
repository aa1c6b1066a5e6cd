"""Virtual screens and speakers, which record what each viewer sees and hears.

No player is asked where it is, so all are measured alike.
"""
import mmap
import struct
import subprocess
import threading
import time
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .clips import BITS, SAMPLE_RATE, TICK_HZ, Clip
from .lab import Lab
from .process import Process, wait_until

Floats = NDArray[np.float64]


class Screen:
    """An Xvfb display of the clip's size, whose frame buffer is read directly."""

    def __init__(self, lab: Lab, clip: Clip) -> None:
        folder = lab.folder / f"screen-{lab.count}"
        folder.mkdir()
        server = lab.spawn("Xvfb", "-displayfd", 1, "-screen", 0, f"{clip.width}x{clip.height}x24",
                           "-fbdir", folder, "-nolisten", "tcp", "-nocursor", "-noreset")
        lab.callback(server.interrupt)  # so that it removes its socket
        number = wait_until(lambda: list(filter(str.isdigit, server.log.read_text().split("\n"))),
                            "Xvfb")
        self.display = f":{number[0]}"
        with open(folder / "Xvfb_screen0", "rb") as file:
            memory = mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ)
        header = struct.unpack(">25I", memory[:100])  # of the XWD format
        start, stride = header[0] + 12 * header[19], header[12]
        pixels = np.frombuffer(memory, np.uint8, clip.height * stride, start)
        (top, row), cell = clip.code_rows, clip.width // BITS
        green = pixels.reshape(clip.height, -1, 4)[:, :, 1]
        self.cells = green[top + row // 2:top + 2 * row:row, cell // 2:clip.width:cell]

    def frame(self) -> int | None:
        """The number of the picture on show, if a whole code is visible."""
        code, inverse = np.packbits(self.cells > 128, axis=1, bitorder="little").view("<u2")[:, 0]
        return int(code) if code ^ inverse == 0xFFFF else None


@dataclass
class Seat:
    screen: Screen
    env: dict[str, str]
    frames: list[tuple[float, int]] = field(default_factory=list)  # when first seen, and which
    ticks: Floats = field(default_factory=lambda: np.empty(0))  # when heard

    def press(self, key: str) -> None:
        subprocess.run(["xdotool", "key", key], env=self.env, check=True)


class Rig:
    def __init__(self, lab: Lab, clip: Clip, count: int) -> None:
        self.lab = lab
        self.channels = ",".join(f"aux{index}" for index in range(count))
        self.sound_server = {"PULSE_SERVER": f"unix:{lab.folder}/sound"}
        self._start_speakers(count)
        screens = [Screen(lab, clip) for _ in range(count)]
        self.seats = [Seat(screen, {**self.sound_server, "PULSE_SINK": f"seat{index}",
                                    "SDL_AUDIODRIVER": "pulseaudio", "DISPLAY": screen.display})
                      for index, screen in enumerate(screens)]
        self.sound = bytearray()
        self.sound_origins: list[float] = []
        self.is_recording = True
        self.threads = [threading.Thread(target=work) for work in (self._watch, self._listen)]
        for thread in self.threads:
            thread.start()
        lab.callback(self.stop)
        wait_until(lambda: self.sound_origins, "the recording")

    def launch(self, seat: Seat, *command: object) -> Process:
        """Returns once it shows a picture."""
        process = self.lab.spawn(*command, env=seat.env)
        wait_until(lambda: seat.frames, f"a picture (see {process.log})")
        return process

    def stop(self) -> None:
        self.is_recording = False
        for thread in self.threads:
            thread.join()

    def find_ticks(self) -> None:
        count = len(self.seats)
        whole = len(self.sound) // (2 * count) * count
        samples = np.frombuffer(self.sound, "<i2", whole).reshape(-1, count) / 32768
        origin = float(np.median(self.sound_origins))
        carrier = np.exp(-2j * np.pi * TICK_HZ * np.arange(len(samples)) / SAMPLE_RATE)
        window = SAMPLE_RATE // 250
        for index, seat in enumerate(self.seats):
            total = np.cumsum(samples[:, index] * carrier)
            level = np.abs(total[window:] - total[:-window]) / window
            loud = np.flatnonzero(level > max(level.max() / 2, 0.02))
            onsets = loud[np.diff(loud, prepend=-SAMPLE_RATE) > SAMPLE_RATE // 5]
            seat.ticks = origin + (onsets + window / 2) / SAMPLE_RATE

    def _start_speakers(self, count: int) -> None:
        """Each seat is one channel of a shared sink, so that all are recorded on one clock."""
        modules = [f"module-null-sink sink_name=room rate={SAMPLE_RATE} channels={count} "
                   f"channel_map={self.channels} norewinds=1"]
        modules += [f"module-remap-sink sink_name=seat{index} master=room channels=1 "
                    f"master_channel_map=aux{index} channel_map=mono remix=no"
                    for index in range(count)]
        socket = self.lab.folder / "sound"
        modules += [f"module-native-protocol-unix socket={socket} auth-anonymous=1"]
        self.lab.spawn("pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no",
                       *(f"--load={module}" for module in modules))
        wait_until(socket.exists, "PulseAudio")

    def _watch(self) -> None:
        while self.is_recording:
            for seat in self.seats:
                number = seat.screen.frame()
                if number is not None and (not seat.frames or seat.frames[-1][1] != number):
                    seat.frames.append((time.monotonic(), number))
            time.sleep(0.001)

    def _listen(self) -> None:
        count = len(self.seats)
        with subprocess.Popen(
                ["parec", "-d", "room.monitor", "--format=s16le", f"--rate={SAMPLE_RATE}",
                 f"--channels={count}", f"--channel-map={self.channels}", "--latency-msec=10"],
                env={**self.sound_server, "HOME": str(self.lab.folder)}, bufsize=0,
                stdout=subprocess.PIPE) as recorder:
            assert recorder.stdout
            while self.is_recording and (chunk := recorder.stdout.read(1 << 16)):
                self.sound += chunk
                recorded = len(self.sound) / (2 * count * SAMPLE_RATE)
                self.sound_origins.append(time.monotonic() - recorded)
            recorder.terminate()
