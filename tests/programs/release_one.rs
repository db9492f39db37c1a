//! A program written against the library of release 1. It must compile and pass unchanged, for good.

use std::time::Duration;

use phs_sat::{
    Aim, Certificate, Condition, Deadlock, Diagnostic, Engine, Error, Limit, Model, Options, Outcome,
    Refusal, Valuation, Value, Verdict,
};

const SERVER: &str = r#"{"initial": ["idle"], "states": [
    {"name": "idle", "labels": [], "next": ["idle", "ask"]},
    {"name": "ask", "labels": ["req"], "next": ["wait"]},
    {"name": "wait", "labels": [], "next": ["busy"]},
    {"name": "busy", "labels": ["grant"], "next": ["idle"]}]}"#;

#[test]
fn it_finds_and_proves_a_bound() -> Result<(), Error> {
    let mut options = Options::default();
    (options.aim, options.certify, options.engine) = (Aim::Optimum(vec!["u".into()]), true, Engine::Automata);
    (options.timeout, options.memory) = (Some(Duration::from_secs(600)), None);
    (options.deadlock, options.bound) = (Some(Deadlock::Error), None);
    let outcome: Outcome = phs_sat::check(&Model::parse(SERVER)?, "G (req -> F{<=u} grant)", &options)?;
    let valuation: &Valuation = &outcome.valuation;
    assert_eq!(valuation.iter().collect::<Vec<_>>(), [("u", Value::Finite(2))]);
    assert_eq!(
        (outcome.verdict, outcome.optimal, outcome.engine),
        (Verdict::Holds, Some(true), Some(Engine::Automata))
    );
    assert!(outcome.warnings.is_empty() && outcome.reason.is_none() && outcome.pareto.is_none());

    let mut json = Vec::new();
    outcome.certificate.unwrap().write_json(&mut json).unwrap();
    let json = String::from_utf8(json).unwrap();
    let claim: String = phs_sat::verify(&Certificate::from_json(&json)?).unwrap();
    assert!(claim.contains("u = 2"));
    let forged = Certificate::from_json(&json.replacen(r#"{"u":2}"#, r#"{"u":1}"#, 1))?;
    let refusal: Refusal = phs_sat::verify(&forged).unwrap_err();
    assert!(refusal.to_string().contains(&Condition::ClaimCovered.to_string()));
    Ok(())
}

#[test]
fn it_asks_the_other_questions() -> Result<(), Error> {
    let mut options = Options::default();
    let trace: String = phs_sat::sat("p & X G !p", &options)?.trace().unwrap();
    assert_eq!(phs_sat::eval(&trace, "p & X G !p", &options)?.verdict, Verdict::True);
    assert_eq!(phs_sat::implies("G p", "F p", &options)?.verdict, Verdict::Holds);
    options.set = vec![("u".into(), 1)];
    assert_eq!(phs_sat::equiv("F{<=u} p", "F p", &options)?.verdict, Verdict::Fails);
    Ok(())
}

#[test]
fn it_tells_errors_apart() {
    let Err(Error::Input(diagnostic)) = phs_sat::sat("G (p", &Options::default()) else { panic!("no error") };
    let diagnostic: &Diagnostic = &diagnostic;
    assert!(!diagnostic.message().is_empty());
    assert!(matches!(Error::from(Limit::Time), Error::Limit(Limit::Time)));
}
