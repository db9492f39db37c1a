//! The temporal assertions and assumptions of a design.

use itertools::Itertools;
use serde_json::{Value, json};

use super::{Bench, with_slang};

/// `ack` is `req`, three cycles late.
const PIPE: &str =
    "logic [2:0] stage = 0; always @(posedge clk) stage <= {stage[1:0], req}; assign ack = stage[2];
                    default clocking @(posedge clk); endclocking";

/// Each assertion whose name begins with `good` holds, and each other fails.
fn come_out_as_named(bench: &Bench, statements: &str, count: usize) {
    let run = bench.check(&format!("{PIPE}\n{statements}"), &["--certify"]);
    let is_good =
        |result: &Value| result["name"].as_str().unwrap().rsplit('.').next().unwrap().starts_with("good");
    let as_named = |result: &Value| result["verdict"] == if is_good(result) { "holds" } else { "fails" };
    assert_eq!(run.results().iter().filter(|result| as_named(result)).count(), count, "{run:?}");
    assert_eq!(run.results().len(), count);
}

#[test]
fn each_operator_of_the_sources_keeps_its_meaning() {
    let statements = "
        sequence soon(x, n = 3); ##[1:n] x; endsequence
        property answered(a, b); a |-> b; endproperty
        good_named: assert property (answered(req, soon(ack)));
        bad_named: assert property (answered(req, soon(ack, 2)));
        good_repeated: assert property ((req ##1 !req)[*2] |=> !ack ##1 ack);
        bad_repeated: assert property (req[->2] |=> ack[=1] within 1[*2]);
        good_weak: assert property (!req |-> ##[1:$] ack);
        bad_strong: assert property (!req |-> strong(##[1:$] ack));
        good_disabled: assert property (disable iff (stage[1]) req |=> ##1 0);
        bad_rejected: assert property (reject_on (stage[1]) req |-> s_eventually ack);
        good_case: assert property (case (stage) 1, 3: nexttime [2] ack; 2: s_nexttime ack; default: 1; endcase);
        bad_if: assert property (if (req) stage[0] until ack else always [0:1] 1);
        good_wraps: assert property (stage == 7 |-> stage + 3'd1 == 3'd0 ##1 $past(stage) == 7);
        good_followed: assert property (req implies (1 ##1 stage[0] #=# stage[1]));
        for (genvar i = 0; i < 2; i++) begin : each
            good: assert property (stage[i] |=> stage[i+1]);
            bad: assert property (stage[i] |=> stage[i]);
        end
        always @(posedge clk) if (req) good_reached: assert property (##3 ack); else bad_reached: assert property (##3 ack);
        initial good_once: assert property (!ack[*3]);
        initial bad_once: assert property (!ack[*4]);";
    with_slang(|bench| come_out_as_named(bench, statements, 20));
}

#[test]
fn a_temporal_assumption_binds_every_question_and_is_listed() {
    let statements = "
        rare: assume property (req |=> !req[*3]);
        live: assume property (s_eventually req);
        good: assert property (ack |=> !ack);
        good_plain: assert property (stage != 3);
        good_live: assert property (s_eventually ack);
        bad: assert property (ack |=> !ack[*4]);";
    with_slang(|bench| {
        come_out_as_named(bench, statements, 4);
        let formula = "G (ack -> X G{<l} !ack)";
        let result = bench.run(&["m.sv", "-f", formula, "--optimize", "--certify", "--json"]).result();
        assert_eq!(
            [&result["valuation"], &result["assumptions"]],
            [&json!({"l": 3}), &json!(["rare", "live"])]
        );
        let checked = bench.0.checker(&["cert.json", "--model", "m.sv", "-f", formula]);
        assert!(checked.exits(0).stdout.contains("assume property (req |=> !req[*3])"), "{checked:?}");
    });
}

#[test]
fn a_certificate_is_tied_to_the_assertion_of_the_sources() {
    with_slang(|bench| {
        bench
            .check(&format!("{PIPE} prompt: assert property (req && stage < 2 |-> ##3 ack);"), &["--certify"])
            .exits(0);
        let checked =
            bench.0.checker(&["cert.json", "--model", "m.sv", "--resynthesise", "--yosys", bench.1]);
        let words = [r#"assert property ("(req&&(stage<2))" |-> (##3 ack))"#, "own property `prompt`"];
        assert!(words.iter().all(|words| checked.exits(0).stdout.contains(words)), "{checked:?}");
    });
}

#[test]
fn what_is_not_supported_is_named_and_the_rest_is_checked() {
    let statements = "
        property kept; logic v; (req, v = ack) |=> v; endproperty
        property again; req and nexttime again; endproperty
        a: assert property (kept);
        b: assert property (again);
        c: assert property (req |=> @(negedge clk) ack);
        d: assert property (req |=> stage[0]);";
    with_slang(|bench| {
        let run = bench.check(&format!("{PIPE}\n{statements}"), &[]);
        let said = [&run.stdout, &run.stderr].iter().join("");
        assert!(
            ["a local variable", "recursion", "falling edge"].iter().all(|words| said.contains(words)),
            "{run:?}"
        );
        assert_eq!(run.exits(2).results()[0]["verdict"], "holds");
    });
}

#[test]
fn an_assertion_from_outside_must_fit_the_clock_and_the_names_of_the_design() {
    with_slang(|bench| {
        let ask = |text, more: &[&str]| {
            bench.check(
                &format!("{PIPE} localparam WAIT = 2;"),
                &[&["--dialect", "sva", "-f", text], more].concat(),
            )
        };
        ask("@(posedge clk) req |-> ##[1:u] ack", &[]).exits(0);
        ask("@(negedge clk) req |-> ##[1:u] ack", &[]).exits(2).says("a step of the design is `posedge clk`");
        ask("req |-> ##[1:WAIT] ack", &[]).exits(2).says("is a name of the design");
        ask("req |-> ##[1:WAIT] ack", &["--set", "WAIT=2"]).exits(1);
    });
}

#[test]
fn a_parameter_that_only_ranges_use_is_optimised() {
    with_slang(|bench| {
        let ask = |more: &str| {
            let body =
                format!("parameter MAX = 8; {PIPE} late: assert property (req |-> ##[1:MAX] ack); {more}");
            bench.check(&body, &["--optimize=MAX", "--certify"])
        };
        assert_eq!(ask("").result()["valuation"], json!({"MAX": 3}));
        bench.0.checker(&["cert.json", "--model", "m.sv", "--resynthesise", "--yosys", bench.1]).exits(0);
        for more in ["logic [0:MAX] wide;", "localparam TWICE = 2 * MAX;", "assert property (##[0:MAX+1] 1);"]
        {
            ask(more).exits(2).says("the circuit may depend on `MAX`");
        }
    });
}
