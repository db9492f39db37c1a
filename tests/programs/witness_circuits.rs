//! CaDiCaL decides the obligations of Certifaiger for the witness circuits that `phs-verify --export` writes.
//!
//! The obligations are built here from the two files alone, with none of the crate's code.

use itertools::Itertools;

use crate::common::{Scratch, is_installed, shipped};

const SATISFIABLE: i32 = 10;
const UNSATISFIABLE: i32 = 20;

/// A latch that starts as the input is and then stays, and one that starts as the first. A constraint
/// keeps the input false, so the bad state, that the second latch is true, is never reached.
const RESET_FUNCTIONS: &str = "aag 3 1 2 0 0 1 1\n2\n4 4 2\n6 6 4\n6\n3\n";
/// Only the initial condition reads the first latch, which then toggles.
const INITIAL_ONLY: &str = "aag 4 0 3 0 1 1\n2 3 2\n4 4 2\n6 6 3\n8\n8 6 4\n";
/// The second bad state is reached, and the first is not. Its variables have a gap.
const TWO_PROPERTIES: &str = "aag 5 1 2 0 0 2\n2\n6 6\n10 2\n6\n10\n";

/// An AIGER file in text form, whose only property is one bad state or one output.
struct Circuit {
    inputs: usize,
    /// Each as its literal, its next value and its reset.
    latches: Vec<[usize; 3]>,
    bad: usize,
    constraints: Vec<usize>,
    gates: Vec<Vec<usize>>,
}

impl Circuit {
    fn read(text: &str) -> Circuit {
        let numbers =
            |line: &str| line.split(' ').filter_map(|word| word.parse::<usize>().ok()).collect_vec();
        let mut lines = text.lines().map(numbers);
        let header = lines.next().unwrap();
        let count = |index: usize| header.get(index).copied().unwrap_or(0);
        assert_eq!(count(3) + count(5), 1);
        let mut take = |count: usize| lines.by_ref().take(count).collect_vec();
        Circuit {
            inputs: take(count(1)).len(),
            latches: take(count(2))
                .iter()
                .map(|it| [it[0], it[1], it.get(2).copied().unwrap_or(0)])
                .collect(),
            bad: take(1)[0][0],
            constraints: take(count(6)).concat(),
            gates: take(count(4)),
        }
    }
}

/// Clauses in which variable 1 is true.
#[derive(Default)]
struct Cnf {
    variables: i64,
    clauses: Vec<Vec<i64>>,
}

/// A circuit at one time: the CNF's literal for each of its variables.
struct Frame<'a>(&'a Circuit, Vec<i64>);

impl Cnf {
    fn fresh(&mut self) -> i64 {
        self.variables += 1;
        self.variables + 1
    }

    fn all(&mut self, literals: Vec<i64>) -> i64 {
        let all = self.fresh();
        self.clauses.extend(literals.iter().map(|&literal| vec![-all, literal]));
        self.clauses.push(literals.iter().map(|literal| -literal).chain([all]).collect());
        all
    }

    fn equal(&mut self, pairs: impl Iterator<Item = (i64, i64)>) -> i64 {
        let ways = pairs.flat_map(|(a, b)| [vec![a, -b], vec![-a, b]]).map(|way| -self.all(way)).collect();
        self.all(ways)
    }

    /// The first inputs and latches are those of the frame that it `shares` them with.
    fn frame<'a>(&mut self, circuit: &'a Circuit, shares: Option<&Frame>) -> Frame<'a> {
        let mut frame = Frame(circuit, vec![-1]);
        for variable in 1..=circuit.inputs + circuit.latches.len() {
            frame.1.push(shares.map_or_else(|| self.fresh(), |witness| witness.1[variable]));
        }
        for gate in &circuit.gates {
            assert_eq!(gate[0], 2 * frame.1.len(), "Certifaiger needs the gates in order");
            frame.1.push(self.all(vec![frame.at(gate[1]), frame.at(gate[2])]));
        }
        frame
    }

    fn reset(&mut self, frame: &Frame, latches: usize) -> i64 {
        self.equal(
            frame.0.latches[..latches].iter().map(|&[value, _, reset]| (frame.at(value), frame.at(reset))),
        )
    }

    fn step(&mut self, [now, then]: &[Frame; 2], latches: usize) -> i64 {
        self.equal(now.0.latches[..latches].iter().map(|&[value, next, _]| (then.at(value), now.at(next))))
    }

    fn constraint(&mut self, frame: &Frame) -> i64 {
        self.all(frame.0.constraints.iter().map(|&literal| frame.at(literal)).collect())
    }
}

impl Frame<'_> {
    fn at(&self, literal: usize) -> i64 {
        if literal.is_multiple_of(2) { self.1[literal / 2] } else { -self.1[literal / 2] }
    }
}

