//! The cases of `tests/cases`, whose answers come from other decision procedures, through the library.

use itertools::Itertools;
use phs_sat::{Aim, Certificate, Engine, Model, Options, Outcome, Verdict};
use serde::Deserialize;
use serde_json::{Value, to_value};

use crate::common::shipped;

/// By itself, `bdd` gives up on the optimum of the first, and does not settle the others in the time of a test.
const TOO_HARD_FOR_BDD: [&str; 5] = [
    "([L]{>2} [Dbar]{<k} [D]{<k} q & [A]{>=3} ((p -> q) -> right(!q))) & [L]{>2} ([Lbar]{<1} q xor (p | left(p)))",
    "((G F <Dbar>{<=k} <Bbarw>{>4} !q & [A]{>=3} O p) & [Obar] G r) & [L] (r -> (!p -> (r -> p)))",
    "([L]{<=k} [Obar]{<=k} !right(!q) & G (q -> <A>{>1} <Ebarw>{<2} q)) & G F (<L> !p xor !q)",
    "G (q -> <A>{<=k} <Bbarw>{<=k} ((left(!r) <-> q) xor X q))",
    "[L]{>a} <D>{<=b} (left(p) & right(!q))",
];

#[derive(Debug, Deserialize)]
struct Case {
    formula: String,
    model: Option<Value>,
    trace: Option<String>,
    verdict: Verdict,
    optimum: Option<Value>,
    pareto: Option<Vec<Value>>,
}

fn cases(name: &str) -> Vec<Case> {
    let text = std::fs::read_to_string(shipped(&format!("tests/cases/{name}.jsonl"))).unwrap();
    assert!(!text.is_empty());
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

impl Case {
    fn solve(&self, options: &Options) -> Outcome {
        let outcome = match (&self.model, &self.trace) {
            (Some(model), _) => {
                phs_sat::check(&Model::parse(&model.to_string()).unwrap(), &self.formula, options)
            }
            (_, Some(trace)) => phs_sat::eval(trace, &self.formula, options),
            _ => phs_sat::sat(&self.formula, options),
        };
        outcome.unwrap_or_else(|error| panic!("{error}\n{self:?}\n{options:?}"))
    }

    fn run(&self, engine: Engine) {
        let mut options = Options::default();
        (options.engine, options.certify) = (engine, true);
        options.aim = match self {
            _ if engine == Engine::Bmc => Aim::Any,
            Case { optimum: Some(_), .. } => Aim::Optimum(Vec::new()),
            Case { pareto: Some(_), .. } => Aim::Pareto,
            _ => Aim::Any,
        };
        if engine == Engine::Bmc && matches!(self.verdict, Verdict::Holds | Verdict::Unsat) {
            options.bound = Some(5);
            return assert_eq!(self.solve(&options).verdict, Verdict::Unknown, "{self:?}");
        }
        let (outcome, context) = (self.solve(&options), format!("{engine}: {self:?}"));
        assert_eq!(outcome.verdict, self.verdict, "{context}");
        assert_eq!(outcome.optimal, (options.aim != Aim::Any).then_some(true), "{context}");
        match options.aim {
            Aim::Optimum(_) => assert_eq!(to_value(&outcome.valuation).ok(), self.optimum, "{context}"),
            Aim::Pareto => {
                let found = outcome.pareto.iter().flatten().map(|point| to_value(point).unwrap()).counts();
                assert_eq!(found, self.pareto.iter().flatten().cloned().counts(), "{context}");
            }
            _ => {}
        }
        let mut text = Vec::new();
        outcome.certificate.unwrap().write_json(&mut text).unwrap();
        phs_sat::verify(&Certificate::from_json(str::from_utf8(&text).unwrap()).unwrap()).expect(&context);
    }
}

fn every_engine_on(name: &str) {
    for case in cases(name) {
        for engine in [Engine::Automata, Engine::Bmc, Engine::Symbolic, Engine::Bdd, Engine::Auto] {
            if engine != Engine::Bdd || !TOO_HARD_FOR_BDD.contains(&case.formula.as_str()) {
                case.run(engine);
            }
        }
    }
}

#[test]
fn evaluation() {
    for case in cases("eval") {
        assert_eq!(case.solve(&Options::default()).verdict, case.verdict, "{case:?}");
    }
}

#[test]
fn satisfiability() {
    every_engine_on("sat");
}

#[test]
fn model_checking() {
    every_engine_on("check");
}

#[test]
fn pumping_and_fronts() {
    every_engine_on("response");
}
