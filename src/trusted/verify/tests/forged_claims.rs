//! Claims that are malformed, or that say more than their facts show.

use super::super::Condition::*;
use super::super::Refusal;
use super::super::tie::Expected;
use super::{COUNTER, Edit, Forgery, SERVER, by, forge, honest, options, valuation};
use crate::support::budget::Budget;
use crate::trusted::certificate::{Certificate, Claim, Source, Task, Verdict};
use crate::trusted::formula::{MAX_CONSTANT, Value, parse_property};
use crate::trusted::model::{Format, Paths};
use crate::{Aim, Engine};

const LATENCY: &str = "G (req -> F{<=u} grant)";
const OPTIMUM_OF_FORMAT_ONE: &str = include_str!("../../../../certificates/json-optimum.cert.json");
const TRADE_OFF: &str = "G (req -> F{<=a} grant | F{<=b} done)";

pub fn all() -> Vec<Forgery> {
    [texts(), finite_paths(), optima(), fronts(), negatives(), both_ways(), facts()].concat()
}

fn solved(formula: &str, aim: Aim, set: &[(&str, u32)]) -> Certificate {
    honest(Some(SERVER), formula, &options(Engine::Automata, aim, set))
}

fn best(formula: &str) -> Certificate {
    solved(formula, Aim::Optimum(vec![]), &[])
}

fn claims(original: &Certificate, edits: &[Edit<Claim>]) -> Vec<Forgery> {
    forge(original, |certificate| &mut certificate.claim, edits)
}

fn source(claim: &mut Claim) -> &mut Source {
    claim.model.as_mut().unwrap()
}

fn set(claim: &mut Claim, name: &str, value: Value) {
    claim.valuation.0.insert(name.into(), value);
}

fn names(names: &[&str]) -> Option<Vec<String>> {
    Some(names.iter().map(ToString::to_string).collect())
}

fn texts() -> Vec<Forgery> {
    let of_a_model: &[Edit<Claim>] = &[
        (ClaimWellFormed, "no formula", |claim| claim.formula = "G (".into()),
        (ClaimWellFormed, "two properties", |claim| claim.formula += "; false"),
        (ClaimWellFormed, "a second formula", |claim| claim.second = Some("false".into())),
        (ClaimWellFormed, "an unknown proposition", |claim| claim.formula += " | ready"),
        (ClaimWellFormed, "another format", |claim| source(claim).format = Format::Hoa),
        (ClaimWellFormed, "finite paths of a graph", |claim| source(claim).paths = Paths::Prefixes),
        (ClaimWellFormed, "a model for `implies`", |claim| {
            (claim.task, claim.second) = (Task::Implies, Some("false".into()));
        }),
        (ClaimWellFormed, "the verdict of another task", |claim| claim.verdict = Verdict::Sat),
        (ClaimWellFormed, "no verdict", |claim| claim.verdict = Verdict::Unknown),
        (ClaimCovered, "the opposite verdict", |claim| claim.verdict = Verdict::Fails),
    ];
    let of_two_formulas: &[Edit<Claim>] = &[
        (ClaimWellFormed, "no second formula", |claim| claim.second = None),
        (ClaimWellFormed, "no model for `check`", |claim| {
            (claim.task, claim.second) = (Task::Check, None);
            claim.formula = "F p -> G p".into();
        }),
        (TraceWitnesses, "the converse", |claim| {
            claim.formula = claim.second.replace(claim.formula.clone()).unwrap();
        }),
    ];
    let implication = crate::implies("F p", "G p", &options(Engine::Automata, Aim::Any, &[])).unwrap();
    let holds = by(Engine::Automata, Some(SERVER), "G (req -> F grant)");
    let next_version = serde_json::to_string(&holds).unwrap().replace("\"version\":2", "\"version\":4");
    [
        claims(&holds, of_a_model),
        claims(&implication.certificate.unwrap(), of_two_formulas),
        vec![(ClaimWellFormed, "read past `from_json`", serde_json::from_str(&next_version).unwrap())],
    ]
    .concat()
}

fn finite_paths() -> Vec<Forgery> {
    let stutters: &[Edit<Claim>] = &[
        (ClaimWellFormed, "a step on finite paths", |claim| claim.formula = format!("X {}", claim.formula)),
        (ClaimWellFormed, "a step under `G`", |claim| claim.formula = claim.formula.replace("G ", "G X ")),
        (ClaimWellFormed, "a bound on `G`", |claim| claim.formula = claim.formula.replace("G ", "G{<=99} ")),
        (ClaimWellFormed, "paths of a later version", |claim| source(claim).paths = Paths::LoopPrefixes),
    ];
    let stored = include_str!("../../../../certificates/smv-fails-prefixes.cert.json");
    let inductive = serde_json::to_string(&by(Engine::Symbolic, Some(COUNTER), "G F n = 3")).unwrap();
    let too_early = serde_json::from_str(&inductive.replace("\"version\":2", "\"version\":1")).unwrap();
    let mut forgeries = claims(&Certificate::from_json(stored).unwrap(), stutters);
    forgeries.push((ClaimWellFormed, "evidence of a later version", too_early));
    forgeries
}

