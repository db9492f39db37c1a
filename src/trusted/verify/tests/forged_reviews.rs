//! Reviews whose findings say more than their parts show, and the questions behind a finding.

use itertools::Itertools;

use super::super::Condition::*;
use super::{Edit, Forgery, by, check, forge, honest, options, stored, valuation};
use crate::trusted::base::version::Version;
use crate::trusted::certificate::Certificate;
use crate::trusted::certificate::review::{Against, Contradiction, Requirement, ReviewClaim, conjunction};
use crate::trusted::certificate::trigger::{outer_trigger_occurs, trigger};
use crate::trusted::formula::{Formula, Value, parse_property};
use crate::{Aim, Engine};

/// The second prevents the trigger of the first, and implies the third.
const REQUIREMENTS: &str = "soon: G (a -> X b)\nnever: G !b\nlater: X !b";
/// The first prevents the trigger of the second if `u` is at most 2.
const DEADLINE: &str = "G (a -> F{<=u} b)\nG (a -> G{<=2} !b)";

pub fn all() -> Vec<Forgery> {
    [claims(), parts(), values(), scopes(), clashes()].concat()
}

fn reviewed(requirements: &str, set: &[(&str, u32)]) -> Certificate {
    crate::review(requirements, &options(Engine::Automata, Aim::Any, set)).unwrap().certificate.unwrap()
}

fn review(certificate: &mut Certificate) -> &mut ReviewClaim {
    certificate.claim.review.as_mut().unwrap()
}

fn parse(text: &str) -> Formula {
    parse_property("test", text).unwrap().formula
}

fn claims() -> Vec<Forgery> {
    let edits: &[Edit<ReviewClaim>] = &[
        (ClaimWellFormed, "an unreadable requirement", |review| review.requirements[0].formula += " &"),
        (ClaimWellFormed, "a requirement too many", |review| {
            review.requirements.push(Requirement { name: "more".into(), formula: "false".into() });
        }),
        (ClaimWellFormed, "no such member", |review| review.findings[0].members.push(3)),
        (ClaimWellFormed, "no such trigger", |review| review.findings[0].against = Against::Trigger(3)),
        (ClaimWellFormed, "a requirement with no trigger", |review| {
            review.findings[0].against = Against::Trigger(1);
        }),
        (ClaimWellFormed, "no such requirement", |review| review.findings[0].against = Against::Violation(3)),
        (ClaimWellFormed, "a requirement that implies itself", |review| {
            review.findings[0].against = Against::Violation(review.findings[0].members[0]);
        }),
        (ValuationWellFormed, "a value for no parameter", |review| review.valuation = valuation(&[("u", 1)])),
        (FindingProved, "parts with no finding", |review| _ = review.findings.pop()),
        (FindingProved, "a member too few", |review| _ = review.findings[0].members.pop()),
        (FindingProved, "a conflict for a trigger", |review| review.findings[0].against = Against::Nothing),
        (FindingProved, "a finding with no part", |review| {
            review.findings.push(Contradiction {
                members: [0].into(),
                against: Against::Nothing,
                minimal: false,
            });
        }),
    ];
    forge(&reviewed(REQUIREMENTS, &[]), review, edits)
}

/// A review with one finding, which is not said to be minimal: that all its requirements conflict.
fn conflict(mut whole: Certificate, requirements: &[&str], part: Certificate) -> Certificate {
    let requirement = |text: &&str| Requirement { name: text.to_string(), formula: text.to_string() };
    let members = (0..requirements.len()).collect();
    whole.claim.review = Some(ReviewClaim {
        requirements: requirements.iter().map(requirement).collect(),
        valuation: valuation(&[]),
        findings: vec![Contradiction { members, against: Against::Nothing, minimal: false }],
    });
    whole.evidence.parts = vec![part];
    whole
}

fn parts() -> Vec<Forgery> {
    let edits: &[Edit<Certificate>] = &[
        (ClaimWellFormed, "parts with no review", |forged| forged.claim.review = None),
        (FindingProved, "no last part", |forged| _ = forged.evidence.parts.pop()),
        (FindingProved, "the traces of two members swapped", |forged| forged.evidence.parts.swap(1, 2)),
        (ClaimCovered, "a part with no proof", |forged| forged.evidence.parts[0].evidence.facts.clear()),
        (ClaimCovered, "a part with no trace", |forged| forged.evidence.parts[1].evidence.facts.clear()),
    ];
    let satisfied = by(Engine::Automata, None, "p & q");
    let refuted = crate::implies("p", "q", &options(Engine::Automata, Aim::Any, &[])).unwrap();
    let refuted = refuted.certificate.unwrap();

    let requirements = ["G F{<=u} p", "F G !p"];
    let today = by(Engine::Automata, None, &requirements.join(" & "));
    let old = stored::first("unsat-ranking");
    check(&conflict(today.clone(), &requirements, today.clone())).unwrap();
    let mut forgeries = forge(&reviewed(REQUIREMENTS, &[]), |whole| whole, edits);
    forgeries.extend([
        (FindingProved, "the opposite answer", conflict(satisfied.clone(), &["p", "q"], satisfied)),
        (ClaimWellFormed, "a review of another task", conflict(refuted.clone(), &["p -> q"], refuted)),
        (FindingProved, "a part of version 1", conflict(today.clone(), &requirements, old.clone())),
        (ClaimWellFormed, "a review of version 1", conflict(old, &requirements, today)),
    ]);
    forgeries
}

