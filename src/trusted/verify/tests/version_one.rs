//! Certificates that release 1 wrote in the corners where its reading is not today's. They are in
//! `tests/format1`, and the first word of each name says what must come of it.

use super::super::{Condition, claim, facts};
use super::{Forgery, check, stored};
use crate::support::budget::Budget;
use crate::trusted::certificate::Certificate;

fn named(prefix: &str) -> Vec<(String, Certificate)> {
    let mut certificates = stored::read_all("tests/format1", ".json");
    certificates.retain(|(name, _)| name.starts_with(prefix));
    assert!(certificates.len() >= 3);
    certificates
}

/// Release 1 accepted these.
pub fn false_claims() -> Vec<Forgery> {
    let forgery = |(_, certificate)| (Condition::ProofCarriesOver, "a false claim of release 1", certificate);
    named("false-").into_iter().map(forgery).collect()
}

#[test]
fn a_true_claim_stands_though_its_proof_is_about_another_system() {
    for (name, certificate) in named("carried-") {
        let budget = Budget::unlimited();
        let question = claim::read(&certificate, &budget).unwrap().question;
        assert!(
            facts::check(&question, &[], &certificate.evidence.facts[0].proof, &budget).is_err(),
            "{name}"
        );
        assert!(!check(&certificate).expect(&name).contains("note:"), "{name}");
    }
}

#[test]
fn a_claim_keeps_the_meaning_that_it_had_and_says_so() {
    for (name, certificate) in named("noted-") {
        assert!(check(&certificate).expect(&name).contains("\nnote: version 1 "), "{name}");
        let text = serde_json::to_string(&certificate).unwrap().replace("\"version\":1", "\"version\":2");
        assert!(check(&Certificate::from_json(&text).unwrap()).is_err(), "{name} is valid as version 2");
    }
}
