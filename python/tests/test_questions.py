"""Each question, its result, and its certificate."""

import json
from pathlib import Path

import pytest

import phs_sat

RESPONSE = "G (req -> F{<=u} grant)"
COUNTER = """MODULE main
VAR n : -1..1; mode : {slow, fast}; on : boolean;
ASSIGN init(n) := -1; next(n) := n = 1 ? -1 : n + 1; mode := n = 0 ? fast : slow; on := n = 1;
LTLSPEC NAME returns := G F on
INVARSPEC NAME small := n < 1
COMPUTE NAME period := MAX[n = -1, on]
"""


def test_the_least_bound_is_found_and_proved():
    result = phs_sat.check("arbiter.json", RESPONSE, optimize=True, certify=True)
    assert (result.verdict, result.valuation, result.optimal) == ("holds", {"u": 6}, True)
    assert result and repr(result) == "<phs_sat.Result holds {'u': 6}>"
    assert result.next_better["u"].valuation == {"u": 5}
    result.certificate.save("cert.json")
    assert "no better value of u works" in phs_sat.verify("cert.json")
    assert phs_sat.Certificate.load(Path("cert.json")).claim["valuation"] == {"u": 6}
    assert result.certificate.to_json() == Path("cert.json").read_text()


def test_a_certificate_is_refused_if_forged_or_about_something_else():
    certificate = phs_sat.check("arbiter.json", RESPONSE, optimize=True, certify=True).certificate
    assert phs_sat.verify(certificate, model="arbiter.json", formula=RESPONSE)
    assert phs_sat.verify(certificate, model=phs_sat.Model.load("arbiter.json"))
    for other in [{"model": "link.hoa"}, {"formula": "G F grant"}, {"formula": RESPONSE, "assume": "G req"}]:
        with pytest.raises(phs_sat.InvalidCertificate) as refusal:
            phs_sat.verify(certificate, **other)
        assert refusal.value.condition == "claim-matches"

    forged = json.loads(certificate.to_json())
    forged["claim"]["valuation"]["u"] = 5
    with pytest.raises(phs_sat.InvalidCertificate, match=r"^claim-covered: no fact shows"):
        phs_sat.verify(phs_sat.Certificate.from_json(json.dumps(forged)))


def test_a_counterexample_can_be_read_and_replayed():
    result = phs_sat.check("arbiter.json", RESPONSE, set={"u": 5})
    trace = result.trace
    assert not result and result.certificate is None
    assert len(trace.states) == len(trace.propositions["req"]) == trace.length > trace.loop_start
    assert phs_sat.eval(str(trace), RESPONSE, set={"u": 5}).verdict == "false"
    assert phs_sat.eval(str(trace), RESPONSE, set={"u": 6}).verdict == "true"


def test_a_model_has_its_own_properties_checked():
    model = phs_sat.Model.parse(COUNTER)
    returns, small, period = results = phs_sat.check_all(model, specs="all")
    assert [result.name for result in results] == ["returns", "small", "period"]
    assert returns and not small and not results
    assert small.trace.finite
    assert small.trace.variables == {
        "n": [-1, 0, 1],
        "mode": ["slow", "fast", "slow"],
        "on": [False, False, True],
    }
    assert period.value == 2
    assert model.statistics()["states"] == 3
    with pytest.raises(phs_sat.InputError, match="check_all"):
        phs_sat.check(model)


def test_verilog_takes_its_options():
    Path("timer.v").write_text("""module timer #(parameter N = 3) (input clk, input rst, output tick);
        reg [3:0] count; assign tick = count == N;
        always @(posedge clk) count <= rst || tick ? 0 : count + 1;
    endmodule""")
    result = phs_sat.check("timer.v", "G F{<=u} tick", reset="rst", parameters={"N": 9}, optimize="u")
    assert result.valuation == {"u": 9}
    assert result.to_aiger_witness().startswith("1\nb0\n")


