//! Every word that the checker prints of a claim is true, and no text of a certificate adds a line.

use itertools::Itertools;

use super::super::tie::Expected;
use super::super::{Condition, Refusal};
use super::{by, check, options, stored};
use crate::support::budget::Budget;
use crate::trusted::certificate::Resets;
use crate::trusted::certificate::{Assumptions, Certificate};
use crate::{Aim, Engine, Input};

const WORDS: &str = "MODULE main VAR w : unsigned word[2]; ASSIGN w := 0ud2_3;";

fn reviewed(requirements: &str) -> Certificate {
    crate::review(requirements, &options(Engine::Automata, Aim::Any, &[])).unwrap().certificate.unwrap()
}

fn notes(certificate: &Certificate) -> Vec<String> {
    check(certificate).unwrap().lines().filter(|line| line.starts_with("note:")).map_into().collect()
}

#[test]
fn a_name_cannot_add_a_line() {
    for line_break in ["\n", "\r", "\u{85}", "\u{2028}"] {
        let name = format!("\"a{line_break}b\"");
        let mut certificate = by(Engine::Automata, None, &format!("var {name} : 0..3; {name} = 1"));
        assert!(!check(&certificate).unwrap().contains(line_break));
        certificate.claim.formula = format!("var {name} : 0..3; {name}");
        assert!(!check(&certificate).unwrap_err().to_string().contains(line_break));
    }
    assert!(!Certificate::from_json(r#"{"a\nb": 1}"#).unwrap_err().to_string().contains('\n'));
}

#[test]
fn a_review_says_what_its_names_stand_for() {
    let mut certificate = reviewed("on: G p\nfree: F q\noff: F !p");
    let lines = |certificate: &Certificate| check(certificate).unwrap().lines().skip(1).join("\n");
    assert_eq!(
        lines(&certificate),
        "the requirements {\"on\", \"off\"} conflict; none of them can be left out\n\
         where \"on\" is G p\nwhere \"off\" is F !p"
    );
    certificate.claim.review.as_mut().unwrap().requirements[1].name = "off".into();
    assert!(lines(&certificate).contains("{\"on\", \"off\" (number 3)}"));
}

#[test]
fn a_review_is_tied_by_its_names_and_has_no_assumptions() {
    let certificate = reviewed("on: G p\nF !p");
    let matches = |text: &str, assume: &[String], reset| {
        let crate::trusted::certificate::Given { properties, assumptions, .. } = Assumptions::read(
            &[Input::text("", text)],
            assume,
            &Resets { inputs: Vec::from_iter(reset), cycles: None },
            None,
            |_| None,
            &mut |_, _, _| Ok(None),
        )
        .unwrap();
        Expected { properties, assumptions, ..Expected::default() }
            .check(&certificate, &Budget::unlimited())
            .is_ok()
    };
    assert!(matches("on: G p\nF !p", &[], None));
    assert!(!matches("G p\non: F !p", &[], None));
    assert!(!matches("on: G p\nF !p", &["G q".into()], None));
    assert!(!matches("on: G p\nF !p", &[], Some("rst")));
}

#[test]
fn the_parts_of_a_review_read_each_name_as_the_whole_does() {
    let findings = |text: &str| check(&reviewed(text)).unwrap();
    assert!(!findings("a: G x = y\nb: G x = z\nc: G (y > 0 & z > 0)").contains("the requirements"));
    assert!(findings("a: F (lamp != 0 & lamp != 1)\nb: F lamp").contains("{\"a\"} conflict"));

    // The whole takes the first declaration of a name. A later requirement must not have another.
    let mut certificate = reviewed("var n : 0..3\na: G n >= 0\nb: F n > 5");
    certificate.claim.review.as_mut().unwrap().requirements[1].formula = "var n : 0..1; F n > 5".into();
    certificate.evidence.parts[0] = by(Engine::Automata, None, "var n : 0..1; F n > 5");
    assert!(matches!(check(&certificate), Err(Refusal::Broken(Condition::ClaimWellFormed, _))));
}

#[test]
fn a_trace_on_unrelated_comparisons_has_a_note_for_each() {
    let count = |formula| notes(&by(Engine::Automata, None, formula)).len();
    assert_eq!(count("G (x * y < 0 & x * x < 0)"), 2);
    assert_eq!(count("G x * y < 0 & F !(x * y < 0)"), 0);
    assert_eq!(count("var x : 0..3; var y : 0..3; G x * y < 2"), 0);
    // That the conflict is minimal rests on traces.
    assert_eq!(notes(&reviewed("G x * x < 0\nF !(x * x < 0)")).len(), 1);
}

#[test]
fn a_claim_keeps_the_meaning_of_its_version() {
    let in_version = |certificate: &Certificate, version: u64| {
        let mut json = serde_json::json!(certificate);
        json["version"] = version.into();
        serde_json::from_value::<Certificate>(json).unwrap()
    };
    assert_eq!(by(Engine::Automata, None, "G n < 3").format_version(), 2);
    for (model, formula) in [(None, "a < b & b < a"), (None, "F rose(p)"), (Some(WORDS), "G w + w > 3")] {
        let certificate = by(Engine::Automata, model, formula);
        assert_eq!(certificate.format_version(), 3, "{formula}");
        assert!(check(&in_version(&certificate, 2)).is_err(), "{formula}");
    }
    // Quoted text has the meaning that all text had in version 2.
    let mut wrapping = by(Engine::Automata, Some(WORDS), "G \"w + w < w\"");
    wrapping.claim.formula = "G w + w < w".into();
    assert!(matches!(&notes(&wrapping)[..], [note] if note.contains("words wrap")));
    assert!(check(&in_version(&wrapping, 3)).is_err());
}

#[test]
fn names_that_are_taken_for_constants_are_noted_where_no_trace_is_claimed() {
    assert!(
        matches!(&notes(&by(Engine::Automata, None, "x = y & x = z"))[..], [note] if note.ends_with("`y`, `z`"))
    );
    assert!(notes(&by(Engine::Automata, None, "x = y")).is_empty());
}

#[test]
fn a_finite_path_has_no_next_position_to_foretell() {
    let mut certificate = by(Engine::Automata, Some("aag 1 1 0 0 0\n2\ni0 p"), "G next(p)");
    certificate.claim.model.as_mut().unwrap().paths = crate::Paths::Prefixes;
    assert!(matches!(check(&certificate), Err(Refusal::Broken(Condition::ClaimWellFormed, _))));
}

#[test]
fn one_note_hides_no_other() {
    let mut certificate = stored::first("sat-lasso");
    certificate.claim.formula = format!("({}) | n < 3 ##1 q", certificate.claim.formula);
    let notes = notes(&certificate);
    assert!(
        matches!(&notes[..], [comment, comparison] if comment.contains("##") && comparison.contains("n < 3"))
    );
}
