//! A claim matches only what the user says it is about: formulas, assumptions, a model, its own properties.

use super::super::tie::Expected;
use super::super::{Condition, Refusal};
use super::{COUNTER, SERVER, by, honest, options, stored};
use crate::support::budget::Budget;
use crate::trusted::certificate::Resets;
use crate::trusted::certificate::{Assumptions, Certificate};
use crate::trusted::formula::parse_property;
use crate::trusted::model::Paths;
use crate::trusted::model::synthesis::{Fingerprint, Synthesis};
use crate::{Aim, Engine, Options};

const NOT_ITS_OWN: &str = "the formula is none of the model's own properties; `-f` ties it";

/// The remark, which may be empty, if the claim matches.
fn tie(certificate: &Certificate, expected: &Expected) -> Option<String> {
    match expected.check(certificate, &Budget::unlimited()) {
        Ok(remark) => Some(remark.unwrap_or_default()),
        Err(Refusal::Broken(Condition::ClaimMatches, _)) => None,
        Err(other) => panic!("{other}"),
    }
}

fn formulas(texts: &[&str]) -> Expected {
    let properties = texts.iter().map(|text| parse_property("test", text).unwrap()).collect();
    Expected { properties, ..Expected::default() }
}

fn model_of(certificate: &Certificate) -> Expected {
    let model = certificate.claim.model.as_ref().map(|model| (model.format, model.source.clone()));
    Expected { model, ..Expected::default() }
}

fn assumptions(assume: &[&str], reset: Option<&str>) -> Assumptions {
    let assume = Vec::from_iter(assume.iter().map(ToString::to_string));
    Assumptions::read(
        &[],
        &assume,
        &Resets { inputs: Vec::from_iter(reset), cycles: None },
        None,
        |_| None,
        &mut |_, _, _| Ok(None),
    )
    .unwrap()
    .assumptions
}

/// The tie reads only the claim, so the evidence need not fit.
fn claiming(mut certificate: Certificate, formula: &str, paths: Paths) -> Certificate {
    certificate.claim.formula = formula.into();
    certificate.claim.model.iter_mut().for_each(|model| model.paths = paths);
    certificate
}

#[test]
fn a_model_alone_asks_for_one_of_its_own_properties_on_the_right_paths() {
    let model =
        format!("{}LTLSPEC NAME live := G F go", COUNTER.replace("INVARSPEC", "INVARSPEC NAME safe :="));
    let original = by(Engine::Automata, Some(&model), "true");
    let tied = |formula: &str, paths, assume: &[&str]| {
        let expected = Expected { assumptions: assumptions(assume, None), ..model_of(&original) };
        tie(&claiming(original.clone(), formula, paths), &expected)
    };
    let own = |name: &str| Some(format!("this is the model's own property `{name}`"));
    let safe = r#"G "n < 3 | mode = up""#;
    assert_eq!(tied(safe, Paths::Prefixes, &[]), own("safe"));
    assert_eq!(tied("G F go", Paths::Infinite, &[]), own("live"));
    assert_eq!(tied(&format!("G go -> {safe}"), Paths::Infinite, &["G go"]), own("safe"));
    assert_eq!(tied(safe, Paths::Infinite, &[]), None);
    assert_eq!(tied(safe, Paths::Infinite, &["G go"]), None);
    assert_eq!(tied("G go -> G F go", Paths::Infinite, &[]), None);
    assert_eq!(tied("G true", Paths::Prefixes, &[]), None);
    assert_eq!(tied("true", Paths::Infinite, &[]), None);
    assert_eq!(tie(&original, &Expected::default()), Some(String::new()));
}

#[test]
fn another_formula_passes_only_if_the_model_declares_none_or_the_claim_is_of_version_one() {
    let tied = |certificate: Certificate| tie(&certificate, &model_of(&certificate));
    assert_eq!(tied(stored::latest("smv-ranking")), None);
    assert_eq!(tied(stored::first("smv-ranking")).unwrap(), NOT_ITS_OWN);
    assert_eq!(tied(stored::latest("aiger-induction")).unwrap(), NOT_ITS_OWN);
    assert_eq!(tied(stored::latest("hoa-ranking")).unwrap(), "");

    let graph = stored::latest("json-optimum");
    assert_eq!(tie(&graph, &Expected { assumptions: assumptions(&["req"], None), ..model_of(&graph) }), None);
}

