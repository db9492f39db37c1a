//! The stored certificates against the schema and `phs-verify`, and `phs-verify` as a program.
//!
//! The stored files guard the format: if the numbering of terms, gates or latches changes, they stop
//! being valid. Those of a released version are never written again. Until version 3 is released,
//! `cargo test --test certificates -- --ignored` writes its examples anew.

mod common;

use std::fs;

use common::{CHECKER, Scratch, shipped};
use itertools::Itertools;
use serde_json::{Value, json};

const LATENCY: &str = "G (req -> F{<=u} grant)";
/// Two formulas that have, between them, every kind of term that a set valuation can give.
const FUTURE: &str = "G (req -> X F{<=1} grant & <A> (<Bbar> (len{<=4} & right(done)) xor <B> <E> req))";
const PAST: &str = "G (done -> Y (!req S grant) & <Abar> (len{>1} & <Ebar> (left(req) & len{<=4})))";

/// Between them, every kind of counter.
const DEADLINES: &str =
    "G (req -> F{<=9} grant & X[9] O{<=9} req) & G (done -> O{<=9} req & H{<=9} !(req & done))";
const WINDOWS: &str = "G (req -> F[11,22] !req & <A>{>9} right(!req)) & [A] [A]{>9} !grant";

/// The name of a stored certificate, its command line apart from the formulas, and the formulas.
type Row = (&'static str, &'static str, &'static [&'static str]);

