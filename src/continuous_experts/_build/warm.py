"""Runs a local build's jobs as forks of one process, which has imported the large libraries.

The job that Snakemake starts hands its arguments and its log to this server, and waits. A job that
cannot reach it, as on a cluster, runs itself. The server imports nothing of ours, so a job always
runs the source as it is now. docs/performance.md has what this saves.
"""

import gc
import json
import os
import runpy
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from functools import cache
from importlib import import_module

_ADDRESS = "CONTINUOUS_EXPERTS_SERVER"
_LIBRARIES = """xarray h5netcdf numba numba.typed scipy.special scipy.optimize matplotlib.figure
matplotlib.backends.backend_agg matplotlib.backends.backend_pdf"""
_SUCCESS = b"0"
_FAILURE = b"1"
_STREAMS = [1, 2]  # standard output and error
_kept: list[object] = []  # alive until this process ends, as the server's life hangs on them


def start() -> None:
    """For the rest of this process's life. Only on Linux is it safe to fork these libraries."""
    if sys.platform != "linux":
        return
    folder = tempfile.TemporaryDirectory()  # only this user can enter it
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        # A scheduler gives its jobs sessions of their own, so they find no socket of this name.
        listener.bind(f"{folder.name}/{os.getsid(0)}")
        listener.listen(socket.SOMAXCONN)
        command = [sys.executable, "-P", __file__, str(listener.fileno())]
        # A process that forks should have one thread, and Arrow's allocator would start another.
        settings = os.environ | {"JE_ARROW_MALLOC_CONF": "background_thread:false"}
        server = subprocess.Popen(
            command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], env=settings
        )
        _kept.extend([folder, server])
        os.environ[_ADDRESS] = folder.name


def delegate() -> None:
    """Has the server run this script, and exits as it did. Returns if there is no server."""
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(f"{os.environ.pop(_ADDRESS)}/{os.getsid(0)}")
        except (KeyError, OSError):
            return
        socket.send_fds(server, [b" "], _STREAMS)
        server.sendall(json.dumps([sys.argv, os.getcwd(), dict(os.environ)]).encode() + b"\n")
        with server.makefile("rb") as answer:
            status = answer.read()
    if not status:
        print("The job was killed, perhaps for lack of memory.", file=sys.stderr)
    os._exit(0 if status == _SUCCESS else 1)


@cache
def _load_libraries() -> None:
    for name in _LIBRARIES.split():
        with suppress(ImportError):  # only the jobs that import it need fail
            import_module(name)
    with suppress(ImportError):  # Numba loads most of itself when it first compiles
        import_module("numba").njit(lambda: 0)()
    gc.freeze()


def _accept(listener: socket.socket) -> socket.socket:
    """Returns in a new process for each job. The server itself ends when the build does."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    gc.set_threshold(200_000)
    while True:
        ready, _, _ = select.select([listener, sys.stdin], [], [])
        if sys.stdin in ready:  # nothing is ever written there, so it has been closed
            os._exit(0)
        _load_libraries()
        client, _ = listener.accept()
        is_child = os.fork() == 0
        if is_child:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            listener.close()
            return client
        client.close()


def _run(client: socket.socket) -> None:
    """Becomes the job: takes its log, arguments, folder and environment, and runs its script."""
    _, given_streams, _, _ = socket.recv_fds(client, 1, len(_STREAMS))
    for own, given in zip(_STREAMS, given_streams, strict=True):
        os.dup2(given, own)
    with client.makefile("rb") as request:
        sys.argv, folder, settings = json.loads(request.readline())
    os.chdir(folder)
    os.environ.update(settings)
    sys.path.insert(0, os.path.dirname(sys.argv[0]))
    connection = client.detach()  # it stays open until this process has ended

    def end_with_client() -> None:
        os.read(connection, 1)
        os._exit(1)

    threading.Thread(target=end_with_client, daemon=True).start()
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
    except BaseException as error:
        passed = isinstance(error, SystemExit) and not error.code
        os.write(connection, _SUCCESS if passed else _FAILURE)
        raise
    os.write(connection, _SUCCESS)


if __name__ == "__main__":
    _run(_accept(socket.socket(fileno=int(sys.argv[1]))))
