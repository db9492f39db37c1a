"""The manual's examples print what it shows."""

import doctest
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_examples_are_real():
    Path("examples").symlink_to(".")
    failed, tried = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8")
    assert tried > 0 and failed == 0