fn optima() -> Vec<Forgery> {
    // The least `u` is 2.
    let upward: &[Edit<Claim>] = &[
        (ClaimCovered, "a value that does not work", |claim| set(claim, "u", Value::Finite(1))),
        (ClaimCovered, "a value that is not the least", |claim| set(claim, "u", Value::Finite(3))),
        (ClaimCovered, "the same, in order of appearance", |claim| {
            (claim.valuation, claim.order) = (valuation(&[("u", 3)]), None);
        }),
        (ClaimWellFormed, "an order with no optimum", |claim| claim.optimal = false),
        (ClaimWellFormed, "an optimum in no parameter", |claim| {
            (claim.valuation, claim.order) = (valuation(&[("u", 3)]), names(&[]));
        }),
        (ClaimWellFormed, "a front in no parameter", |claim| claim.pareto = Some(vec![valuation(&[])])),
        (ClaimWellFormed, "a parameter twice", |claim| claim.order = names(&["u", "u"])),
        (ClaimWellFormed, "an unknown parameter", |claim| claim.order = names(&["u", "v"])),
        (ValuationWellFormed, "no value", |claim| claim.valuation.0.clear()),
        (ValuationWellFormed, "a value too many", |claim| set(claim, "v", Value::Finite(1))),
        (ValuationWellFormed, "zero", |claim| set(claim, "u", Value::Finite(0))),
        (ValuationWellFormed, "above the limit", |claim| set(claim, "u", Value::Finite(MAX_CONSTANT + 1))),
        (ValuationWellFormed, "upward and unbounded", |claim| set(claim, "u", Value::Unbounded)),
    ];
    // The greatest `l` is 2.
    let downward: &[Edit<Claim>] = &[
        (ClaimCovered, "a value that does not work", |claim| set(claim, "l", Value::Finite(3))),
        (ClaimCovered, "a value that is not the greatest", |claim| set(claim, "l", Value::Finite(1))),
        (ClaimCovered, "no limit", |claim| set(claim, "l", Value::Unbounded)),
        (ClaimWellFormed, "a front of a downward parameter", |claim| {
            claim.pareto = Some(vec![claim.valuation.clone()]);
        }),
    ];
    let unbounded: &[Edit<Claim>] =
        &[(ClaimCovered, "a limit", |claim| set(claim, "l", Value::Finite(MAX_CONSTANT)))];
    // The optimum is (1, 3), and (2, 1) works too.
    let lexicographic: &[Edit<Claim>] = &[
        (ClaimCovered, "the other order", |claim| claim.order = names(&["b", "a"])),
        (ClaimCovered, "a worse last value", |claim| set(claim, "b", Value::Finite(4))),
    ];
    // At `b = 1` the least `a` is 2, which shows nothing about a larger `b`.
    let partial: &[Edit<Claim>] =
        &[(ClaimCovered, "a set parameter as optimised", |claim| claim.order = names(&["a", "b"]))];
    let least_a = solved(TRADE_OFF, Aim::Optimum(vec![]), &[("b", 1)]);
    [
        claims(&best(LATENCY), upward),
        claims(&Certificate::from_json(OPTIMUM_OF_FORMAT_ONE).unwrap(), upward),
        claims(&best("G (grant -> X G{<=l} !grant)"), downward),
        claims(&best("G{<=l} !(req & grant)"), unbounded),
        claims(&best(TRADE_OFF), lexicographic),
        claims(&least_a, partial),
    ]
    .concat()
}

/// The front is (1, 3) and (2, 1).
fn fronts() -> Vec<Forgery> {
    fn front(claim: &mut Claim, points: &[(u32, u32)]) {
        claim.pareto = Some(points.iter().map(|&(a, b)| valuation(&[("a", a), ("b", b)])).collect());
    }
    let edits: &[Edit<Claim>] = &[
        (FrontMinimal, "a last point above another", |claim| front(claim, &[(1, 3), (2, 1), (2, 2)])),
        (FrontMinimal, "a first point above another", |claim| front(claim, &[(2, 2), (1, 3), (2, 1)])),
        (FrontMinimal, "a point twice", |claim| front(claim, &[(1, 3), (2, 1), (1, 3)])),
        (ClaimCovered, "no last point", |claim| front(claim, &[(1, 3)])),
        (ClaimCovered, "no first point", |claim| front(claim, &[(2, 1)])),
        (ClaimCovered, "no point", |claim| front(claim, &[])),
        (ClaimCovered, "a point too low", |claim| front(claim, &[(1, 2), (2, 1)])),
        (ClaimCovered, "a point too high", |claim| front(claim, &[(1, 3), (3, 1)])),
        (ValuationWellFormed, "a point off one axis", |claim| {
            claim.pareto = Some(vec![valuation(&[("a", 1)]), valuation(&[("a", 2), ("b", 1)])]);
        }),
    ];
    claims(&solved(TRADE_OFF, Aim::Pareto, &[]), edits)
}

