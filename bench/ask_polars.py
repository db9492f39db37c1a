"""Prints the longest time from a `start` to the next `done` of its session, and the seconds that Polars took.

Those are for reading the file and answering. They leave out the start of Python and the import.
"""

import sys
import time

import polars

began = time.perf_counter()
ts, event = polars.col("ts"), polars.col("event")
wait = polars.when(event == "done").then(ts).backward_fill().over("session") - ts
worst = polars.scan_csv(sys.argv[1]).select(wait.filter(event == "start").max()).collect().item()
print(worst, time.perf_counter() - began)
