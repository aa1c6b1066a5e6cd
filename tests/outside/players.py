"""How each contestant is started and told to seek."""
from .clips import Clip
from .lab import Lab
from .process import Process

Figures = dict[str, float]


def geometry(clip: Clip) -> str:
    return f"--geometry={clip.width}x{clip.height}+0+0"


def mpv_window(clip: Clip) -> list[object]:
    """X11 is mpv's lightest output without a graphics card, and its scripts would cost it time."""
    return ["--vo=x11", "--ao=pulse", "--ytdl=no", "--osd-level=0", "--osc=no", geometry(clip)]


def windowed(lab: Lab, player: str, clip: Clip, url: str) -> list[object]:
    if player == "mpv":
        return ["mpv", "--quiet", "--input-ipc-server={socket}", *mpv_window(clip), url]
    return [lab.tutti, "play", url, "--ipc", "{socket}", "--no-osd", geometry(clip)]


def headless(lab: Lab, player: str, url: str) -> list[object]:
    if player == "mpv":
        return ["mpv", "--quiet", "--vo=null", "--ao=null", url]
    return [lab.tutti, "play", url, "--headless"]


def seek(process: Process, player: str, to: float) -> None:
    if player == "mpv":
        process.ask(command=["seek", to, "absolute+exact"])
    else:
        process.ask(command="seek", to=to)
