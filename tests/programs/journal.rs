//! What `--verbose` and `--stats` tell of the searches.

use std::sync::{Arc, Mutex};

use phs_sat::{Engine, Journal, Model, Options};

use super::common::{Scratch, shipped};

const RESPONSE: &str = "G (req -> F{<=u} grant)";

#[test]
fn verbose_adds_to_standard_error_and_changes_nothing_else() {
    let model = shipped("examples/arbiter.json");
    let arguments = ["check", &model, "-f", RESPONSE, "--optimize", "--certify", "--json"];
    let quiet = Scratch::new().solver(&arguments);
    let verbose = Scratch::new().solver(&[&arguments[..], &["--verbose"]].concat());
    assert_eq!(verbose.exits(0).result(), quiet.result());
    assert_eq!(quiet.stderr, "");
    let lines = [
        "asking property 1",
        "automata: proved that there is no lasso (",
        "there is no witness at u = 6, by automata",
        "there is a witness at u = 5, by automata",
        "checking the certificate",
        "the verdict is holds",
    ];
    for line in lines {
        assert!(verbose.stderr.contains(line), "{line}\n{}", verbose.stderr);
    }
}

#[test]
fn each_search_of_a_race_has_its_ending_and_its_cost_told() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let listener = heard.clone();
    let mut options = Options::default();
    options.engine = Engine::Symbolic;
    options.journal = Some(Journal::new(move |line| listener.lock().unwrap().push(line.to_owned())));
    let model = Model::load(shipped("examples/arbiter.json")).unwrap();
    let winner = phs_sat::check(&model, "G (req -> F grant)", &options).unwrap().search.unwrap();
    assert!(["k-liveness", "rlive"].contains(&winner), "{winner}");

    let heard = heard.lock().unwrap();
    let (_, racers) = heard.iter().find_map(|line| line.split_once("racing ")).unwrap();
    assert_eq!(racers, "bmc, k-liveness, rlive, simulation, bmc-prefix, guided-simulation, k-induction");
    for name in racers.split(", ") {
        let is_ending = |line: &&String| line.contains(&format!(" {name}: ")) && line.ends_with(" s)");
        let ending = heard.iter().find(is_ending).unwrap_or_else(|| panic!("{name}: {heard:#?}"));
        assert_eq!(ending.contains("proved"), name == winner, "{ending}");
    }
}

#[test]
fn stats_name_the_search_and_the_engine_stays_as_it_was() {
    let arguments = ["sat", "-f", "G[0,9000] !p & F p", "--stats"];
    let result = Scratch::new().solver(&[&arguments[..], &["--json"]].concat()).result();
    assert_eq!(result["stats"]["search"], "segments");
    assert_eq!(result["engine"], "bmc");
    assert!(Scratch::new().solver(&arguments).stdout.contains("settled by   segments"));
}
