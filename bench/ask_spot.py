"""Asks Spot about each formula on standard input: does the given HOA model satisfy it, or, with no
model, is it satisfiable?"""

import sys

import spot

if __name__ == "__main__":
    model = spot.automaton(sys.argv[1]) if len(sys.argv) > 1 else None
    for line in sys.stdin:
        if model is None:
            print(not spot.translate(line, "low", "any").is_empty())
        else:
            print(not model.intersects(spot.translate(spot.formula.Not(line))))
