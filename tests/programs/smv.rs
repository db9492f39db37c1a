//! SMV's CTL, `COMPUTE` and `COMPASSION` against plain computations on small random graphs.
//!
//! A set of states is a mask of bits. CTL is evaluated by the fixpoints of the textbooks.

use fastrand::Rng;
use itertools::Itertools;
use serde_json::{Value, json};

use super::{check, design};
use crate::common::Scratch;

const STATES: usize = 5;
const ALL: u32 = (1 << STATES) - 1;

struct Graph {
    initial: u32,
    successors: Vec<u32>,
    justice: Vec<u32>,
}

fn members(set: u32) -> impl Iterator<Item = usize> {
    (0..STATES).filter(move |state| set >> state & 1 == 1)
}

fn among(variable: &str, set: u32) -> String {
    if set == 0 { "FALSE".into() } else { format!("({variable} in {{{}}})", members(set).join(", ")) }
}

fn fixpoint(start: u32, step: impl Fn(u32) -> u32) -> u32 {
    (0..=STATES).fold(start, |set, _| step(set))
}

impl Graph {
    /// It may have deadlocks, and states from which no path is fair.
    fn random(random: &mut Rng) -> Graph {
        let mut few = || (0..2).fold(0, |set, _| set | 1 << random.usize(..=STATES)) & ALL;
        let (initial, successors) = (few() | 1, (0..STATES).map(|_| few()).collect());
        Graph { initial, successors, justice: (0..random.usize(..3)).map(|_| random.u32(1..=ALL)).collect() }
    }

    fn text(&self) -> String {
        let step = |(state, &next): (usize, &u32)| format!("(s = {state} & {})", among("next(s)", next));
        let steps = self.successors.iter().enumerate().map(step).join(" | ");
        let justice = self.justice.iter().map(|&set| format!("JUSTICE {}\n", among("s", set))).join("");
        format!("MODULE main VAR s : 0..4; INIT {} TRANS {steps}\n{justice}", among("s", self.initial))
    }

    fn before(&self, set: u32) -> u32 {
        (0..STATES).filter(|&state| self.successors[state] & set != 0).map(|state| 1 << state).sum()
    }

    fn after(&self, set: u32) -> u32 {
        members(set).fold(0, |after, state| after | self.successors[state])
    }

    fn reach(&self, within: u32, goal: u32) -> u32 {
        fixpoint(goal, |set| set | within & self.before(set))
    }

    fn eg(&self, within: u32) -> u32 {
        let sets = || self.justice.iter().chain(&[ALL]);
        fixpoint(within, |set| {
            sets().fold(set, |kept, fair| kept & self.before(self.reach(within, set & fair)))
        })
    }

    fn fair(&self) -> u32 {
        self.eg(ALL)
    }

    fn ex(&self, set: u32) -> u32 {
        self.before(set & self.fair())
    }

    fn ax(&self, set: u32) -> u32 {
        ALL & !self.ex(!set)
    }

    fn eu(&self, within: u32, goal: u32) -> u32 {
        self.reach(within, goal & self.fair())
    }

    /// A random formula, with the states that satisfy it.
    fn formula(&self, random: &mut Rng, depth: usize) -> (String, u32) {
        let set = random.u32(1..ALL);
        let p = among("s", set);
        if depth == 0 || random.u8(..5) == 0 {
            return (p, set);
        }
        let ((f, a), (g, b)) = (self.formula(random, depth - 1), self.formula(random, depth - 1));
        let au = |a: u32, b: u32| !(self.eu(ALL & !b, !a & !b) | self.eg(ALL & !b));
        let abu = |a: u32, b: u32| a & self.ax(b | a & self.ax(b));
        let (text, states) = match random.u8(..18) {
            0 => (format!("!{f}"), !a),
            1 => (format!("{f} & {g}"), a & b),
            2 => (format!("{f} | {g}"), a | b),
            3 => (format!("{p} -> {g}"), !set | b),
            4 => (format!("AX {f}"), self.ax(a)),
            5 | 6 => (format!("AF {f}"), !self.eg(ALL & !a)),
            7 => (format!("AG {f}"), !self.eu(ALL, !a)),
            8 => (format!("A [{f} U {g}]"), au(a, b)),
            9 => (format!("!E [{f} U !{g}]"), !self.eu(a, !b)),
            10 => (format!("!EF {f}"), !self.eu(ALL, a)),
            11 => (format!("!EG !{f}"), !self.eg(ALL & !a)),
            12 => (format!("EX {f}"), self.ex(a)),
            13 => (format!("ABF 1..2 {f}"), abu(ALL, a)),
            14 => (format!("ABG 1..2 {f}"), self.ax(a & self.ax(a))),
            15 => (format!("A [{f} BU 1..2 {g}]"), abu(a, b)),
            16 => (format!("{p} & {f} | !{p} & {g}"), set & a | !set & b),
            _ => (format!("A [{p} & {f} U !{p} & {g}]"), au(set & a, !set & b)),
        };
        (format!("({text})"), states & ALL)
    }