fn values() -> Vec<Forgery> {
    let edits: &[Edit<ReviewClaim>] = &[
        (FindingProved, "a finding at another value", |review| review.valuation = valuation(&[("u", 3)])),
        (FindingProved, "a finding at every value", |review| review.valuation = valuation(&[])),
        (ValuationWellFormed, "a finding at no number", |review| review.valuation.0["u"] = Value::Unbounded),
    ];
    let at_one = honest(None, "F{<=u} p & G{<=1} !p", &options(Engine::Automata, Aim::Any, &[("u", 1)]));
    let everywhere = conflict(at_one.clone(), &["F{<=u} p", "G{<=1} !p"], at_one);
    let mut forgeries = forge(&reviewed(DEADLINE, &[("u", 2)]), review, edits);
    forgeries.push((FindingProved, "a conflict at every value", everywhere));
    forgeries
}

fn in_version(certificate: &Certificate, version: Version) -> Certificate {
    let mut copy = Certificate::new(certificate.claim.clone(), Vec::new(), version);
    copy.evidence = certificate.evidence.clone();
    copy
}

/// The scope can be entered, but the trigger within it cannot occur.
const SCOPED: &str = "G (m -> G (a -> b))\nG !b";

fn scopes() -> Vec<Forgery> {
    let inner = reviewed(SCOPED, &[]);
    vec![(FindingProved, "an inner trigger for the outer one of version 2", in_version(&inner, Version::Two))]
}

/// A review of these `requirements`, which says that the first two clash. Each part is honest about its formula.
fn clash(requirements: &[&str], members: &[usize]) -> Certificate {
    let mut whole = in_version(&reviewed(&requirements.join("\n"), &[]), Version::Three);
    let against = Against::Clash(0, 1);
    let finding = Contradiction { members: members.iter().copied().collect(), against, minimal: false };
    let formulas = requirements.iter().copied().map(parse).collect_vec();
    let questions =
        finding.premises(formulas.len()).map(|it| it.against.formula(&it.members, &formulas, Version::Three));
    whole.evidence.parts = questions.map(|it| by(Engine::Automata, None, &it.unwrap().to_string())).collect();
    review(&mut whole).findings = vec![finding];
    whole
}

fn clashes() -> Vec<Forgery> {
    let [up, down] = ["G (a -> x & y)", "G (b -> !x & z)"];
    let honest = clash(&[up, down, "G F c"], &[0, 1]);
    check(&honest).unwrap();
    let edits: &[Edit<ReviewClaim>] = &[
        (ClaimWellFormed, "a clash with no requirement", |review| {
            review.findings[0].against = Against::Clash(0, 3)
        }),
        (ClaimWellFormed, "a clash with no trigger", |review| {
            review.findings[0].against = Against::Clash(2, 1)
        }),
        (FindingProved, "a clash with itself", |review| review.findings[0].against = Against::Clash(0, 0)),
        (FindingProved, "a clash of one member", |review| _ = review.findings[0].members.pop()),
        (FindingProved, "a clash said to be minimal", |review| review.findings[0].minimal = true),
    ];
    let mut only_apart = honest.clone();
    only_apart.evidence.parts.truncate(1);
    let mut forgeries = forge(&honest, review, edits);
    forgeries.extend([
        (ClaimWellFormed, "a clash in version 2", in_version(&honest, Version::Two)),
        (FindingProved, "a clash with no traces", only_apart),
        (FindingProved, "triggers that can coincide", clash(&[up, "G (b -> z)"], &[0, 1])),
        (FindingProved, "a first trigger that cannot occur", clash(&[up, down, "G !y"], &[0, 1])),
        (FindingProved, "a second trigger that cannot occur", clash(&[up, down, "G !z"], &[0, 1])),
        (FindingProved, "a clash that outlasts the first", clash(&[up, down, "G (!a | x)"], &[0, 1])),
        (FindingProved, "a clash that outlasts the second", clash(&[up, down, "G (!b | !x)"], &[0, 1])),
    ]);
    forgeries
}

#[test]
fn a_review_has_version_2_unless_a_finding_means_something_else_there() {
    let versions =
        [REQUIREMENTS, SCOPED, "G (a -> x)\nG (b -> !x)"].map(|it| reviewed(it, &[]).format_version());
    assert_eq!(versions, [2, 3, 3]);
}

