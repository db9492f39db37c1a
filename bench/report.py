"""The tables and the cactus plot of a benchmark."""

from pathlib import Path
from statistics import geometric_mean

from tools import Result

PLAIN, CERTIFIED, CHECKER = "phs-sat", "phs-sat --certify", "phs-verify"
AS_ASSERTION = "phs-sat --certify, as an assertion"

# By tool, and then by case.
Results = dict[str, dict[str, Result]]


def table(suites: dict[str, Results]) -> str:
    lines = [
        "| Suite | Tool | Solved | Wrong | Seconds | Peak MB | Beside `phs-sat --certify` |",
        "|---|---|--:|--:|--:|--:|---|",
    ]
    for suite, results in suites.items():
        for tool, by_case in results.items():
            runs = by_case.values()
            solved = sum(run.correct is True for run in runs)
            wrong = sum(run.correct is False for run in runs)
            lines.append(
                f"| {suite} | {tool} | {solved} of {len(runs)} | {wrong} "
                f"| {sum(run.seconds for run in runs):.2f} "
                f"| {max(run.megabytes for run in runs):.0f} | {remark(tool, results)} |"
            )
    return "\n".join(lines) + "\n"


def remark(tool: str, results: Results) -> str:
    theirs, ours = results[tool], results[CERTIFIED]
    if tool in (PLAIN, CERTIFIED):
        return ""
    if tool == CHECKER:
        sizes = [run.certificate_bytes / 1e6 for run in theirs.values()]
        return f"certificates: {sum(sizes):.1f} MB in all, {max(sizes):.1f} MB at most"
    both = [case for case in theirs if theirs[case].correct and ours[case].correct]
    text = (
        f"which solves {sum(ours[case].correct is True for case in theirs)} of these "
        f"in {sum(ours[case].seconds for case in theirs):.2f} s"
    )
    if both:
        ratio = geometric_mean(theirs[case].seconds / ours[case].seconds for case in both)
        text += f"; time ratio {ratio:.1f}"
    return text


def cactus(suites: dict[str, Results], path: Path) -> None:
    """One panel for each suite of several cases."""
    # Imported late, or its memory would count towards every process measured.
    from matplotlib.figure import Figure

    panels = {name: results for name, results in suites.items() if len(results[CERTIFIED]) > 1}
    if not panels:
        return
    figure = Figure(figsize=(4.2 * len(panels), 3.4), layout="constrained")
    for index, (name, results) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(1, len(panels), index)
        for tool, by_case in results.items():
            seconds = sorted(run.seconds for run in by_case.values() if run.correct)
            axes.plot(range(1, len(seconds) + 1), seconds, label=f"{tool} ({len(by_case)} asked)")
        axes.set(title=name, xlabel="instances solved", ylabel="seconds each", yscale="log")
        axes.legend(fontsize="small")
    figure.savefig(path, dpi=90)