#[test]
fn a_design_is_tied_by_the_hashes_of_its_sources() {
    let files = |hash: &str| Expected { sources: vec![("top.v".into(), hash.into())], ..Expected::default() };
    let mut certificate = stored::latest("aiger-induction");
    assert_eq!(tie(&certificate, &files("01")), None);
    certificate.claim.model.as_mut().unwrap().synthesis = Some(Synthesis {
        sources: vec![Fingerprint { path: "top.v".into(), sha256: "01".into() }],
        top: "top".into(),
        parameters: vec![],
        defines: vec![],
        includes: vec![],
        yosys: "Yosys".into(),
        ..Synthesis::default()
    });
    assert_eq!(tie(&certificate, &files("01")).unwrap(), NOT_ITS_OWN);
    assert_eq!(tie(&certificate, &files("02")), None);
}

#[test]
fn a_review_is_tied_to_all_its_requirements_in_order() {
    let outcome = crate::review("p\nF q", &options(Engine::Automata, Aim::Any, &[]));
    let certificate = outcome.unwrap().certificate.unwrap();
    let matches = |texts: &[&str]| tie(&certificate, &formulas(texts)).is_some();
    assert!(matches(&["p", "F q"]) && matches(&[]));
    assert!(!matches(&["p"]) && !matches(&["F q", "p"]) && !matches(&["p & F q"]));
}

#[test]
fn a_comparison_differs_from_its_quotation_only_where_it_has_values() {
    let matches = |original: &Certificate, claimed: &str, expected: &str| {
        tie(&claiming(original.clone(), claimed, Paths::Infinite), &formulas(&[expected])).is_some()
    };
    let (quoted, plain, typed) = (r#"F "n = 3""#, "F n = 3", "var n : 0..2; F n = 3");
    let [today, old] = [stored::latest, stored::first].map(|stored| stored("sat-lasso"));
    assert!(matches(&today, plain, plain) && matches(&today, typed, typed));
    assert!(!matches(&today, quoted, plain) && !matches(&today, plain, quoted));
    assert!(!matches(&today, typed, plain) && !matches(&today, plain, typed));
    assert!(matches(&old, plain, plain) && matches(&old, quoted, plain) && !matches(&old, plain, typed));
    assert!(matches(&stored::latest("smv-ranking"), quoted, plain));
}

#[test]
fn assumptions_and_a_reset_are_part_of_the_formula() {
    let cases = [
        (&[][..], None, "F grant"),
        (&["G !done", "F req"], None, "G !done & F req -> F grant"),
        (&[], Some("req"), "req & X G !req -> X F grant"),
        (&["F done"], Some("! \"req\""), "!req & X G req & X F done -> X F grant"),
    ];
    for (index, &(assume, reset, whole)) in cases.iter().enumerate() {
        let (assume, reset) = (assume.iter().map(ToString::to_string).collect(), reset.map(String::from));
        let options = Options { assume, reset, ..options(Engine::Automata, Aim::Any, &[]) };
        let certificate = honest(Some(SERVER), "F grant", &options);
        assert!(tie(&certificate, &formulas(&[whole])).is_some(), "{}", certificate.claim.formula);
        for (other, &(assume, reset, _)) in cases.iter().enumerate() {
            let expected = Expected { assumptions: assumptions(assume, reset), ..formulas(&["F grant"]) };
            assert_eq!(tie(&certificate, &expected).is_some(), index == other, "{whole} as case {other}");
        }
    }
    for reset in ["", "!", "!!req"] {
        assert!(
            Assumptions::read(
                &[],
                &[],
                &Resets { inputs: vec![reset], cycles: None },
                None,
                |_| None,
                &mut |_, _, _| Ok(None)
            )
            .is_err(),
            "{reset:?}"
        );
    }
}
