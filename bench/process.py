"""Runs a whole process, and measures its time and its peak memory."""

import os
import resource
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ADDRESS_SPACE = 16 << 30


@dataclass(frozen=True)
class Finished:
    output: str
    status: int
    seconds: float
    megabytes: float


def run(command: Sequence[str | Path], timeout: float, given: str = "") -> Finished:
    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+") as sink:
        source.write(given)
        source.seek(0)
        start = time.perf_counter()
        child = subprocess.Popen(command, stdin=source, stdout=sink, stderr=subprocess.DEVNULL)
        resource.prlimit(child.pid, resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
        alarm = threading.Timer(timeout, child.kill)
        alarm.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        alarm.cancel()
        sink.seek(0)
        return Finished(sink.read(), child.returncode, seconds, usage.ru_maxrss / 1024)
