"""Satisfiability questions whose bounds are multiples of one number, with answers known by construction.

They show whether the cost grows with the size of a constant. Most come in pairs: one that just cannot
be met, and one that can with one step more.
"""


def questions(k: int) -> dict[str, tuple[str, str]]:
    """By name, the formula and its verdict. The least `u` of the first is `k`."""
    chain = " & ".join(f"G ({cause} -> F{{<={k}}} {effect})" for cause, effect in ("ab", "bc", "cd"))
    delayed = f"G (a -> F[{k},{2 * k}] b) & G (b -> F[{k},{2 * k}] c)"
    no_three_retries = f"[A] [A]{{<={2 * k}}} !(left(retry) & <D> retry & right(retry))"
    blocks = [
        f"G[0,{10 * k}] (a -> G[{2 * k},{9 * k}] b)",
        f"G[0,{10 * k}] (c -> G[{3 * k},{8 * k}] !b)",
        f"G[{5 * k},{6 * k}] a",
    ]
    transaction = f"<A>{{<={2 * k}}} (<D>{{>={k}}} locked & right(commit))"
    overlap = f"[A] [A]{{>2}} (a -> <O>{{>={k}}} b)"
    return {
        "heartbeat": (f"G F{{<=u}} beat & G (beat -> X G{{<{k}}} !beat)", "sat"),
        "blocks": (" & ".join(blocks), "sat"),
        "too soon": (f"G (req -> F{{<={k}}} ack) & G (req -> G{{<={k}}} !ack) & F req", "unsat"),
        "stale": (f"G (ack -> O{{<={k}}} req) & G (req -> G{{<={k}}} !ack) & F ack", "unsat"),
        "hops": (f"{chain} & F (a & G{{<={3 * k}}} !d)", "unsat"),
        "hops, just": (f"{chain} & F (a & G{{<{3 * k}}} !d)", "sat"),
        "delays": (f"{delayed} & F (a & G[0,{4 * k}] !c)", "unsat"),
        "delays, just": (f"{delayed} & F (a & G[0,{4 * k - 1}] !c)", "sat"),
        "retries": (f"G F{{<={k - 2}}} retry & {no_three_retries}", "unsat"),
        "retries, just": (f"G F{{<={k - 1}}} retry & {no_three_retries}", "sat"),
        "transaction": (f"F start & G (start -> {transaction})", "sat"),
        "overlap": (f"F a & {overlap} & F (a & X a & X X a) & G F{{<{k - 1}}} !b", "unsat"),
    }
