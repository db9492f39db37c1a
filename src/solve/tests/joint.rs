//! Invariants that are proved together. The search for each alone is kept from answering.

use itertools::{Either, Itertools};

use super::certified;
use crate::solve::inspect::{About, Joint};
use crate::trusted::base::version::Version;
use crate::trusted::certificate::{Certificate, Claim, Source, Task, Valuation};
use crate::trusted::formula::{Property, parse_property};
use crate::trusted::model::Paths;
use crate::{Engine, Model, Options, Verdict};

/// The pointers of a queue, with their difference and two flags that follow it late.
const QUEUE: &str = "MODULE main IVAR push : boolean; pop : boolean; rst : boolean;
    VAR wr : unsigned word[12]; rd : unsigned word[12]; fill : unsigned word[12];
        empty : boolean; seen : boolean; again : boolean; twin : boolean; spare : boolean;
    DEFINE put := word1(push); out := word1(pop & !empty); after := fill + extend(put, 11) - extend(out, 11);
        counted := fill = wr - rd; flagged := empty <-> fill = 0ud12_0; level := empty <-> wr = rd;
    ASSIGN init(wr) := 0ud12_0; init(rd) := 0ud12_0; init(fill) := 0ud12_0; init(empty) := TRUE;
        init(seen) := FALSE; init(again) := FALSE; init(twin) := FALSE; init(spare) := FALSE;
        next(wr) := wr + extend(put, 11); next(rd) := rd + extend(out, 11);
        next(fill) := after; next(empty) := after = 0ud12_0;
        next(seen) := !counted; next(again) := seen | spare;
        next(twin) := twin & push; next(spare) := (spare | twin & pop | !flagged) & !rst;";

/// For each invariant, with how many it was proved, if it was. The checker must accept each proof.
fn proved_with(frame: &str, invariants: &[&str]) -> Vec<Option<usize>> {
    let model = Model::parse(QUEUE).unwrap();
    let properties =
        invariants.iter().map(|it| parse_property("", &frame.replace('_', it)).unwrap()).collect_vec();
    let (joint, _) = Joint::groups(&model, properties.iter().map(|it| (it, false))).remove(0);
    let options = &Options { jobs: 1.try_into().ok(), ..certified(Engine::Auto) };
    let about = About { model: &model, latches: 41, paths: Paths::Infinite, options };
    let budget = options.budget();
    let prove = |(member, property): (usize, &Property)| {
        assert_eq!(joint.member(&property.formula), Some(member));
        let Either::Left(proved) = joint.beside(member, &about, &budget, |_| Ok(())).unwrap() else {
            return None;
        };
        let source =
            Source { format: model.format, source: QUEUE.into(), paths: Paths::Infinite, synthesis: None };
        let claim = Claim {
            task: Task::Check,
            formula: property.text.clone(),
            second: None,
            model: Some(source),
            verdict: Verdict::Holds,
            valuation: Valuation::default(),
            optimal: false,
            order: None,
            pareto: None,
            review: None,
        };
        let mut certificate = Certificate::new(claim, proved.facts.clone(), Version::Three);
        certificate.evidence.stronger = Some(proved.formula.clone());
        crate::verify(&certificate).unwrap();
        let body = proved.formula.rsplit("G (").next().unwrap();
        Some(1 + body.matches('&').count())
    };
    properties.iter().enumerate().map(prove).collect()
}

#[test]
fn invariants_that_need_each_other_share_one_proof() {
    for frame in ["G _", "(rst & X G !rst) -> X G _", "G (push -> X !push) -> G _"] {
        assert_eq!(proved_with(frame, &["level", "counted", "!seen"]), [Some(3); 3], "{frame}");
    }
}

#[test]
fn a_false_invariant_is_left_out_and_the_others_are_proved() {
    assert_eq!(proved_with("G _", &["counted", "empty", "level"]), [Some(2), None, Some(2)]);
}

#[test]
fn an_invariant_that_is_not_inductive_has_the_others_as_lemmas() {
    // `twin` can stay true for any number of steps from a state that is never reached.
    assert_eq!(proved_with("G _", &["counted", "flagged", "!again"]), [Some(2), Some(2), Some(3)]);
}
