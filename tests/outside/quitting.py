"""How long Ctrl-C takes, in states chosen for being awkward."""
import signal
import time

from .clips import FULL_HD, SMALL, encoded
from .lab import Lab
from .origin import Fault
from .players import Figures
from .process import Process
from .rig import Screen

# A network of its own, whose one name server never answers.
DEAF_DNS = ["unshare", "--map-root-user", "--net", "--mount", "sh", "-ec", """
    ip link set lo up
    echo nameserver 127.0.0.1 >"$HOME/resolv.conf"
    mount --bind "$HOME/resolv.conf" /etc/resolv.conf
    exec python3 -c 'import os, socket, sys
deaf = socket.socket(type=socket.SOCK_DGRAM)
deaf.bind(("127.0.0.1", 53))
deaf.set_inheritable(True)
os.execv(sys.argv[1], sys.argv[1:])' "$@"
""", "sh"]


def quitting(lab: Lab, _: str) -> Figures:
    figures = {}

    def interrupt(state: str, process: Process, after: float = 1) -> None:
        time.sleep(after)
        if process.child.poll() is not None:
            raise RuntimeError(f"{state}: it had ended already")
        figures[f"{state} s"] = process.interrupt()

    tutti, origin, film = lab.tutti, lab.origin(SMALL), encoded(FULL_HD, lab.cache)
    server, url = lab.serve()
    in_room = ["play", origin.manifest, "--session", "quit", "--server"]
    display = {"DISPLAY": Screen(lab, SMALL).display}
    interrupt("on the start screen", lab.spawn(tutti, env=display))
    interrupt("playing in a window", lab.spawn(tutti, "play", film, env=display))
    interrupt("making the demo", lab.spawn(tutti, "demo", "--headless"), 0.3)
    interrupt("packing", lab.spawn(tutti, "pack", film, lab.folder / "ladder"), 3)
    interrupt("packing layers", lab.spawn(tutti, "pack", "--layered", film, lab.folder / "vp9"), 3)
    interrupt("simulating", lab.spawn(tutti, "sim", "sync", "--peers", 1000, "--runs", 100))
    interrupt("awaiting a live source",
              lab.headless("host", "--live", "-", "--listen", "127.0.0.1:0"))
    interrupt("looking up an origin",
              lab.spawn(*DEAF_DNS, tutti, "play", "http://origin.test/clip.mpd", "--headless"))
    interrupt("looking up a server", lab.spawn(*DEAF_DNS, tutti, "host", film, "--headless",
                                               "--server", "http://server.test"))

    host = lab.headless("host", film, "--listen", "127.0.0.1:0")
    friends = [lab.headless("join", host.line("tutti://")) for _ in range(2)]
    interrupt("joined", friends[0], 2)
    friends[1].signal(signal.SIGSTOP)
    interrupt("hosting a friend who hangs", host)

    member = lab.headless(*in_room, url)
    member.ask(command="status")
    server.signal(signal.SIGSTOP)
    interrupt("in a room whose server hangs", member)
    interrupt("joining at a server that hangs", lab.headless(*in_room, url))
    server.signal(signal.SIGCONT)
    interrupt("serving", server)

    viewer = lab.headless("play", origin.manifest)
    viewer.ask(command="status")
    origin.fault = lambda: Fault.HANG
    viewer.ask(command="seek", to=110)
    interrupt("stalled", viewer)
    interrupt("awaiting a manifest", lab.headless("play", origin.manifest))
    return figures
