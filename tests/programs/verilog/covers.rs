//! The `cover` statements of a design.

use serde_json::{Value, json};

use super::assertions::PIPE;
use super::{with_each_yosys, with_slang};
use crate::common::Run;

/// By the name of each statement.
fn verdicts(run: &Run) -> Value {
    run.results().iter().map(|it| (it["name"].as_str().unwrap().to_owned(), it["verdict"].clone())).collect()
}

#[test]
fn a_cover_of_one_cycle_is_met_by_a_finite_path() {
    let body = "logic [1:0] n = 0; always @(posedge clk) n <= n + (req && n < 2); assign ack = 0;
                always @* two: cover (n == 2); always @* three: cover (n == 3);";
    with_each_yosys(|bench| {
        bench.check(body, &[]).exits(2).says("decided only by `check --cover`");
        let run = bench.check(body, &["--cover", "--certify"]);
        assert_eq!(verdicts(run.exits(1)), json!({"two": "sat", "three": "unsat"}));
        let met = run.results().into_iter().find(|result| result["verdict"] == "sat").unwrap();
        assert_eq!([&met["variables"]["n"], &met["finite"]], [&json!([0, 1, 2]), &json!(true)]);
        let checked = bench.0.checker(&[met["certificate"].as_str().unwrap(), "--model", "m.sv"]);
        assert!(checked.exits(0).stdout.contains("own cover `two`"), "{checked:?}");
        let beside = bench.check(body, &["--cover", "-f", "idle: G !ack", "--assume", "G !req"]);
        assert_eq!(verdicts(&beside), json!({"idle": "holds", "two": "unsat", "three": "unsat"}));
    });
}

#[test]
fn a_temporal_cover_heeds_its_block_and_the_assumptions() {
    let statements = "
        rare: assume property (req |=> !req);
        late: cover property (req ##3 ack);
        twice: cover property (ack[*2]);
        disabled: cover property (disable iff (stage[1]) req ##3 ack);
        always @(posedge clk) if (req) reached: cover sequence (##3 ack); else unreached: cover sequence (##3 ack);
        initial once: cover property (##2 ack);
        gated: cover property (@(posedge clk iff req) req ##1 ack);";
    let expected = json!({
        "late": "sat", "twice": "unsat", "disabled": "unsat", "reached": "sat", "unreached": "unsat", "once": "unsat"
    });
    with_slang(|bench| {
        let run = bench.check(&format!("{PIPE}\n{statements}"), &["--cover", "--certify"]);
        run.exits(2).says("`gated`: the cover is left out");
        let mut verdicts = verdicts(&run);
        verdicts.as_object_mut().unwrap().remove("gated");
        assert_eq!(verdicts, expected);
    });
}

#[test]
fn a_large_memory_is_built_for_a_cover_that_reads_it() {
    let body = "logic [7:0] words [1024]; logic [9:0] at = 0; assign ack = 0;
                always @(posedge clk) words[at] <= req; always @* set: cover (words[1] == 1);";
    with_slang(|bench| assert_eq!(verdicts(bench.check(body, &["--cover"]).exits(0)), json!({"set": "sat"})));
}