def test_verilog_may_have_several_clocks_and_resets_and_be_cut():
    Path("pair.v").write_text("""module pair (input a, b, rst, rst_n, go, output reg x, y);
        always @(posedge a) x <= !rst && go;
        always @(posedge b) y <= rst_n && x;
    `ifdef FORMAL
        always @* calm: assume (!go);
    `endif
    endmodule""")
    formula = "G (!x -> X !x)"
    with pytest.raises(phs_sat.InputError, match="the option `multiclock`"):
        phs_sat.check("pair.v", formula)
    options = {"multiclock": True, "reset": ["rst", "!rst_n"], "reset_cycles": 2}
    result = phs_sat.check("pair.v", formula, **options)
    assert (result.verdict, result.assumptions, result.cross_checked) == ("holds", ["calm"], None)
    assert phs_sat.check("pair.v", formula, undefines="FORMAL", **options).verdict == "fails"
    with pytest.warns(phs_sat.Doubt, match="spurious"):
        assert phs_sat.check("pair.v", formula, cuts="x", **options).verdict == "fails"


def test_covers_are_decided_on_request():
    model = phs_sat.Model.parse("MODULE main VAR on : boolean; ASSIGN next(on) := !on;")
    covers = "blink: cover property (on ##1 !on); stay: cover property (on[*2]);"
    blink, stay = phs_sat.check_all(model, covers, dialect="sva", cover=True, certify=True)
    assert (blink.name, blink.verdict, stay.verdict) == ("blink", "sat", "unsat")
    assert blink.trace is not None and stay.certificate is not None
    with pytest.raises(phs_sat.InputError, match="the option `cover`"):
        phs_sat.check_all(model, covers, dialect="sva")


def test_formulas_are_compared_and_translated():
    assert phs_sat.implies("G F{<=3} p", "G F p").verdict == "holds"
    assert phs_sat.equiv("G F{<=3} p", "G F p").verdict == "fails"
    assert [result.verdict for result in phs_sat.sat_all(["F p", "p & !p"])] == ["sat", "unsat"]
    assert phs_sat.sat("!p & X !p & F{<=u} p & F{<=v} !p", pareto=True).pareto == [{"u": 2, "v": 1}]
    assert phs_sat.translate("G F{<=u} p", "negated") == "F G{<=u} !p"


@pytest.mark.filterwarnings("ignore::phs_sat.Doubt")
def test_requirements_are_reviewed():
    requirements = {"starts": "F a", "soon": "G (a -> X b)", "other": "G F c", "never": "G !b"}
    assert phs_sat.review(requirements).review.conflict == ["starts", "soon", "never"]
    del requirements["starts"]
    assert list(phs_sat.review(requirements).review.never_triggered) == ["soon"]
    assert phs_sat.review("door.phs").to_json() == phs_sat.review(Path("door.phs").read_text()).to_json()


def test_a_clash_comes_with_its_step():
    review = phs_sat.review({"up": "G (a -> x)", "down": "G (m -> G (b -> !x))", "live": "G F c"}).review
    assert (review.clashes, review.without_trigger) == ({"up, down": ["up", "down"]}, ["live"])
    shown = review.clash_steps["up, down"]
    assert phs_sat.eval(shown.trace, f"X[{shown.step}] ({shown.condition}) & G (a -> x)")


def test_an_export_of_fret_is_reviewed():
    with pytest.warns(phs_sat.Doubt, match="PUMP-5 is left out"):
        review = phs_sat.review(["var level : 0..100", "pump.fret.json"]).review
    assert (list(review.clashes), list(review.unread)) == (["PUMP-1, PUMP-2"], ["PUMP-5"])
    with pytest.raises(phs_sat.InputError, match="cannot read absent"):
        phs_sat.review("absent.json")


def test_a_doubt_is_a_warning_at_the_call():
    with pytest.warns(phs_sat.Doubt, match="vacuous") as caught:
        result = phs_sat.check("arbiter.json", RESPONSE, assume="G !req")
    assert caught[0].filename == __file__
    assert result.vacuous == ["req -> F{<=u} grant"]


def test_a_result_draws_its_timeline():
    result = phs_sat.check("arbiter.json", RESPONSE, set={"u": 5})
    fragment = result._repr_html_()
    assert "<svg" in fragment and "grant" in fragment and "<html" not in fragment
    assert result.to_html().startswith("<!DOCTYPE html>")
    assert "$enddefinitions" in result.to_vcd()
    assert str(result).startswith("fails with u = 5") and "\x1b" not in str(result)
    with pytest.raises(ValueError, match="no trace"):
        phs_sat.sat("p & !p").to_vcd()


def test_requirements_may_be_numbered():
    assert phs_sat.review({7: "G a", 9: "G !a"}).review.conflict == ["7", "9"]