/// The verdict is `fails`, at `u = 1` only.
fn negatives() -> Vec<Forgery> {
    let edits: &[Edit<Claim>] = &[
        (ClaimCovered, "for every value", |claim| claim.valuation.0.clear()),
        (ClaimCovered, "for an easier value", |claim| set(claim, "u", Value::Finite(2))),
        (ClaimCovered, "the opposite verdict", |claim| claim.verdict = Verdict::Holds),
        (ValuationWellFormed, "set to no number", |claim| set(claim, "u", Value::Unbounded)),
        (ClaimWellFormed, "an optimum", |claim| claim.optimal = true),
        (ClaimWellFormed, "an order", |claim| claim.order = names(&["u"])),
        (ClaimWellFormed, "a front", |claim| claim.pareto = Some(vec![])),
    ];
    claims(&solved(LATENCY, Aim::Any, &[("u", 1)]), edits)
}

/// A parameter that is used both ways has no monotonicity. The formula holds for `k = 2` alone.
fn both_ways() -> Vec<Forgery> {
    let formula = "G (req -> F{<=k} grant) & G (grant -> X G{<=k} !grant)";
    let holds: &[Edit<Claim>] = &[
        (ClaimCovered, "a smaller value", |claim| set(claim, "k", Value::Finite(1))),
        (ClaimCovered, "a larger value", |claim| set(claim, "k", Value::Finite(3))),
        (ClaimWellFormed, "an optimum", |claim| claim.optimal = true),
    ];
    let fails: &[Edit<Certificate>] = &[
        (ValuationWellFormed, "free in the claim", |forged| forged.claim.valuation.0.clear()),
        (ValuationWellFormed, "unbounded in a fact", |forged| {
            forged.evidence.facts[0].valuation.0["k"] = Value::Unbounded;
        }),
    ];
    let at = |k| solved(formula, Aim::Any, &[("k", k)]);
    [claims(&at(2), holds), forge(&at(1), |whole| whole, fails)].concat()
}

fn facts() -> Vec<Forgery> {
    let edits: &[Edit<Certificate>] = &[
        (ClaimCovered, "no facts", |forged| forged.evidence.facts.clear()),
        (ValuationWellFormed, "a fact with no value", |forged| forged.evidence.facts[0].valuation.0.clear()),
        // Neither a lasso nor a proof of emptiness can stand for "some value".
        (ValuationWellFormed, "a fact that leaves a choice open", |forged| {
            let mut fact = forged.evidence.facts[0].clone();
            fact.valuation.0["u"] = Value::Unbounded;
            forged.evidence.facts.push(fact);
        }),
    ];
    let proof = solved(LATENCY, Aim::Any, &[("u", 2)]);
    let lasso = by(Engine::Automata, None, "F{<=u} p");
    [proof, lasso].iter().flat_map(|original| forge(original, |whole| whole, edits)).collect()
}

#[test]
fn a_claim_matches_only_its_own_formula_and_model() {
    let matches = |certificate: &Certificate, expected: Expected| match expected
        .check(certificate, &Budget::unlimited())
    {
        Ok(_) => true,
        Err(Refusal::Broken(ClaimMatches, _)) => false,
        Err(other) => panic!("{other}"),
    };
    let (checked, satisfied) = (best(LATENCY), by(Engine::Automata, None, "p"));
    let about = |texts: &[&str]| {
        let properties = texts.iter().map(|text| parse_property("", text).unwrap()).collect();
        matches(&checked, Expected { properties, ..Expected::default() })
    };
    assert!(about(&["p", "[] (req => (F{<=u} grant)) # the same tree"]));
    assert!(!about(&["G (req -> F{<u} grant)", "G (grant -> F{<=u} req)", "G (req -> F{<=v} grant)"]));

    let model = |format, text: &str| Expected { model: Some((format, text.into())), ..Expected::default() };
    assert!(matches(&checked, model(Format::Json, &SERVER.replace('\n', "\r\n"))));
    assert!(!matches(&checked, model(Format::Json, &SERVER.replace("done", "gone"))));
    assert!(!matches(&checked, model(Format::Smv, SERVER)));
    assert!(!matches(&satisfied, model(Format::Json, SERVER)));
}
