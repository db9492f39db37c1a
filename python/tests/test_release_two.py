"""A program written against the package of release 2. It must pass unchanged, for good."""

import json
import pickle
import warnings
from pathlib import Path

import pytest

import phs_sat
from phs_sat import (
    Certificate,
    Doubt,
    Error,
    InputError,
    InternalError,
    InvalidCertificate,
    LimitReached,
    Measurement,
    Model,
    Places,
    Result,
    Results,
    Review,
    Trace,
)

SERVER = """{"initial": ["idle"], "states": [
    {"name": "idle", "labels": [], "next": ["idle", "ask"]},
    {"name": "ask", "labels": ["req"], "next": ["wait"]},
    {"name": "wait", "labels": [], "next": ["busy"]},
    {"name": "busy", "labels": ["grant"], "next": ["idle"]}]}"""
COUNTER = """MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := (n + 1) mod 4;
    LTLSPEC NAME wraps := G F n = 0
    INVARSPEC NAME small := n < 3
    COMPUTE MAX[n = 0, n = 3]"""
RESPONSE = "G (req -> F{<=u} grant)"


def test_it_finds_a_bound_and_reads_its_run():
    result = phs_sat.check(Model.parse(SERVER), RESPONSE, optimize=True, engine="automata", stats=True)
    assert isinstance(result, Result) and result
    assert (result.verdict, result.valuation, result.optimal) == ("holds", {"u": 2}, True)
    assert (result.engine, result.reason, result.name, result.formula) == ("automata", None, None, RESPONSE)
    assert (result.pareto, result.value, result.trace, result.certificate) == (None, None, None, None)
    assert (result.measurement, result.review) == (None, None)
    assert result.warnings == result.vacuous == result.at_minimum == []
    assert result.stats["parameters"] == {"u": "upward"} and result.stats["searches"] > 0
    run = result.next_better["u"]
    assert isinstance(run, Trace) and run.valuation == {"u": 1} and "wait" in run.states
    assert run.loop_start < run.length == len(run.propositions["req"])
    assert (run.finite, run.partial, run.repeat, run.variables) == (False, False, [], {})
    assert str(run) == run.notation and not phs_sat.eval(run.notation, RESPONSE, set={"u": 1})
    assert repr(result) == "<phs_sat.Result holds {'u': 2}>"


def test_it_gives_every_option():
    Path("server.json").write_text(SERVER)
    limits = {"timeout": 600, "memory": 64_000, "dialect": "phs"}
    search = {"certify": False, "engine": "bdd", "bound": 50, "show": ["gr*"], "unfold": True}
    checking = {"assume": ["G F req"], "reset": None, "deadlock": "loop", "specs": "ltl", "vacuity": False}
    verilog = {"top": None, "parameters": {}, "defines": [], "includes": [], "yosys": None}
    assert phs_sat.check("server.json", RESPONSE, set={"u": 2}, **limits, **search, **checking, **verilog)
    both = "G (req -> F{<=a} grant) & G (grant -> F{<=b} !grant)"
    front = phs_sat.check(Path("server.json"), both, pareto=True)
    assert (front.pareto, front.at_minimum) == ([{"a": 2, "b": 1}], ["b"])
    assert list(phs_sat.check("server.json", both, optimize=["b", "a"]).valuation.items()) == [
        ("a", 2),
        ("b", 1),
    ]


def test_it_checks_the_properties_of_a_model():
    Path("counter.smv").write_text(COUNTER)
    model = Model.load("counter.smv", timeout=600)
    statistics = model.statistics()
    assert (statistics["states"], statistics["variables"][0]["type"]) == (4, "0..3")
    results = phs_sat.check_all(model, specs="all")
    wraps, small, longest = results
    assert isinstance(results, Results) and isinstance(results, tuple) and not results
    assert (wraps.name, wraps.verdict, longest.value) == ("wraps", "holds", 3)
    assert small.trace.finite and small.trace.variables == {"n": [0, 1, 2, 3]}
    assert [json.loads(line)["verdict"] for line in results.to_json().splitlines()][:2] == ["holds", "fails"]


