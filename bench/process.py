"""Runs a whole process, and measures its time and its peak memory."""

import contextlib
import os
import resource
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

ADDRESS_SPACE = 16 << 30


@dataclass(frozen=True)
class Finished:
    output: str
    status: int
    seconds: float
    megabytes: float
    cpu_seconds: float = 0.0


def run(
    command: Sequence[str | Path], timeout: float, given: str = "", stop: threading.Event | None = None
) -> Finished:
    """The process is killed after `timeout` seconds, or when `stop` is set. Its end sets `stop`."""
    stop = stop or threading.Event()
    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+") as sink:
        source.write(given)
        source.seek(0)
        start = time.perf_counter()
        child = subprocess.Popen(command, stdin=source, stdout=sink, stderr=subprocess.DEVNULL)
        resource.prlimit(child.pid, resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
        alarm = threading.Thread(target=kill_when, args=(child, stop, timeout))
        alarm.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        stop.set()
        alarm.join()
        sink.seek(0)
        cpu_seconds = usage.ru_utime + usage.ru_stime
        return Finished(sink.read(), child.returncode, seconds, usage.ru_maxrss / 1024, cpu_seconds)


def kill_when(child: subprocess.Popen[bytes], stop: threading.Event, timeout: float) -> None:
    stop.wait(timeout)
    if child.returncode is None:
        # `Popen.kill` might reap the child, and its figures would be lost.
        with contextlib.suppress(ProcessLookupError):
            os.kill(child.pid, signal.SIGKILL)


def run_side_by_side(
    commands: Sequence[Sequence[str | Path]], timeout: float, answers: Callable[[Finished], bool]
) -> Finished:
    """The first of the processes that `answers`, or else the last to end."""
    stops = [threading.Event() for _ in commands]
    with ThreadPoolExecutor(len(commands)) as pool:
        runs = [pool.submit(run, it, timeout, "", stop) for it, stop in zip(commands, stops, strict=True)]
        for ended in as_completed(runs):
            done = ended.result()
            if answers(done):
                break
        for stop in stops:
            stop.set()
    return done
