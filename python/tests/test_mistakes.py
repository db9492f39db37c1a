"""Bad input is an exception that says what is wrong, and never the answer to another question."""

import pickle
from pathlib import Path

import pytest

import phs_sat
from phs_sat import Doubt, InputError, check, review, sat, verify


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: check("arbiter.json", "G (req -> F grnt)"), InputError, "did you mean `grant`"),
        (lambda: check("arbiter.json", "G (req ->"), InputError, "formula:1:"),
        (lambda: check("absent.json", "G req"), InputError, "cannot read absent.json"),
        (lambda: check("arbiter.json"), InputError, "has no property to check"),
        (lambda: check("limiter.smv", []), InputError, "no formula was given"),
        (lambda: check([], "G req"), InputError, "no file of a model"),
        (lambda: check("MODULE main VAR p : boolean;", "G p"), InputError, "Model.parse"),
        (lambda: check({"states": []}, "G p"), TypeError, "not dict"),
        (lambda: check(phs_sat.Model.load("arbiter.json"), "G req", top="a"), TypeError, "read already"),
        (lambda: phs_sat.check_all("arbiter.json", "a: G req\nb: G x"), InputError, "in property `b`"),
        (lambda: sat("p\nq"), InputError, "expected one property, found 2"),
        (lambda: sat("F{<=u} p", optimise=True), TypeError, "did you mean `optimize`"),
        (lambda: sat("p", assume="q"), TypeError, "no option `assume`"),
        (lambda: sat("F{<=u} p", optimize=True, pareto=True), InputError, "not both"),
        (lambda: sat("F{<=u} p", optimize=3), TypeError, "`optimize`"),
        (lambda: sat("F{<=u} p", set={"u": -1}), InputError, "from 1 to 4000000000"),
        (lambda: sat("F{<=u} p", set={"u": 2.5}), InputError, "from 1 to 4000000000"),
        (lambda: sat("F{<=u} p", set={"v": 1}), InputError, "no parameter `v`"),
        (lambda: sat("p", engine="fast"), InputError, "none of auto"),
        (lambda: sat("p", timeout=-1), InputError, "positive number of seconds"),
        (lambda: sat("p", certify="cert.json"), TypeError, "`certify`"),
        (lambda: sat(None), TypeError, "expected a formula"),
        (lambda: review("absent.phs"), InputError, "cannot read absent.phs"),
        (lambda: phs_sat.eval("absent.csv", "p"), InputError, "cannot read absent.csv"),
        (lambda: phs_sat.eval({"p": "101"}, "p"), InputError, "expected a sequence of cells"),
        (lambda: phs_sat.eval({"p": [1], "q": [1, 1]}, "p & q"), InputError, "differ in length"),
        (lambda: phs_sat.eval([1, 0], "p"), TypeError, "not list"),
        (lambda: phs_sat.eval("p;", "p", certify=True), TypeError, "no option `certify`"),
        (lambda: verify("arbiter.json"), InputError, "not a certificate"),
        (lambda: verify(sat("p").certificate), TypeError, "certify=True"),
        (lambda: sat("p", certify=True).certificate.save("absent/c.json"), FileNotFoundError, "absent"),
    ],
)
def test_it_is_refused(call, kind, message):
    with pytest.raises(kind) as caught:
        call()
    assert message in str(caught.value)


def test_an_error_has_its_place_and_keeps_it_between_processes():
    Path("rules.phs").write_text("fine: G F req\nwrong: G (req -> F grnt)\n")
    with pytest.raises(InputError) as raised:
        phs_sat.check_all("arbiter.json", "rules.phs")
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        assert (error.file, error.line, error.column) == ("rules.phs", 2, 20)
    with pytest.raises(InputError) as raised:
        sat("p", engine="fast")
    assert (raised.value.file, raised.value.line, raised.value.column) == (None, None, None)


def test_a_doubt_has_its_kind_and_its_place():
    with pytest.warns(Doubt) as issued:
        result = check("arbiter.json", "G (req & !req -> req U[1,2] grant)")
    for doubts in ([warning.message for warning in issued], result.doubts):
        assert [(it.kind, it.file, it.line) for it in doubts] == [
            ("syntax", "formula", 1),
            ("vacuous", None, None),
        ]
        assert [str(it) for it in doubts] == result.warnings


def test_a_message_names_no_flag():
    with pytest.raises(InputError, match="has no value") as raised:
        phs_sat.eval("p; cycle{p}", "F{<=u} p")
    assert "--" not in str(raised.value)
