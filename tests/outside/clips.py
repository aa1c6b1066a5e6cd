"""Generated films. Each picture carries its number as a bar code, and each second a tick."""
import subprocess
from dataclasses import dataclass
from pathlib import Path

BITS = 16
SAMPLE_RATE = 48000
TICK_HZ = 3000


@dataclass(frozen=True)
class Clip:
    """`seconds` of H.264 and AAC, in segments of 2 s, played `repeats` times."""

    width: int
    height: int
    fps: int
    kbit: int
    seconds: int
    repeats: int = 1

    @property
    def frames(self) -> int:
        return self.seconds * self.fps

    @property
    def code_rows(self) -> tuple[int, int]:
        """The top of the code, and the height of each of its rows: the number, then its inverse."""
        return self.height // 3, self.height // 9


SMALL = Clip(320, 180, 25, 500, 120)
TWO_HOURS = Clip(320, 180, 25, 500, 120, repeats=60)
HD = Clip(1280, 720, 25, 3000, 20)
LONG_HD = Clip(1280, 720, 25, 3000, 20, repeats=30)
FULL_HD = Clip(1920, 1080, 30, 6000, 20)


def ffmpeg(*arguments: object) -> None:
    subprocess.run(["ffmpeg", "-v", "error", "-y", *map(str, arguments)], check=True)


def encoded(clip: Clip, cache: Path) -> Path:
    """One repeat, as a file. The grain makes the encoder spend its bit rate as on a film."""
    path = cache / f"{clip.height}p{clip.fps}-{clip.kbit}-{clip.seconds}.mp4"
    if path.exists():
        return path
    top, row = clip.code_rows
    bit = "mod(floor(N/pow(2,X)),2)"
    graph = (
        f"testsrc2=s={clip.width}x{clip.height}:r={clip.fps},noise=alls=6:allf=t[scene];"
        f"color=s={BITS}x2:r={clip.fps},format=gray,geq=lum='255*if(Y,1-{bit},{bit})',"
        f"scale={clip.width}:{2 * row}:flags=neighbor[code];"
        f"[scene][code]overlay=0:{top},format=yuv420p;"
        f"aevalsrc='0.15*sin(2*PI*440*t)*lt(mod(t,7),5)"
        f"+0.6*sin(2*PI*{TICK_HZ}*t)*lt(mod(t,1),0.02)':s={SAMPLE_RATE}:c=stereo")
    cache.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".part.mp4")
    ffmpeg("-filter_complex", graph, "-t", clip.seconds, "-c:v", "libx264", "-preset", "veryfast",
           "-g", 2 * clip.fps, "-sc_threshold", 0, "-b:v", f"{clip.kbit}k",
           "-c:a", "aac", "-b:a", "96k", partial)
    return partial.rename(path)


def packaged(clip: Clip, cache: Path) -> Path:
    """The folder that holds the clip's clip.mpd, which FFmpeg writes so that it favours nobody."""
    source = encoded(clip, cache)
    folder = cache / f"{source.stem}x{clip.repeats}"
    if folder.exists():
        return folder
    partial = folder.with_suffix(".part")
    partial.mkdir(exist_ok=True)
    ffmpeg("-stream_loop", clip.repeats - 1, "-i", source, "-c", "copy", "-f", "dash",
           "-seg_duration", 2, partial / "clip.mpd")
    return partial.rename(folder)