    /// `COMPUTE MIN` and `MAX`, by following all paths among the reachable fair states.
    fn delays(&self, start: u32, end: u32) -> [Value; 2] {
        let live = fixpoint(self.initial, |set| set | self.after(set)) & self.fair();
        let fronts = || {
            let next = move |&front: &u32| Some(self.after(front & !end) & live);
            std::iter::successors(Some(start & live), next).take(STATES + 1)
        };
        let value = |steps: Option<usize>| steps.map_or(json!("infinity"), Value::from);
        let greatest = value(fronts().position(|front| front & !end == 0));
        let is_defined = start & live != 0 && end & live != 0;
        [
            value(fronts().position(|front| front & end != 0)),
            if is_defined { greatest } else { json!("undefined") },
        ]
    }
}

fn results(model: &str) -> Vec<Value> {
    check(model, &["--deadlock", "ignore", "--no-vacuity"]).results()
}

fn verdict(holds: bool) -> &'static str {
    if holds { "holds" } else { "fails" }
}

#[test]
fn the_ltl_form_of_a_ctl_formula_has_its_verdict() {
    let (mut random, mut verdicts) = (Rng::with_seed(1), Vec::new());
    for _ in 0..40 {
        let graph = Graph::random(&mut random);
        let formulas = (0..60).map(|index| graph.formula(&mut random, 2 + index % 2)).collect_vec();
        let specifications =
            formulas.iter().enumerate().map(|(index, (text, _))| format!("SPEC NAME n{index} := {text}"));
        let model = graph.text() + &specifications.collect_vec().join("\n");
        for result in results(&model) {
            let (text, states) = &formulas[result["name"].as_str().unwrap()[1..].parse::<usize>().unwrap()];
            let holds = graph.initial & graph.fair() & !states == 0;
            assert_eq!(result["verdict"], verdict(holds), "{}SPEC {text}", graph.text());
            verdicts.push(holds);
        }
    }
    assert!(verdicts.iter().counts().values().filter(|&&count| count > 200).count() == 2);
}

