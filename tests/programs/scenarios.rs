//! The scenarios of `tests/scenarios`: small inputs, each with the outcomes that are right.
//!
//! `misreadings`, `log-files`, `recordings`, `expressions`, `verilog` and `claims` are model-written, after faults that users of other tools reported or
//! that were found here. The others are generated: `values`, `neighbours`, `vacuity`, `review` and `clashes` were decided on Spot,
//! and `metric`, `logs`, `timed` and `sva` were evaluated from the definitions.

use std::collections::{BTreeMap, BTreeSet};

use fancy_regex::Regex;
use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::common::{Run, Scratch, is_installed, shipped, skip};
use crate::verilog::INSTALLED;

#[derive(Deserialize)]
struct Scenario {
    #[serde(default)]
    files: BTreeMap<String, String>,
    /// `phs-verify`, or else nothing.
    program: Option<String>,
    args: Vec<String>,
    /// Its time limit.
    seconds: Option<u32>,
    #[serde(default)]
    certify: bool,
    /// Each names fields of the last result, or else the status (`exit`), a pattern in the output
    /// (`says`), or fields that must be present and not empty, or not (`has`).
    accept: Vec<Map<String, Value>>,
}

impl Scenario {
    fn certifies(&self) -> bool {
        self.certify || self.args[0] == "review"
    }

    fn run(&self) -> Result<(), Run> {
        let scratch = Scratch::new();
        self.files.iter().for_each(|(name, text)| _ = scratch.write(name, text));
        let own = self.args.iter().map(String::as_str);
        let limit = self.seconds.map(|seconds| format!("--timeout={seconds}"));
        let own = own.chain(limit.as_deref());
        let run = match self.program {
            Some(_) => scratch.checker(&own.collect_vec()),
            None => scratch
                .solver(&own.chain(["--json"]).chain(self.certifies().then_some("--certify")).collect_vec()),
        };
        if !self.accept.iter().any(|wanted| wanted.iter().all(|(key, value)| agrees(&run, key, value))) {
            return Err(run);
        }
        let checked = (self.certifies() && run.status < Some(2)).then(|| scratch.checker(&["cert.json"]));
        checked.filter(|checked| checked.status != Some(0)).map_or(Ok(()), Err)
    }
}

fn agrees(run: &Run, key: &str, wanted: &Value) -> bool {
    let last = run.stdout.lines().rfind(|line| line.starts_with('{'));
    let last: Value = last.map(|line| serde_json::from_str(line).unwrap()).unwrap_or_default();
    let members =
        |list: &Value| list.as_array().into_iter().flatten().map(Value::to_string).collect::<BTreeSet<_>>();
    match (key, wanted) {
        ("exit", _) => run.status.is_some_and(|status| *wanted == status),
        ("says", Value::String(pattern)) => {
            Regex::new(pattern).unwrap().is_match(&(run.stdout.clone() + &run.stderr)).unwrap()
        }
        ("has", Value::Object(fields)) => {
            fields.iter().all(|(field, is)| *is == !members(&last[field]).is_empty())
        }
        (_, Value::Array(_)) if last[key].is_object() => {
            members(&last[key].as_object().unwrap().keys().cloned().collect()) == members(wanted)
        }
        (_, Value::Array(_)) => members(&last[key]) == members(wanted),
        _ => last[key] == *wanted,
    }
}

fn all_come_out_right(name: &str) {
    let text = std::fs::read_to_string(shipped(&format!("tests/scenarios/{name}.jsonl"))).unwrap();
    assert!(!text.is_empty());
    let fault = |line: &str| {
        Some(format!("{line}\n{:?}", serde_json::from_str::<Scenario>(line).unwrap().run().err()?))
    };
    let can_run = |line: &&str| !line.contains("endmodule") || is_installed("yosys", "-V");
    let faults = text.lines().filter(can_run).filter_map(fault).collect_vec();
    assert!(faults.is_empty(), "{} went wrong:\n{}", faults.len(), faults.join("\n\n"));
}

#[test]
fn misreadings() {
    all_come_out_right("misreadings");
}

#[test]
fn claims() {
    all_come_out_right("claims");
}

#[test]
fn expressions() {
    all_come_out_right("expressions");
}

#[test]
fn neighbours() {
    all_come_out_right("neighbours");
}

#[test]
fn sva() {
    all_come_out_right("sva");
}

#[test]
fn values() {
    all_come_out_right("values");
}

#[test]
fn metric() {
    all_come_out_right("metric");
}

#[test]
fn vacuity() {
    all_come_out_right("vacuity");
}

#[test]
fn review() {
    all_come_out_right("review");
}

#[test]
fn clashes() {
    all_come_out_right("clashes");
    all_come_out_right("requirements");
}

#[test]
fn timers() {
    all_come_out_right("timers-small");
}

#[test]
fn logs() {
    all_come_out_right("logs");
    all_come_out_right("log-files");
}

#[test]
fn timed_logs_and_recordings() {
    all_come_out_right("timed");
    all_come_out_right("recordings");
}

/// Those about Verilog, each with more arguments.
fn about_verilog(more: &[&str]) -> Vec<Scenario> {
    let text = std::fs::read_to_string(shipped("tests/scenarios/verilog.jsonl")).unwrap();
    let mut scenarios =
        text.lines().map(|line| serde_json::from_str::<Scenario>(line).unwrap()).collect_vec();
    scenarios.iter_mut().for_each(|scenario| scenario.args.extend(more.iter().map(|&word| word.to_owned())));
    scenarios
}

/// Slang gets them all right. The older reader may refuse, but is never wrong without a warning.
#[test]
fn verilog() {
    for &(yosys, has_slang) in INSTALLED.iter() {
        for scenario in about_verilog(&["--yosys", yosys]) {
            let Err(run) = scenario.run() else { continue };
            let is_excused = run.status == Some(2) || run.stderr.contains("older reader");
            assert!(!has_slang && is_excused, "{:?}\n{run:?}", scenario.files);
        }
    }
}

/// A design that is read without a warning, and that Icarus can run, does there what our circuit does.
#[test]
fn verilog_in_a_simulator() {
    let Some((yosys, _)) = INSTALLED.iter().find(|(_, has_slang)| *has_slang) else {
        return skip("a Yosys with `read_slang`");
    };
    if !is_installed("iverilog", "-V") {
        return;
    }
    let mut compared = 0;
    for Scenario { files, args, .. } in about_verilog(&["--yosys", yosys, "--cross-check", "--json"]) {
        let scratch = Scratch::new();
        files.iter().for_each(|(name, text)| _ = scratch.write(name, text));
        // Verilator would take several seconds for each of the others.
        let sources =
            args.iter().map(String::as_str).filter(|word| word.ends_with('v') && files.contains_key(*word));
        let icarus =
            scratch.command("iverilog", &["-g2012", "-o", "run.vvp"]).args(sources).output().unwrap();
        if !icarus.status.success()
            || files.values().any(|text| text.contains("$past") || text.contains("@(en)"))
        {
            continue;
        }
        let run = scratch.solver(&args.iter().map(String::as_str).collect_vec());
        assert!(!run.stderr.contains("cross-check"), "{files:?}\n{}", run.stderr);
        compared += usize::from(run.stdout.contains("cross_checked"));
    }
    assert!(compared >= 30, "{compared}");
}