def test_it_measures_logs():
    Path("run.csv").write_text("req,grant\n1,0\n0,0\n0,1\n1,0\n")
    for log in ["run.csv", Path("run.csv"), {"req": [1, 0, 0, 1], "grant": [False, False, True, False]}]:
        result = phs_sat.eval(log, RESPONSE, optimize="u", histogram=True, skip=0, clock=None)
        found = result.measurement
        assert isinstance(found, Measurement) and result.valuation == {"u": 2}
        assert (found.length, found.settled, found.violations) == (4, False, None)
        assert (found.pending.position, found.worst["u"].position) == (3, 0)
    late, busy = phs_sat.eval_all("run.csv", {"late": "G (req -> F grant)", "busy": "F req"}, end="closed")
    assert late.measurement.violations == Places(count=1, position=3, line=5, time=None)
    assert (busy.name, busy.verdict) == ("busy", "true")


def test_it_reviews_compares_and_translates():
    Path("set.phs").write_text("soon: G (a -> X b)\nnever: G !b\nweak: F !b\n")
    review = phs_sat.review("set.phs").review
    assert isinstance(review, Review) and review.conflict is None
    assert (review.never_triggered, review.redundant) == ({"soon": ["soon", "never"]}, {"weak": ["never"]})
    assert review.triggered == review.not_minimal == review.undecided == []
    assert phs_sat.review(["G p", "F !p"]).review.conflict == ["1", "2"]
    assert [result.verdict for result in phs_sat.sat_all(["F p", "p & !p"])] == ["sat", "unsat"]
    assert phs_sat.implies("G p", "F p") and not phs_sat.equiv("G p", "F p")
    assert phs_sat.translate("G F{<=u} p", to="negated") == "F G{<=u} !p"
    assert phs_sat.translate("F{<=u} p", "hoa", set={"u": 1}).startswith("HOA: v1")
    assert isinstance(phs_sat.__version__, str)


def test_it_shows_a_result_in_every_form():
    result = phs_sat.check(Model.parse("aag 1 0 1 0 0 1\n2 3\n2\nl0 on\n"), "G !on")
    assert str(result) == result.to_text() and result.to_text(width=60).startswith("fails")
    assert result.to_html().startswith("<!DOCTYPE html>") and "<html" not in result._repr_html_()
    assert "$enddefinitions" in result.to_vcd() and result.to_aiger_witness().startswith("1\nb0\n0\n")


def test_it_saves_and_ties_a_certificate():
    model = Model.parse(SERVER)
    certificate = phs_sat.check(model, RESPONSE, optimize=True, certify=True).certificate
    certificate.save("cert.json")
    assert Certificate.load("cert.json").claim == Certificate.from_json(certificate.to_json()).claim
    assert (certificate.claim["verdict"], certificate.claim["valuation"]) == ("holds", {"u": 2})
    assert "u = 2" in phs_sat.verify("cert.json", model=model, formula=RESPONSE, timeout=600)
    with pytest.raises(InvalidCertificate) as refused:
        phs_sat.verify(certificate, formula=RESPONSE, assume="G F req")
    assert refused.value.condition == "claim-matches"


def test_it_hears_of_doubts_errors_and_limits():
    model = Model.parse(SERVER)
    with pytest.warns(Doubt, match="vacuous") as doubts:
        result = phs_sat.check(model, "G (req & grant -> X req)")
    assert result.vacuous == ["(req & grant) -> X req"]
    assert [str(doubt.message) for doubt in doubts] == result.warnings
    with warnings.catch_warnings(), pytest.raises(Doubt):
        warnings.simplefilter("error", Doubt)
        phs_sat.check(model, "G (req & grant -> X req)")

    with pytest.raises(ValueError, match="grant") as raised:
        phs_sat.check(model, "G grnat")
    error = raised.value
    assert isinstance(error, InputError) and error.args == (str(error),)
    assert str(pickle.loads(pickle.dumps(error))) == str(error)
    assert (str(InputError("mine")), InputError().args, InputError(1, 2).args) == ("mine", (), (1, 2))
    assert (str(Doubt("mine")), Doubt().args) == ("mine", ())
    assert all(issubclass(it, Error) for it in (InputError, InternalError, InvalidCertificate, LimitReached))
    with pytest.raises(TypeError):
        phs_sat.sat("p", no_such_option=1)

    unknown = phs_sat.sat("G p & F !p", engine="bmc", bound=3)
    assert unknown.verdict == "unknown" and unknown.reason
    with pytest.raises(LimitReached):
        bool(unknown)