#[test]
fn ctl_that_differs_from_its_ltl_is_skipped_with_the_reason() {
    // Every path ends in `s != 1` for good, but one stays where that could still be undone.
    let model = "MODULE main VAR s : 0..2; ASSIGN init(s) := 0; next(s) := s = 0 ? {0, 1} : 2;
        SPEC AF AG s != 1 SPEC AG EF s = 2 SPEC AG s = 0 | AF s = 2 SPEC AG (s = 1 -> AX s = 2)";
    let run = check(model, &[]);
    run.exits(0).says("waits for a property of all paths").says("some path exists").says("state by state");
    assert_eq!(run.result()["formula"], r#"G ("s = 1" -> X "s = 2")"#);
}

#[test]
fn a_file_with_both_kinds_has_its_ctl_checked_on_request() {
    let model = "MODULE main VAR b : boolean; LTLSPEC G (b | !b) SPEC AG b";
    assert_eq!(check(model, &[]).exits(0).says("--specs all").results().len(), 1);
    assert_eq!(check(model, &["--specs", "all"]).exits(1).results().len(), 2);
}

#[test]
fn compute_gives_the_delays_of_the_graph() {
    let (mut random, mut seen) = (Rng::with_seed(2), Vec::new());
    for _ in 0..40 {
        let (graph, mut expected) = (Graph::random(&mut random), Vec::new());
        let mut model = graph.text();
        for _ in 0..3 {
            let (start, end) = (1 << random.usize(..STATES), random.u32(1..ALL) & random.u32(1..ALL));
            let ends = format!("[{}, {}]", among("s", start), among("s", end));
            model += &format!("COMPUTE MIN {ends} COMPUTE MAX {ends}\n");
            expected.extend(graph.delays(start, end));
        }
        assert_eq!(
            results(&model).iter().map(|result| result["value"].clone()).collect_vec(),
            expected,
            "{model}"
        );
        seen.extend(expected);
    }
    assert!(
        [json!(0), json!(2), json!("infinity"), json!("undefined")].iter().all(|value| seen.contains(value))
    );
}

#[test]
fn a_computed_value_is_no_failure_and_has_a_certificate() {
    let model = "MODULE main VAR n : 0..7; ASSIGN init(n) := 0; next(n) := (n + 1) mod 8;";
    for (specification, said) in [("MAX[n = 1, n = 6]", "computed 5"), ("MIN[n = 1, n < 2]", "computed 0")] {
        let scratch = Scratch::new();
        scratch.write("m.smv", format!("{model} COMPUTE {specification}"));
        assert!(scratch.solver(&["check", "m.smv", "--certify"]).exits(0).stdout.starts_with(said));
        assert!(
            scratch
                .checker(&["cert.json", "--model", "m.smv"])
                .exits(0)
                .stdout
                .contains("own property `COMPUTE")
        );
    }
}

#[test]
fn compassion_is_the_assumption_that_it_stands_for() {
    let (mut random, mut verdicts) = (Rng::with_seed(3), Vec::new());
    for round in 0..40 {
        let graph = Graph { justice: Vec::new(), ..Graph::random(&mut random) };
        let [p, q, r] = [(); 3].map(|()| among("s", random.u32(1..ALL)));
        let ask = |tail: String| {
            let deadlock = ["ignore", "loop"][round % 2];
            check(&(graph.text() + &tail), &["--deadlock", deadlock, "--no-vacuity"]).result()["verdict"]
                .clone()
        };
        let expected = ask(format!("LTLSPEC (G F {p} -> G F {q}) -> G F {r}"));
        assert_eq!(ask(format!("COMPASSION ({p}, {q}) LTLSPEC G F {r}")), expected, "{}", graph.text());
        verdicts.push(expected);
    }
    assert!(verdicts.contains(&json!("holds")) && verdicts.contains(&json!("fails")));
}

#[test]
fn a_fault_counts_only_where_it_decides_something() {
    let model = "MODULE main VAR a : array 0..2 of boolean; i : 0..3; INVAR a[0] & a[1] & a[2]\n";
    let harmless = [
        "INVAR i < 3 INVAR a[i] INVARSPEC i < 3",
        "INVAR a[i] & i < 3 INVARSPEC i < 3",
        "INVARSPEC a[i] | i = 3",
        "LTLSPEC G (i < 3 -> a[i] & X TRUE)",
        "LTLSPEC G (a[i] & X TRUE | i = 3)",
    ];
    harmless.iter().for_each(|tail| _ = check(&format!("{model}{tail}"), &[]).exits(0));
    let harmful = [
        "INVAR a[i] INVARSPEC i < 3",
        "INVARSPEC a[i] | !a[i]",
        "LTLSPEC G (i < 3 -> X a[i])",
        "LTLSPEC G (i = 3 & X i = 3 | a[i])",
        "TRANS i < 3 INVARSPEC a[i]",
    ];
    for tail in harmful {
        check(&format!("{model}{tail}"), &["--deadlock", "ignore"]).exits(2).says("is outside 0..2");
    }
}

#[test]
fn files_may_use_whole_arrays_quoted_names_and_line_markers() {
    let model = r#"# 1 "pipe.smv"
MODULE main
VAR "go!" : boolean; a : array 1..2 of array 0..1 of 0..2; b : array 1..2 of array 0..1 of 0..2; i : 1..2;
DEFINE row := a[i];
ASSIGN init(b[1]) := [2, 1]; next(b) := "go!" ? a : b;
INVARSPEC "go!" -> next(b)[i] = row & next(b[i])[0] = a[next(i)][0]
LTLSPEC b[1][1] = 1 U[0,1] b[1][0] = 2
INVARSPEC a = b"#;
    let verdicts = check(model, &[]).results().iter().map(|result| result["verdict"].clone()).collect_vec();
    assert_eq!(verdicts, ["holds", "holds", "fails"]);
    check(model, &["-f", r#"G F "go!""#]).exits(1);
}

/// Release 1 wrote this invariant. Its model has CTL, and faults whose gates are built otherwise today.
#[test]
fn a_certificate_of_version_one_finds_the_gates_that_it_names() {
    Scratch::new().checker(&[&design("guarded.version-1.json")]).exits(0);
}
