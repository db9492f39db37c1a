//! Leaps that land elsewhere, and stronger formulas that are not.

use super::super::Condition::*;
use super::super::claim;
use super::{COUNTER, Edit, Forgery, SERVER, by, check, forge};
use crate::Engine;
use crate::engine::Stretch;
use crate::engine::bdd::squaring::leaps;
use crate::support::budget::Budget;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::version::Version;
use crate::trusted::certificate::{Certificate, Proof, Repeat, Runs, Verdict};
use crate::trusted::model::{Paths, Step, System};

/// It counts to 40 while it may, and stays there.
const TIMER: &str = "MODULE main IVAR go : boolean; VAR n : 0..40; DEFINE late := n >= 30;
    ASSIGN init(n) := 0; next(n) := go & n < 40 ? n + 1 : n; TRANS n != 50";

pub fn all() -> Vec<Forgery> {
    [leaps(), stronger()].concat()
}

fn runs(certificate: &mut Certificate) -> &mut Runs {
    let Proof::Runs(runs) = &mut certificate.evidence.facts[0].proof else { panic!("there are no runs") };
    runs
}

/// A counterexample that leaps over the first 30 steps.
fn leaping() -> Certificate {
    let mut certificate = by(Engine::Automata, Some(TIMER), "F{<30} late | G !late");
    let budget = &Budget::unlimited();
    let System::Circuit(system) = claim::read(&certificate, budget).unwrap().question.system else {
        panic!()
    };
    let go = Bits::from_iter([0]);
    let start = runs(&mut certificate).start.clone();
    let to = (0..30)
        .fold(start.clone(), |state, _| system.circuit.next_state(&system.circuit.evaluate(&state, &go)));
    let stretch = Stretch { first: Step { state: start, input: go.clone() }, count: 30 };
    let leap = Some(leaps::prove(&system, &stretch, &to, budget).unwrap().into());
    runs(&mut certificate).prefix = vec![Repeat { input: go, to: None, count: 30, leap }];
    runs(&mut certificate).cycle = vec![Repeat { input: Bits::default(), to: None, count: 1, leap: None }];
    Certificate::new(certificate.claim, certificate.evidence.facts, Version::Three)
}

fn leaps() -> Vec<Forgery> {
    let edits: &[Edit<Certificate>] = &[
        (LeapLands, "one step more", |forged| runs(forged).prefix[0].count = 31),
        (LeapLands, "one step less", |forged| runs(forged).prefix[0].count = 29),
        (LeapLands, "another input", |forged| runs(forged).prefix[0].input = Bits::default()),
        (LeapLands, "another landing", |forged| runs(forged).prefix[0].leap.as_mut().unwrap().to.insert(0)),
        (LeapLands, "no proof", |forged| {
            runs(forged).prefix[0].leap.as_mut().unwrap().proof = Default::default()
        }),
        (LeapLands, "a letter that changes on the way", |forged| rewrite(forged, "n >= 30", "n >= 28")),
        (LeapLands, "a step on the way that is forbidden", |forged| rewrite(forged, "n != 50", "n != 18")),
        (ClaimWellFormed, "a leap in version 2", |forged| *forged = in_version_two(forged)),
    ];
    let mut of_a_graph = by(Engine::Automata, Some(SERVER), "G !grant");
    let leap = runs(&mut leaping()).prefix[0].leap.clone();
    runs(&mut of_a_graph).cycle[0].leap = leap;
    let of_a_graph = Certificate::new(of_a_graph.claim, of_a_graph.evidence.facts, Version::Three);
    [forge(&leaping(), |it| it, edits), vec![(LeapLands, "a leap in a graph", of_a_graph)]].concat()
}

fn rewrite(certificate: &mut Certificate, old: &str, new: &str) {
    let source = &mut certificate.claim.model.as_mut().unwrap().source;
    assert!(source.contains(old));
    *source = source.replace(old, new);
}

fn in_version_two(certificate: &Certificate) -> Certificate {
    let mut older = Certificate::new(certificate.claim.clone(), Vec::new(), Version::Two);
    older.evidence = certificate.evidence.clone();
    older
}

/// The certificate for `stronger`, made to claim `weaker`.
fn claiming(model: &str, stronger: &str, weaker: &str) -> Certificate {
    let honest = by(Engine::Symbolic, Some(model), stronger);
    let mut certificate = Certificate::new(honest.claim, honest.evidence.facts, Version::Three);
    certificate.evidence.stronger = Some(stronger.into());
    certificate.claim.formula = weaker.into();
    certificate
}

fn stronger() -> Vec<Forgery> {
    let original = claiming(COUNTER, "G go -> X G (n < 4 & n >= 0 & go)", "G go -> X G n >= 0");
    let edits: &[Edit<Certificate>] = &[
        (FormulaImplied, "no conjunct", |forged| forged.claim.formula = "G go -> X G n < 3".into()),
        (FormulaImplied, "another premise", |forged| forged.claim.formula = "go -> X G go".into()),
        (FormulaImplied, "no premise", |forged| forged.claim.formula = "X G go".into()),
        (FormulaImplied, "another delay", |forged| forged.claim.formula = "G go -> X[0] G go".into()),
        (FormulaImplied, "a name in quotes", |forged| forged.claim.formula = r#"G go -> X G "n < 4""#.into()),
        (FormulaImplied, "a verdict against it", |forged| forged.claim.verdict = Verdict::Fails),
        (ClaimWellFormed, "in version 2", |forged| *forged = in_version_two(forged)),
    ];
    let mut on_finite_paths = claiming(COUNTER, "G (n < 4 & (go | !go))", "G n < 4");
    on_finite_paths.claim.model.as_mut().unwrap().paths = Paths::Prefixes;
    let others = [
        ("a disjunct", claiming(COUNTER, "G (n < 4 | go)", "G go")),
        ("a conjunct under a negation", claiming(COUNTER, "G !(n > 3 & go)", "G !go")),
        ("a conjunct of a premise", claiming(COUNTER, "n > 3 & go -> false", "go -> false")),
        ("always for sometime", claiming(COUNTER, "F (n = 0 & n < 1)", "G n = 0")),
        ("a bound that is dropped", claiming(COUNTER, "G{<=0} (n = 0 & n < 1)", "G n = 0")),
        ("a parameter", claiming(COUNTER, "F{<=u} n = 0 & G n < 4", "G n < 4")),
        ("a graph", claiming(SERVER, "G (!(req & grant) & (req | !req))", "G !(req & grant)")),
        ("finite paths of SMV", on_finite_paths),
    ];
    [forge(&original, |it| it, edits), others.map(|(how, forged)| (FormulaImplied, how, forged)).to_vec()]
        .concat()
}

/// Their proofs name gates by number, so they guard the format as the stored certificates do.
#[test]
fn a_stored_leap_and_a_stored_stronger_formula_stay_valid() {
    let stored = [include_str!("shortcuts/leap.json"), include_str!("shortcuts/stronger.json")];
    let schema = serde_json::from_str(include_str!("../../../../certificates/v3/schema.json")).unwrap();
    let schema = jsonschema::validator_for(&schema).unwrap();
    for (text, claim) in stored.into_iter().zip(["violates F{<30} late | G !late", "satisfies G (n >= 0)"]) {
        assert!(schema.is_valid(&serde_json::from_str(text).unwrap()));
        let words = check(&Certificate::from_json(text).unwrap()).unwrap();
        assert!(words.contains(claim), "{words}");
    }
}
