"""Writes a token ring in HOA: `ring.py CLIENTS HOLD FILE`.

Each client holds the token for 1 to HOLD steps, and at most one new request arrives a step. The
propositions watch client 0, so the least u in `G (req -> F{<=u} grant)` is (CLIENTS - 1) * HOLD.
"""

import sys
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple, TextIO


class State(NamedTuple):
    holder: int
    held_for: int
    waiting: int  # One bit a client.


def successors(state: State, clients: int, hold: int) -> Iterator[State]:
    turns = {((state.holder + 1) % clients, 0)}
    if state.held_for + 1 < hold:
        turns.add((state.holder, state.held_for + 1))
    requests = {state.waiting, *(state.waiting | 1 << client for client in range(clients))}
    for holder, held_for in sorted(turns):
        for waiting in sorted({asking & ~(1 << holder) for asking in requests}):
            yield State(holder, held_for, waiting)


def write(clients: int, hold: int, output: TextIO) -> None:
    output.write(f"HOA: v1\nStates: {clients * hold << clients - 1}\nStart: 0\n")
    output.write('AP: 3 "req" "grant" "busy"\nAcceptance: 0 t\n--BODY--\n')
    numbers = {State(0, 0, 0): 0}
    unwritten = deque(numbers)
    while unwritten:
        state = unwritten.popleft()
        targets = []
        for target in successors(state, clients, hold):
            if target not in numbers:
                numbers[target] = len(numbers)
                unwritten.append(target)
            targets.append(str(numbers[target]))
        request = "0" if state.waiting & 1 else "!0"
        token = "1&!2" if state.holder == 0 else "!1&2"
        output.write(f"State: [{request}&{token}] {numbers[state]}\n{' '.join(targets)}\n")
    output.write("--END--\n")


if __name__ == "__main__":
    with open(sys.argv[3], "w", encoding="ascii") as file:
        write(int(sys.argv[1]), int(sys.argv[2]), file)