/// The names of the obligations that the witness does not meet.
fn broken(scratch: &Scratch, model: &Circuit, witness: &Circuit) -> Vec<&'static str> {
    assert_eq!(model.inputs, witness.inputs);
    let mut cnf = Cnf::default();
    let w = [(); 2].map(|()| cnf.frame(witness, None));
    let m = [0, 1].map(|time| cnf.frame(model, Some(&w[time])));
    let [mc, wc] = [&m, &w].map(|frames| [0, 1].map(|time| cnf.constraint(&frames[time])));
    let [mp, wp] = [&m, &w].map(|frames| [0, 1].map(|time| -frames[time].at(frames[time].0.bad)));
    let shared = model.latches.len();
    let all = witness.latches.len();
    let obligations = [
        ("reset", vec![cnf.reset(&m[0], shared), mc[0]], vec![cnf.reset(&w[0], shared), wc[0]]),
        ("transition", vec![cnf.step(&m, shared), mc[0], mc[1], wc[0]], vec![cnf.step(&w, shared), wc[1]]),
        ("safety", vec![mc[0], wc[0], wp[0]], vec![mp[0]]),
        ("base", vec![cnf.reset(&w[0], all), wc[0]], vec![wp[0]]),
        ("inductive", vec![cnf.step(&w, all), wc[0], wc[1], wp[0]], vec![wp[1]]),
    ];
    let mut broken = Vec::new();
    for (name, premises, goals) in obligations {
        let units = premises.into_iter().chain([1]).map(|premise| vec![premise]);
        let denial = goals.iter().map(|goal| -goal).collect();
        let clauses = cnf.clauses.iter().cloned().chain(units).chain([denial]).collect_vec();
        let lines = clauses.iter().map(|clause| format!("{} 0\n", clause.iter().join(" "))).join("");
        scratch.write("check.cnf", format!("p cnf {} {}\n{lines}", cnf.variables + 1, clauses.len()));
        match scratch.command("cadical", &["-q", "check.cnf"]).output().unwrap().status.code() {
            Some(UNSATISFIABLE) => {}
            Some(SATISFIABLE) => broken.push(name),
            other => panic!("CaDiCaL ended with {other:?}"),
        }
    }
    broken
}

/// Two counters of two bits that count when the input says so. The bad state is that they differ.
fn twins() -> String {
    let xor = |first: usize, a: usize, b: usize| {
        format!(
            "{first} {a} {b}\n{} {} {}\n{} {} {}\n",
            first + 2,
            a ^ 1,
            b ^ 1,
            first + 4,
            first + 1,
            first + 3
        )
    };
    let header = "aag 26 1 4 1 21\n2\n4 16\n6 24\n8 30\n10 38\n53\n";
    let counters =
        [xor(12, 2, 4), "18 2 4\n".into(), xor(20, 18, 6), xor(26, 2, 8), "32 2 8\n".into(), xor(34, 32, 10)];
    [header.into(), counters.concat(), xor(40, 4, 8), xor(46, 6, 10), "52 45 51\n".into()].concat()
}

#[test]
fn a_witness_meets_each_obligation_and_a_damaged_one_does_not() {
    let scratch = Scratch::new();
    if !is_installed("cadical", "--version") {
        return;
    }
    let models = [twins(), RESET_FUNCTIONS.into(), INITIAL_ONLY.into(), TWO_PROPERTIES.into()];
    for (text, engine) in models.iter().cartesian_product(["automata", "symbolic", "bdd"]) {
        let scratch = Scratch::new();
        scratch.write("m.aag", text).solver(&["check", "m.aag", "--engine", engine, "--certify=proof"]);
        let is_alone = scratch.path("proof").is_file();
        let certificate = if is_alone { "proof" } else { "proof/1-b0.json" };
        let stem = if is_alone { "proof" } else { "1-b0" };
        let said = scratch.checker(&[certificate, "--export", "out"]).exits(0).stdout.clone();
        assert_eq!(said.contains("its model"), !is_alone, "{said}");

        let model = Circuit::read(&if is_alone { text.clone() } else { scratch.read("out/1-b0-model.aag") });
        let mut witness = Circuit::read(&scratch.read(&format!("out/{stem}-witness.aag")));
        assert_eq!(broken(&scratch, &model, &witness), [""; 0], "{engine}: {text}");
        witness.bad = 0;
        assert_eq!(broken(&scratch, &model, &witness), ["safety"]);
    }
    // That the high bits agree is true, but not inductive.
    let model = Circuit::read(&twins().replace("\n53\n", "\n50\n"));
    assert_eq!(broken(&scratch, &model, &model), ["inductive"]);
}

#[test]
fn only_a_bad_state_that_is_never_reached_has_a_witness() {
    let scratch = Scratch::new();
    scratch.write("m.aag", TWO_PROPERTIES).solver(&["check", "m.aag", "--certify=proof"]).exits(1);
    let liveness = shipped("certificates/v2/aiger-binary-optimum.cert.json");
    for certificate in ["proof/2-b1.json", &liveness] {
        assert!(
            !scratch.checker(&[certificate, "--export", "out"]).exits(0).stdout.contains("witness circuit")
        );
    }
}
