//! The temporal assertions and assumptions of a design.

use itertools::Itertools;
use serde_json::{Value, json};

use super::{Bench, is_installed, with_slang};

/// `ack` is `req`, three cycles late.
pub const PIPE: &str =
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

const COUNTER: &str = "logic [31:0] n = 0; always @(posedge clk) n <= n + 1;";

#[test]
fn a_counter_that_never_stops_does_not_hide_a_failure() {
    let statements = "
        steady: assume property (req |=> $stable(req));
        good: assert property (n == 4 && req |-> ##3 ack);
        bad: assert property (n == 4 && req |-> ##2 ack);
        bad_plain: assert property (n < 7);
        bad_sequence: assert property (n == 3 |-> (n[0] ##1 n < 6)[*2]);";
    with_slang(|bench| {
        come_out_as_named(bench, &format!("{COUNTER} {statements}"), 4);
        let run = bench.run(&["m.sv", "--json"]);
        for result in run.results().iter().filter(|result| result["verdict"] == "fails") {
            let last = if result["name"] == "bad_plain" { 7 } else { 6 };
            assert_eq!(result["variables"]["n"], json!((0..=last).collect_vec()), "{result}");
            assert_eq!(result["finite"], true);
        }
    });
}

#[test]
fn an_attempt_that_is_open_where_the_path_ends_is_not_blamed() {
    with_slang(|bench| {
        let statement = "assert property ((n == 1 |-> ##5 n == 6) and (n == 2 |=> n == 9));";
        bench.check(&format!("{PIPE} {COUNTER} {statement}"), &[]).exits(1);
        let told = bench.run(&["m.sv"]).stdout;
        assert!(told.contains("false at 3") && !told.contains("false at 6"), "{told}");
    });
}

#[test]
fn a_failure_on_the_way_to_a_dead_end_is_none() {
    with_slang(|bench| {
        let body = format!("{PIPE} {COUNTER} assume property (n < 9); assert property (n == 1 |=> n == 3);");
        bench.check(&body, &[]).exits(0).says("cut runs short");
    });
}

#[test]
fn the_certificate_of_a_path_that_ends_proves_nothing_else() {
    with_slang(|bench| {
        bench
            .check(&format!("{PIPE} {COUNTER} assert property (n == 1 |=> n == 3);"), &["--certify"])
            .exits(1);
        bench.0.checker(&["cert.json", "--model", "m.sv"]).exits(0);
        let certificate: Value = serde_json::from_str(&bench.0.read("cert.json")).unwrap();
        assert_eq!(certificate["claim"]["model"]["paths"], "abridged");
        let refuses = |changes: &[(&str, Value)], words: &str| {
            let mut forged = certificate.clone();
            changes.iter().for_each(|(place, value)| *forged.pointer_mut(place).unwrap() = value.clone());
            bench.0.write("forged.json", forged.to_string());
            let run = bench.0.checker(&["forged.json"]);
            assert!(run.exits(1).stdout.contains(words), "{run:?}");
        };
        let formula = |text: &str| ("/claim/formula", json!(text));
        refuses(&[("/claim/model/paths", json!("infinite"))], "run-steps");
        refuses(&[formula("F (n = 9)")], "trace-witnesses");
        refuses(&[formula("<A> right(n = 9)")], "under no interval operator");
        refuses(&[formula("G !req"), ("/version", json!(2))], "before version 3");
    });
}

#[test]
fn before_the_first_tick_an_expression_has_its_default_sampled_value() {
    let statements = "
        logic [2:0] declared = 5, late; initial late = 5; bit two_valued;
        always @(posedge clk) begin declared <= 5; late <= 5; two_valued <= req; end
        good_declared: assert property ($past(declared + 1, 2) == 6 && $stable(declared) && $past($past(declared[0])));
        bad_late: assert property ($past(late) == 5);
        initial good_unknown: assert property ($changed(req) && $rose(req) == req && $fell(req) == !req);
        bad_later: assert property ($changed(req));
        initial bad_two_valued: assert property ($changed(two_valued));";
    with_slang(|bench| {
        come_out_as_named(bench, statements, 5);
        come_out_as_named(bench, "assume property ($stable(req)); bad: assert property (!ack);", 1);
    });
}

#[test]
fn an_empty_match_has_its_meaning_and_a_warning() {
    let statements = "
        good: assert property (req[*0] |-> 0);
        bad: assert property (req[*0:1]);
        good_next: assert property (req[*0] #=# (req |=> stage[0]));";
    with_slang(|bench| {
        come_out_as_named(bench, statements, 3);
        bench.run(&["m.sv"]).says("m.sv:5: sequence admits only empty matches");
        bench.check(&format!("{PIPE} {statements} assign ack = absent.x;"), &[]).exits(2).says("absent");
    });
}

#[test]
fn only_a_wire_of_the_top_module_stands_for_a_clock_that_nothing_drives() {
    with_slang(|bench| {
        let ask = |body| bench.check(body, &["-f", "G (req -> X ack)"]);
        ask("wire tick; always @(posedge tick) ack <= req;").exits(0).says("nothing drives the clock `tick`");
        ask("wire tick; logic late; always @(posedge clk) late <= req; always @(posedge tick) ack <= late;")
            .exits(2);
        ask("part p (.req, .ack); endmodule module part (input tick, req, output logic ack); always @(posedge tick) ack <= req;")
            .exits(2)
            .says("otherwise no input");
    });
}

#[test]
fn a_design_is_cross_checked_whatever_its_assertions_say() {
    if !is_installed("verilator", "--version") {
        return;
    }
    let statements = "
`define CHECK(name, body) \\
    name: assert property (@(posedge clk) \\
        body) else $error(\"late\");
        default disable iff (stage == 7);
        sequence pulse(x); x ##1 !x; endsequence : pulse
        property answered; pulse(req) |-> s_eventually ack; endproperty
        named: assert property (answered);
        `CHECK(early, req[->2] |=> ack)
        always @(posedge clk) if (req) cover sequence (##3 ack); else restrict property (1 until ack);";
    with_slang(|bench| {
        let run = bench.check(&format!("{PIPE}\n{statements}"), &["--cross-check"]);
        let results = run.exits(1).results();
        assert!(
            results.len() == 2 && results.iter().all(|result| result["cross_checked"].is_string()),
            "{run:?}"
        );
    });
}
