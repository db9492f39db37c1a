"""Prints whether Reelay finds a request at most 23 steps before each grant of a log in CSV."""

import csv
import sys

import reelay

monitor = reelay.discrete_timed_monitor(pattern="{grant} -> once[0:23] {req}", condense=False)
with open(sys.argv[1], newline="") as file:
    rows = csv.reader(file)
    req, grant = map(next(rows).index, ("req", "grant"))
    print(all(monitor.update({"req": row[req] == "1", "grant": row[grant] == "1"})["value"] for row in rows))
