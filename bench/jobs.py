"""Writes a log of jobs: `jobs.py STEPS FILE.csv` or `FILE.vcd`.

A job is requested, is busy for up to 9 steps, saves at every third, and is granted. One job, in the
middle of the log, takes 23 steps and saves only in its second.
"""

import random
import sys
from collections.abc import Iterator
from pathlib import Path

NAMES = ("req", "grant", "busy", "save")
IDLE = (0, 0, 0, 0)
Row = tuple[int, int, int, int]


def job(length: int, saves: range) -> list[Row]:
    return [(int(step == 0), 0, 1, int(step in saves)) for step in range(length)] + [(0, 1, 0, 0)]


def stretch(steps: int, chance: random.Random) -> Iterator[Row]:
    jobs = [job(length, range(0, length, 3)) for length in range(1, 10)]
    while steps >= 13:
        rows = jobs[chance.randint(1, 9) - 1] + [IDLE] * chance.randint(0, 3)
        steps -= len(rows)
        yield from rows
    yield from [IDLE] * steps


def rows(steps: int) -> Iterator[Row]:
    chance, longest = random.Random(steps), job(23, range(1, 2))
    yield from stretch(steps // 2, chance)
    yield from longest
    yield from stretch(steps - steps // 2 - len(longest), chance)


def as_csv(steps: int) -> Iterator[str]:
    yield ",".join(NAMES) + "\n"
    for req, grant, busy, save in rows(steps):
        yield f"{req},{grant},{busy},{save}\n"


def as_vcd(steps: int) -> Iterator[str]:
    yield "$timescale 1ns $end\n$scope module top $end\n$var wire 1 k clk $end\n"
    yield from (f"$var wire 1 {name[0]} {name} $end\n" for name in NAMES)
    yield "$upscope $end\n$enddefinitions $end\n"
    before: Row = (-1, -1, -1, -1)
    texts: dict[tuple[Row, Row], str] = {}
    for step, row in enumerate(rows(steps)):
        if (before, row) not in texts:
            changed = zip(NAMES, before, row, strict=True)
            texts[before, row] = "".join(f"{new}{name[0]}\n" for name, old, new in changed if old != new)
        yield f"#{10 * step}\n0k\n{texts[before, row]}#{10 * step + 5}\n1k\n"
        before = row


if __name__ == "__main__":
    path = Path(sys.argv[2])
    draft = path.with_suffix(".part")
    with draft.open("w") as file:
        file.writelines((as_vcd if path.suffix == ".vcd" else as_csv)(int(sys.argv[1])))
    draft.rename(path)
