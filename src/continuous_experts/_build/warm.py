"""Runs a local build's jobs as forks of one process, which has imported the large libraries.

The job that Snakemake starts hands its arguments and its log to this server, and waits. A job that
cannot reach it, as on a cluster, runs itself. The server imports nothing of ours, so a job always
runs the source as it is now. docs/performance.md has what this saves.
"""

import atexit
import gc
import io
import json
import os
import runpy
import select
import signal
import socket
import subprocess
import sys
import threading
import zlib
from contextlib import suppress
from functools import cache
from importlib import import_module

_ADDRESS = "CONTINUOUS_EXPERTS_SERVER"
_LIBRARIES = """xarray h5netcdf numba numba.typed scipy.special scipy.optimize tqdm
matplotlib.figure matplotlib.backends.backend_agg matplotlib.backends.backend_pdf"""
_SUCCESS = b"0"
_FAILURE = b"1"
_STREAMS = [1, 2]  # standard output and error
_kept: list[object] = []  # once these are collected, the server ends and its socket goes


def start() -> None:
    """For the rest of this process's life. Only on Linux is it safe to fork these libraries."""
    if sys.platform != "linux":
        return
    from .._files import short_private_folder  # the server itself runs outside the package

    folder = short_private_folder()
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        listener.bind(_socket_in(folder.name))
        listener.listen(socket.SOMAXCONN)
        command = [sys.executable, "-P", __file__, str(listener.fileno())]
        # A process that forks should have one thread, and Arrow's allocator would start another.
        settings = os.environ | {"JE_ARROW_MALLOC_CONF": "background_thread:false"}
        server = subprocess.Popen(
            command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], env=settings
        )
        _kept.extend([folder, server])
        os.environ[_ADDRESS] = folder.name


def _socket_in(folder: str) -> str:
    """Named by session and Python, so that a cluster's job, or conda's, finds no server."""
    return f"{folder}/{os.getsid(0)}-{zlib.crc32(os.fsencode(sys.prefix)):x}"


def delegate() -> None:
    """Has the server run this script, and exits as it did. Returns if there is no server."""
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(_socket_in(os.environ.pop(_ADDRESS)))
        except (KeyError, OSError):
            return
        socket.send_fds(server, [b" "], _STREAMS)
        server.sendall(json.dumps([sys.argv, os.getcwd(), dict(os.environ)]).encode() + b"\n")
        with server.makefile("rb") as answer:
            status = answer.read()
    if not status:
        print("The job crashed or was killed, perhaps for lack of memory.", file=sys.stderr)
    os._exit(0 if status == _SUCCESS else 1)


@cache
def _load_libraries() -> None:
    for name in _LIBRARIES.split():
        with suppress(ImportError):  # only the jobs that import it need fail
            import_module(name)
    with suppress(ImportError):  # these two load most of themselves when they are first used
        import_module("numba").njit(lambda: 0)()
        xarray = import_module("xarray")
        file = io.BytesIO()
        xarray.Dataset({"x": ("t", [0.0])}, {"t": [0]}).to_netcdf(file, engine="h5netcdf")
        xarray.load_dataset(file, engine="h5netcdf")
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

    @atexit.register  # before the job's own, and so it runs after them
    def report_and_leave() -> None:
        """Python would take a fifth of a second to take the libraries apart."""
        sys.stdout.flush()
        sys.stderr.flush()
        os.write(connection, status)
        os.close(connection)
        os._exit(0)

    threading.Thread(target=end_with_client, daemon=True).start()
    status = _FAILURE
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
    except SystemExit as leaving:
        if leaving.code:
            raise
    status = _SUCCESS


if __name__ == "__main__":
    _run(_accept(socket.socket(fileno=int(sys.argv[1]))))
