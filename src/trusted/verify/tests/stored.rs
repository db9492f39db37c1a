//! The stored certificates: what they cover, what they say, and how a limit ends their check.

use std::fs;

use itertools::Itertools;

use super::super::{Refusal, claim, verify, verify_within};
use crate::support::budget::Budget;
use crate::trusted::certificate::{Argument, Certificate, Emptiness, Proof};
use crate::trusted::lower::Term;

/// Those of release 1.
pub fn certificates() -> Vec<(String, Certificate)> {
    read_all("certificates", ".cert.json")
}

/// One of version 1.
pub fn first(name: &str) -> Certificate {
    read(&format!("certificates/{name}.cert.json"))
}

/// One of version 2.
pub fn latest(name: &str) -> Certificate {
    read(&format!("certificates/v2/{name}.cert.json"))
}

pub fn read(path: &str) -> Certificate {
    let text = fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    Certificate::from_json(&text).unwrap()
}

/// The certificates in a folder of the project, each with its name, in order of name.
pub fn read_all(folder: &str, suffix: &str) -> Vec<(String, Certificate)> {
    let folder = fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let read = |entry: fs::DirEntry| {
        let name = entry.file_name().to_str()?.strip_suffix(suffix)?.to_owned();
        Some((name, Certificate::from_json(&fs::read_to_string(entry.path()).unwrap()).unwrap()))
    };
    folder.map(Result::unwrap).filter_map(read).sorted_by(|a, b| a.0.cmp(&b.0)).collect()
}

#[test]
fn their_claims_in_words() {
    let line = |(name, certificate)| format!("{name}\n  {}", verify(&certificate).unwrap());
    insta::assert_snapshot!(certificates().into_iter().map(line).join("\n"));
}

/// They guard the numbering of the testers, and of the bits of values.
#[test]
fn those_of_version_two_are_valid_and_need_no_note() {
    for (name, certificate) in read_all("certificates/v2", ".cert.json") {
        assert!(!verify(&certificate).expect(&name).contains("note:"), "{name}");
    }
}

/// A stored proof guards the numbering only of the terms that it has.
#[test]
fn rankings_and_invariants_each_have_every_kind_of_term() {
    let (budget, mut ranked, mut inductive) = (Budget::unlimited(), Vec::new(), Vec::new());
    for (_, certificate) in certificates() {
        let question = claim::read(&certificate, &budget).unwrap().question;
        for fact in &certificate.evidence.facts {
            let Proof::NoWitness(Emptiness { argument, .. }) = &fact.proof else { continue };
            let valuation = fact.valuation.iter().map(|(_, value)| value).collect_vec();
            let core = question.core(&valuation, &budget).unwrap();
            let kinds = if let Argument::Ranking(_) = argument { &mut ranked } else { &mut inductive };
            kinds.extend(core.used().into_iter().map(|term| kind(core[term])));
        }
    }
    for kinds in [ranked, inductive] {
        assert_eq!((0..KINDS).filter(|kind| !kinds.contains(kind)).collect_vec(), [0; 0]);
    }
}

const KINDS: usize = 21;

fn kind(term: Term) -> usize {
    use Term::*;
    match term {
        False => 0,
        Prop(..) => 1,
        And(..) => 2,
        Next(..) => 3,
        Within(..) => 4,
        Until(..) => 5,
        Previous(..) => 6,
        Since(..) => 7,
        Ahead(..) => 8,
        SoFar(..) => 9,
        Throughout(..) => 10,
        First(..) => 11,
        Last(..) => 12,
        AtMostOnce(..) => 13,
        Short(..) => 14,
        Both(..) => 15,
        Differ(..) => 16,
        Prefix(..) => 17,
        Suffix(..) => 18,
        Extended(..) => 19,
        Preceded(..) => KINDS - 1,
        Begins(..) | Ends(..) | Accepted(..) => unreachable!("format 1 has no counters and no sequences"),
    }
}

#[test]
fn a_limit_at_any_point_is_no_verdict() {
    for (name, certificate) in certificates() {
        let mut fuels = std::iter::successors(Some(0), |fuel| Some(1 + 3 * fuel));
        let enough =
            fuels.find(|&fuel| match verify_within(&certificate, &Budget::unlimited().with_fuel(fuel)) {
                Ok(_) => true,
                Err(Refusal::Limit(_)) => false,
                Err(refusal) => panic!("{name}, with fuel {fuel}: {refusal}"),
            });
        assert!(enough > Some(0), "{name} is checked without a look at the limits");
    }
}
