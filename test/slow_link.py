"""A ProxyCommand for ssh that joins it to a loopback port, and makes each byte late.

Usage: slow_link.py PORT ROUND-TRIP-MS DIRECTORY

A file in DIRECTORY is named for this process, so that a test can cut the link.
"""

import os
import queue
import socket
import sys
import threading
import time
from pathlib import Path

# The time at which each piece is due.  An empty piece is the end.
Line = queue.SimpleQueue[tuple[float, bytes]]


def receive(source: int, line: Line, delay: float) -> None:
    """Read without waiting for earlier pieces to arrive, so that delays do not add up."""
    try:
        while piece := os.read(source, 1 << 18):
            line.put((time.monotonic() + delay, piece))
    except ConnectionError:
        pass
    line.put((time.monotonic() + delay, b""))


def deliver(line: Line, sink: int) -> None:
    """Write each piece when it is due.  The end of either direction ends the link."""
    try:
        while True:
            due, piece = line.get()
            time.sleep(max(0.0, due - time.monotonic()))
            if not piece:
                break
            while piece:
                piece = piece[os.write(sink, piece) :]
    finally:
        os._exit(0)


def main() -> None:
    port, round_trip, directory = sys.argv[1:]
    Path(directory, str(os.getpid())).touch()
    server = socket.create_connection(("127.0.0.1", int(port)))
    server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    for source, sink in (0, server.fileno()), (server.fileno(), 1):
        line = Line()
        threading.Thread(target=receive, args=(source, line, float(round_trip) / 2000)).start()
        threading.Thread(target=deliver, args=(line, sink)).start()
    # Returning would close the socket.
    threading.Event().wait()


if __name__ == "__main__":
    main()