const OF_VERSION_2: &[Row] = &[
    ("sat-lasso", "sat", &["<A>{>3} (p & <Bbar>{<=u} right(q))"]),
    ("sat-pumped-unbounded", "sat --optimize", &["G F q & G (q -> X G{<=l} !q)"]),
    ("unsat-ranking", "sat", &["G F{<=u} p & F G !p"]),
    ("unsat-induction", "sat --engine symbolic", &["G F{<=u} p & F G !p"]),
    ("unsat-relaxed-induction", "sat --engine bdd", &["G (a -> X[30] b) & F (a & G[0,30] !b)"]),
    (
        "unsat-values",
        "sat",
        &["var n : 0..5; var m : {a, b}; G (n + 1 < 3 | m = a) & F (n > 2 & m != a & t < 1.5)"],
    ),
    ("sat-values", "sat", &["var n : 0..5; n * 2 = 6 & X (t > 1 & t < 3 & mode = idle)"]),
    ("equiv-holds", "equiv", &["F{<=2} p", "<A>{<=3} right(p)"]),
    ("implies-fails", "implies", &["G F p", "F G p"]),
    ("json-optimum", "check server.json --optimize", &[LATENCY]),
    ("json-pareto", "check server.json --pareto", &["G (req -> F{<=a} grant | F{<=b} done)"]),
    ("json-unbounded", "check server.json --optimize", &["G{<=l} !(req & grant) & G (req -> F{<=u} done)"]),
    ("json-fails-set", "check server.json --set u=1", &[LATENCY]),
    ("json-fails-deadlock", "check halt.json --deadlock loop", &["G on"]),
    ("json-future-ranking", "check server.json", &[FUTURE]),
    ("json-future-induction", "check server.json --engine symbolic", &[FUTURE]),
    ("json-past-ranking", "check server.json", &[PAST]),
    ("json-past-induction", "check server.json --engine symbolic", &[PAST]),
    ("json-deadlines-induction", "check server.json --engine symbolic", &[DEADLINES]),
    ("json-windows-induction", "check server.json --engine bdd", &[WINDOWS]),
    ("json-wait-ranking", "check server.json", &["G (req -> F{<=100} grant)"]),
    ("hoa-fails-pumped", "check patient.hoa", &[LATENCY]),
    ("hoa-ranking", "check patient.hoa", &["G (req -> F grant)"]),
    ("hoa-induction", "check patient.hoa --engine symbolic", &["G (req -> F grant)"]),
    ("smv-ranking", "check counter.smv", &["G F n = 3"]),
    ("smv-induction", "check counter.smv --engine symbolic", &["G F n = 3"]),
    ("smv-fails-prefixes", "check counter.smv", &[]),
    ("smv-diagrams-induction", "check counter.smv --engine bdd", &["G F n = 3"]),
    ("smv-assumed", "check counter.smv --assume=go --optimize", &["F{<=u} n = 1"]),
    ("smv-loop-prefixes", "check stall.smv --deadlock loop", &[]),
    ("smv-loop-induction", "check stall.smv --deadlock loop --engine symbolic", &[r#"F G "next(n) = n""#]),
    ("aiger-induction", "check delay.aag --engine symbolic", &["G (grant -> Y (!req & Y req))"]),
    ("aiger-binary-optimum", "check toggle.aig --optimize", &["G (on -> F{<u} !on)"]),
];

/// Between them, the gates of every function.
const ON_BITS: &str = "G (bitxor(word, prev(word, 0)) = bitor(word, prev(word, 0)) - bitand(word, prev(word, 0)) \
                       & countones(word) <= max(word, 1) & (word[in] -> word != 0))";
const IN_TIME: &str =
    "G (abs(next(word) - word) <= 4 & (rose(in) -> X !stable(word)) & min(word, 1) <= word)";

/// One assertion that becomes LTL, and one that has automata.
const CHAIN: &str = "assert property (disable iff (done && req) req ##1 !grant[*1:2] |=> !done throughout ##[0:u] (grant || !req))";
const SEQUENCES: &str = "assert property (disable iff (done && req) first_match(req ##[1:2] grant) or (req[*2])[*0:1] \
                         |-> (done[->1] within ##[1:u] done) and strong(!req[=1:2]))";

const OF_VERSION_3: &[Row] = &[
    ("unsat-linear", "sat", &["G (speed < limit) & F (speed >= limit + 5)"]),
    ("unsat-functions", "sat --engine symbolic", &["var n : 0..7; G (next(n) > n)"]),
    ("sat-functions", "sat", &["var n : 0..7; G (abs(n - prev(n, 3)) = 3) & F fell(n > 5)"]),
    (
        "json-unfolded-ranking",
        "check level.json",
        &["G (abs(next(level) - level) <= 5 & (fell(stop) -> level = 5))"],
    ),
    ("json-unfolded-fails", "check level.json", &["G (level - prev(level) < 5)"]),
    (
        "smv-functions-induction",
        "check counter.smv --engine symbolic",
        &["G (abs(n - prev(n)) <= 1 & n / 2 < 2)"],
    ),
    ("aiger-bits-induction", "check shift.aag --engine symbolic", &[ON_BITS]),
    ("aiger-time-induction", "check shift.aag --engine symbolic", &[IN_TIME]),
    ("json-chain-optimum", "check server.json --optimize", &[CHAIN]),
    ("json-sequence-ranking", "check server.json --optimize", &[SEQUENCES]),
    ("json-sequence-induction", "check server.json --engine symbolic --set u=3", &[SEQUENCES]),
    (
        "hoa-sequence-pumped",
        "check patient.hoa",
        &["assert property (req |-> ##[1:u] (grant intersect !req))"],
    ),
];

/// The folder of each version.
const FOLDERS: [&str; 3] = ["certificates", "certificates/v2", "certificates/v3"];

/// A certificate of version 1.
fn path_of(name: &str) -> String {
    shipped(&format!("certificates/{name}.cert.json"))
}

fn stored_in(folder: &str) -> Vec<String> {
    let paths =
        fs::read_dir(shipped(folder)).unwrap().map(|entry| entry.unwrap().path().display().to_string());
    paths.filter(|path| path.ends_with(".cert.json")).sorted().collect()
}

fn read(path: &str) -> Value {
    serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap()
}

fn schema(folder: &str) -> jsonschema::Validator {
    jsonschema::validator_for(&read(&shipped(&format!("{folder}/schema.json")))).unwrap()
}

fn path_in(folder: &str, (name, ..): &Row) -> String {
    shipped(&format!("{folder}/{name}.cert.json"))
}

/// Has the solver write the certificate of a row, by default with its explicit engine.
fn write(&(_, command, formulas): &Row, path: &str) {
    let word = |word: &str| {
        if word.contains('.') { shipped(&format!("certificates/models/{word}")) } else { word.into() }
    };
    let mut arguments = command.split(' ').map(word).collect_vec();
    arguments.extend((!command.contains("--engine")).then(|| "--engine=automata".to_owned()));
    arguments.extend(formulas.iter().map(|formula| format!("--formula={formula}")));
    arguments.push(format!("--certify={path}"));
    let run = Scratch::new().solver(&arguments.iter().map(String::as_str).collect_vec());
    assert!(matches!(run.status, Some(0 | 1)), "{run:?}");
}

#[test]
#[ignore = "rewrites the stored certificates of version 3"]
fn write_the_stored_certificates() {
    OF_VERSION_3.iter().for_each(|row| write(row, &path_in(FOLDERS[2], row)));
}

#[test]
fn the_stored_certificates_are_valid_and_fit_the_schema() {
    assert_eq!(stored_in(FOLDERS[0]).len(), 23);
    for (folder, rows) in [(FOLDERS[1], OF_VERSION_2), (FOLDERS[2], OF_VERSION_3)] {
        assert_eq!(stored_in(folder), rows.iter().map(|row| path_in(folder, row)).sorted().collect_vec());
    }
    for folder in FOLDERS {
        let (schema, paths) = (schema(folder), stored_in(folder));
        paths.iter().for_each(|path| schema.validate(&read(path)).unwrap());
        let run = Scratch::new().checker(&paths.iter().map(String::as_str).collect_vec());
        assert_eq!(run.exits(0).stdout.matches(".cert.json: valid\n").count(), paths.len());
    }
    let texts = stored_in(FOLDERS[1]).iter().map(|path| fs::read_to_string(path).unwrap()).join("");
    for field in ["runs", "pumped", "ranking", "wait", "induction", "hints", "relaxed"] {
        assert!(
            texts.contains(&format!("{{\"{field}\":")) || texts.contains(&format!(",\"{field}\":")),
            "no {field}"
        );
    }
}

#[test]
fn the_solver_writes_version_3_only_where_version_2_cannot_say_it() {
    let scratch = Scratch::new();
    let path = scratch.path("cert.json").display().to_string();
    for (folder, rows) in [(FOLDERS[1], OF_VERSION_2), (FOLDERS[2], OF_VERSION_3)] {
        let schema = schema(folder);
        for row in rows {
            write(row, &path);
            schema.validate(&read(&path)).unwrap_or_else(|error| panic!("{}: {error}", row.0));
        }
    }
}

/// The JSON pointer of each object in `json`.
fn objects(json: &Value, pointer: &str) -> Vec<String> {
    let below = |key: String, item| objects(item, &format!("{pointer}/{key}"));
    match json {
        Value::Object(map) => {
            map.iter().flat_map(|(key, item)| below(key.clone(), item)).chain([pointer.to_owned()]).collect()
        }
        Value::Array(items) => (0..).zip(items).flat_map(|(at, item)| below(format!("{at}"), item)).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn no_object_takes_an_unknown_field_or_a_repeated_key() {
    FOLDERS.into_iter().for_each(is_strict);
}

fn is_strict(folder: &str) {
    let (schema, mut shapes) = (schema(folder), std::collections::HashSet::new());
    for original in stored_in(folder).iter().map(|path| read(path)) {
        for pointer in objects(&original, "") {
            let object = original.pointer(&pointer).unwrap().as_object().unwrap();
            let shape = (pointer.replace(char::is_numeric, ""), object.keys().join(" "));
            if !shapes.insert(shape) {
                continue;
            }
            let mut altered = original.clone();
            altered.pointer_mut(&pointer).unwrap()["surplus"] = json!([]);
            assert!(!schema.is_valid(&altered), "the schema takes a field in {pointer}");
            let text = altered.to_string();
            let repeats =
                object.iter().map(|(key, item)| text.replace("\"surplus\":[]", &format!("{key:?}:{item}")));
            for text in repeats.chain([text.clone()]) {
                assert!(phs_sat::Certificate::from_json(&text).is_err(), "{pointer} of {text}");
            }
        }
    }
    assert!(shapes.len() > 20, "{shapes:?}");
}

/// A stored certificate with one value replaced.
fn with(name: &str, pointer: &str, value: Value) -> String {
    let mut certificate = read(&path_of(name));
    *certificate.pointer_mut(pointer).unwrap() = value;
    certificate.to_string()
}

fn check(certificate: &str, options: &[&str]) -> common::Run {
    Scratch::new().piped(CHECKER, &[&["-"], options].concat(), certificate.as_bytes())
}

#[test]
fn what_is_no_certificate_exits_with_2() {
    let whole = fs::read_to_string(path_of("json-optimum")).unwrap();
    let (deep, twice) = ("[".repeat(100_000), whole.repeat(2));
    for text in ["", "{}", "holds", &whole[..whole.len() / 2], &deep, &twice] {
        check(text, &[]).exits(2).says("not a certificate");
    }
    for value in [json!(-1), json!(1.5), json!(1_u64 << 32), json!("infinite")] {
        check(&with("json-optimum", "/claim/valuation/u", value), &[])
            .exits(2)
            .says("expected a whole number");
    }
    check(&with("json-optimum", "/format", json!("proof")), &[]).exits(2).says("the format is \"proof\"");
    check(&with("json-optimum", "/version", json!(4)), &[]).exits(2).says("has version 4");
    check(r#"{"format": "phs-certificate", "version": 7, "new": 1}"#, &[]).exits(2).says("has version 7");
    Scratch::new().checker(&["missing.json"]).exits(2).says("cannot read missing.json");
}

#[test]
fn a_changed_optimum_exits_with_1_and_names_the_condition() {
    for value in [1, 3] {
        let run = check(&with("json-optimum", "/claim/valuation/u", json!(value)), &[]);
        assert!(run.exits(1).stdout.contains("INVALID\n  claim-covered: "), "{run:?}");
    }
}

#[test]
fn the_claim_is_held_against_the_given_model_and_formula() {
    let (scratch, certificate) = (Scratch::new(), path_of("json-optimum"));
    let [own, other] =
        ["server.json", "patient.hoa"].map(|name| shipped(&format!("certificates/models/{name}")));
    scratch.write("own.phs", "let soon(f) = F{<=u} f\nlive: G F req\nfast: G (req -> soon(grant))");
    let run = |options: &[&str]| scratch.checker(&[&[certificate.as_str()], options].concat());

    let valid = run(&["--model", &own, "-f", LATENCY]);
    assert!(valid.exits(0).stdout.contains(&format!("satisfies {LATENCY}, with u = 2")), "{valid:?}");
    run(&["-F", "own.phs"]).exits(0);
    for options in [["--model", &other, "-f", LATENCY], ["--model", &own, "-f", "G (req -> F{<u} grant)"]] {
        assert!(run(&options).exits(1).stdout.contains("claim-matches: "));
    }
    run(&["-f", "G ("]).exits(2);
    run(&["--model", "missing.json"]).exits(2);
    scratch.checker(&[&path_of("sat-lasso"), "--model", &own]).exits(1);
    scratch.checker(&[&path_of("equiv-holds"), "-f", "F{<=2} p <-> <A>{<=3} right(p)"]).exits(0);
    scratch
        .checker(&[&path_of("aiger-binary-optimum"), "--model", &shipped("certificates/models/toggle.aig")])
        .exits(0);
}

#[test]
fn several_certificates_are_all_checked_and_the_highest_status_wins() {
    let (scratch, valid) = (Scratch::new(), path_of("sat-lasso"));
    scratch.write("invalid", with("unsat-ranking", "/evidence/facts", json!([]))).write("unreadable", "{");
    assert!(scratch.checker(&["invalid", &valid]).exits(1).stdout.contains(": valid\n"));
    assert!(scratch.checker(&["unreadable", "invalid", &valid]).exits(2).stdout.contains(": valid\n"));
}

#[test]
fn a_small_certificate_that_asks_for_endless_work_ends_at_the_limit() {
    // Sixty latches with no reset: more initial states than can be listed.
    let latches = (1..=60).map(|latch| format!("{0} {1} {0}\n", 2 * latch, 2 * (latch % 60 + 1))).join("");
    let model = json!({"format": "aiger", "source": format!("aag 60 0 60 0 0\n{latches}")});
    let ranking = json!({"monitors": [], "argument": {"ranking": {"model_states": [], "states": []}}});
    let claim = json!({"task": "check", "formula": "G l0", "model": model, "verdict": "holds", "valuation": {}, "optimal": false});
    let evidence = json!({"facts": [{"valuation": {}, "proof": {"no_witness": ranking}}]});
    let states = json!({"format": "phs-certificate", "version": 1, "claim": claim, "evidence": evidence});
    assert!(check(&states.to_string(), &["--timeout", "0.2"]).exits(3).stdout.contains("time limit"));

    // An optimum of n parameters speaks of n valuations.
    let names = (0..20_000).map(|param| format!("u{param}")).collect_vec();
    let formula = names.iter().map(|name| format!("len{{<={name}}}")).join(" & ");
    let valuation: Value = names.iter().map(|name| (name.clone(), 2)).collect();
    let claim = json!({"task": "sat", "formula": formula, "model": null, "verdict": "sat", "valuation": valuation, "optimal": true});
    let run = check(&with("sat-lasso", "/claim", claim), &["--memory", "100"]);
    assert!(run.exits(3).stdout.contains("memory limit"));
}

#[test]
fn the_monitor_of_a_sequence_is_held_against_the_assertion() {
    let original = read(&shipped("certificates/v3/json-sequence-induction.cert.json"));
    // Each of these leaves the numbering of the terms as it is.
    for (written, forged) in
        [("##[1:2]", "##[1:1]"), ("[->1]", "[->2]"), ("within", "intersect"), ("[=1:2]", "[=2:2]")]
    {
        let mut certificate = original.clone();
        certificate["claim"]["formula"] =
            original["claim"]["formula"].as_str().unwrap().replace(written, forged).into();
        let run = check(&certificate.to_string(), &[]);
        assert!(run.exits(1).stdout.contains("INVALID\n  monitor-agrees: "), "{forged}: {run:?}");
    }
}
