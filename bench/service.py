"""Writes the log of a service: `service.py ROWS KEYS FILE.csv`.

Each row is the `start` or the `done` of a call in a session, with a thousand sessions open at a time.
Times are milliseconds. One call, in the middle of the log, takes 21,240 of them, and no other takes as long.
"""

import random
import sys
from collections.abc import Iterator
from pathlib import Path

WORST = 21_240
OPEN_AT_ONCE = 1000
START = 1_700_000_000_000


def lines(rows: int, keys: int) -> Iterator[str]:
    chance = random.Random(1)
    calls = rows // keys // 2
    now = START
    for first in range(0, keys, OPEN_AT_ONCE):
        events = []
        for key in range(first, min(keys, first + OPEN_AT_ONCE)):
            name = f"{key * 2_654_435_761 % 2**32:08x}"
            time = now
            for call in range(calls):
                wait = (
                    WORST if (key, call) == (keys // 2, 0) else min(int(chance.expovariate(0.005)), WORST - 1)
                )
                time += chance.randint(1, 400)
                events += [(time, 0, name), (time + wait, 1, name)]
                time += wait
        events.sort()
        now = events[-1][0]
        yield from (f"{time},{name},{('start', 'done')[kind]}\n" for time, kind, name in events)


if __name__ == "__main__":
    with Path(sys.argv[3]).open("w") as file:
        file.write("ts,session,event\n")
        file.writelines(lines(int(sys.argv[1]), int(sys.argv[2])))