#[test]
fn each_finding_is_said_in_words() {
    let findings = |certificate: &Certificate| {
        check(certificate).unwrap().lines().skip(1).filter(|line| !line.starts_with("where")).join("\n")
    };
    let mut certificate = reviewed(REQUIREMENTS, &[]);
    assert_eq!(
        findings(&certificate),
        "the requirements {\"soon\", \"never\"} prevent the trigger of \"soon\"; none of them can be left out\n\
         the requirements {\"never\"} imply \"later\"; none of them can be left out"
    );
    review(&mut certificate).findings.truncate(1);
    review(&mut certificate).findings[0].minimal = false;
    certificate.evidence.parts.truncate(1);
    assert_eq!(findings(&certificate), r#"the requirements {"soon", "never"} prevent the trigger of "soon""#);
    assert_eq!(
        findings(&reviewed("F{<=u} p\nq\nG{<=1} !p", &[("u", 1)])),
        r#"the requirements {"1", "3"} conflict, with u = 1; none of them can be left out"#
    );
    assert_eq!(
        findings(&reviewed("up: G (a -> x)\ndown: G (b -> y)\nG !(x & y)", &[])),
        r#""up" and "down" clash: the requirements {"up", "down", "3"} keep their triggers apart; none of them can be left out"#
    );
    // The trace that is left without the second has some value for `u`.
    assert_eq!(
        findings(&reviewed("F{<=u} p\nG !p", &[])),
        r#"the requirements {"1", "2"} conflict; none of them can be left out"#
    );
}

#[test]
fn a_minimal_finding_asks_for_a_trace_without_each_member() {
    let questions = |minimal| {
        Contradiction { members: [4, 2, 7].into(), against: Against::Nothing, minimal }
            .premises(8)
            .map(|premise| (premise.members, premise.has_trace))
            .collect_vec()
    };
    assert_eq!(questions(false), [(vec![4, 2, 7], false)]);
    assert_eq!(
        questions(true),
        [(vec![4, 2, 7], false), (vec![2, 7], true), (vec![4, 7], true), (vec![4, 2], true)]
    );
}

#[test]
fn a_question_is_the_conjunction_of_its_members_and_what_they_are_held_against() {
    let requirements = ["p", "G (a -> b)", "q", "G (c -> d)"].map(parse);
    let questions = [
        (Against::Nothing, &[2, 0][..], "q & p"),
        (Against::Trigger(1), &[0, 2], "p & q & F a"),
        (Against::Violation(2), &[0], "p & !q"),
        (Against::Clash(1, 3), &[0], "p & F (a & c)"),
    ];
    for (against, members, formula) in questions {
        assert_eq!(against.formula(members, &requirements, Version::Three), Some(parse(formula)));
    }
    assert_eq!(conjunction(&[]), parse("true"));
}

#[test]
fn a_trigger_has_the_conditions_of_all_its_scopes() {
    let triggers = [
        ("G (a -> X b)", Some("a")),
        ("G (m -> (a -> b))", Some("m & a")),
        ("G (m -> G (a -> b))", Some("O m & a")),
        ("G G (a -> b)", Some("a")),
        ("G (m -> e R (a -> b))", Some("(Y !e S m) & a")),
        ("m -> G (a -> b)", Some("O (Z false & m) & a")),
        ("G (a -> b) & (c -> d)", Some("a | Z false & c")),
        ("G (a -> b) & G (c -> b)", Some("a | c")),
        ("G (m -> (a -> b) & (c -> d))", Some("m & a | m & c")),
        ("G (m -> (a -> b) & c)", Some("m")),
        ("G (m -> c & (a -> b))", Some("m")),
        ("G (m -> X (a -> b))", Some("m")),
        ("let r = G (a -> b)\nr & r & r", Some("a")),
        ("a -> G b", None),
        ("G (a | b)", None),
        ("G{<=3} (a -> b)", None),
        ("H (a -> b)", None),
        ("F (a -> b)", None),
        ("c U (a -> b)", None),
        ("G (a -> b) & c", None),
        ("G (a -> b) | G (c -> d)", None),
    ];
    for (requirement, expected) in triggers {
        assert_eq!(trigger(&parse(requirement)), expected.map(parse), "{requirement}");
    }
}

#[test]
fn in_version_2_only_implications_under_an_unbounded_always_have_a_trigger() {
    let triggers = [
        ("G (a -> X b)", Some("F a")),
        ("G (a -> b) & (c -> d) & G (e & f -> g)", Some("F a | c | F (e & f)")),
        ("let r = G (a -> b)\nr & r & r", Some("F a | F a | F a")),
        ("a -> b", None),
        ("G (a | b)", None),
        ("G{<=3} (a -> b)", None),
        ("F (a -> b)", None),
        ("G (a -> b) & c", None),
        ("G (a -> b) | G (c -> d)", None),
    ];
    for (requirement, trigger) in triggers {
        assert_eq!(outer_trigger_occurs(&parse(requirement)), trigger.map(parse), "{requirement}");
    }
}

#[test]
fn a_long_conjunction_keeps_each_of_its_triggers() {
    let requirement = (0..40).map(|index| format!("G (a{index} -> b)")).join(" & ");
    let trigger = (0..40).map(|index| format!("F a{index}")).join(" | ");
    assert_eq!(outer_trigger_occurs(&parse(&requirement)), Some(parse(&trigger)));
}
