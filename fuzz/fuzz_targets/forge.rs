//! Alters real certificates. Whenever the checker still accepts one, its claim must be true.
#![no_main]

#[path = "../../src/trusted/verify/tests/structure.rs"]
mod structure;

use std::time::Duration;

use arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use phs_sat::{Aim, Certificate, Deadlock, Engine, Outcome, Verifier, VerifyOptions};
use phs_sat_fuzz::question::{Question, formula};
use phs_sat_fuzz::{options, truth};
use serde_json::{Value, json};

fuzz_target!(|bytes: &[u8]| {
    _ = forge(&mut Unstructured::new(bytes));
});

fn forge(bytes: &mut Unstructured<'_>) -> Result<()> {
    let engine = *bytes.choose(&[Engine::Automata, Engine::Symbolic])?;
    let Some(honest) = bytes.arbitrary::<Question>()?.ask(options(engine)).and_then(|it| it.certificate)
    else {
        return Ok(());
    };
    let mut forged = json!(honest);
    // Only the claim can become false. The other changes may then make the evidence fit it.
    alter_claim(&mut forged["claim"], bytes)?;
    // A changed count can make a run of billions of steps.
    let mut limits = VerifyOptions::default();
    limits.timeout = Some(Duration::from_millis(500));
    let verifier = Verifier::new(limits).unwrap();
    for _ in 0..8 {
        if Certificate::from_json(&forged.to_string()).is_ok_and(|it| verifier.verify(&it).is_ok()) {
            assert_ne!(is_true(&forged["claim"]), Some(false), "{forged}");
            break;
        }
        if bytes.arbitrary()? {
            alter(&mut forged["evidence"], bytes)?;
        } else {
            structure::rearrange(&mut forged["evidence"], &mut |count| {
                bytes.choose_index(count).unwrap_or(0)
            });
        }
    }
    Ok(())
}

fn alter_claim(claim: &mut Value, bytes: &mut Unstructured<'_>) -> Result<()> {
    let text = claim["formula"].as_str().unwrap().to_owned();
    match bytes.int_in_range(0..=7)? {
        0 => claim["verdict"] = json!(bytes.choose(&["sat", "unsat", "holds", "fails"])?),
        1 => claim["formula"] = formula(bytes, 4)?.into(),
        2 => claim["formula"] = retyped(&text, bytes)?.into(),
        3 => claim["optimal"] = true.into(),
        4 => {
            claim["valuation"][*bytes.choose(&["u", "v", "w"])?] =
                bytes.choose(&[json!(1), json!("unbounded")])?.clone()
        }
        5 if claim["model"].is_object() => {
            claim["model"]["source"] = retyped(claim["model"]["source"].as_str().unwrap(), bytes)?.into();
        }
        6 if claim["model"].is_object() => {
            claim["model"]["paths"] = json!(bytes.choose(&["infinite", "loop-deadlocks"])?)
        }
        _ => alter(claim, bytes)?,
    }
    Ok(())
}

/// The text with one of its digits, names, operators or signs replaced by another of the same sort.
fn retyped(text: &str, bytes: &mut Unstructured<'_>) -> Result<String> {
    const SORTS: [&str; 8] = ["0123456789", "pq", "uvw", "FGOHXYZ", "URWMST", "&|", "<>", "ABDEL"];
    let sort_of = |(at, character)| Some((at, SORTS.into_iter().find(|sort| sort.contains(character))?));
    let (at, sort) = *bytes.choose(&text.char_indices().filter_map(sort_of).collect::<Vec<_>>())?;
    Ok(format!("{}{}{}", &text[..at], char::from(*bytes.choose(sort.as_bytes())?), &text[at + 1..]))
}

/// Changes one place, and keeps its type.
fn alter(value: &mut Value, bytes: &mut Unstructured<'_>) -> Result<()> {
    match value {
        Value::Bool(flag) => *flag = !*flag,
        Value::Number(number) => {
            let old = number.as_u64().unwrap();
            *value = json!(bytes.choose(&[
                old ^ 1,
                old + 1,
                old + 2,
                old.saturating_sub(1),
                0,
                u32::MAX.into()
            ])?);
        }
        // Sets are hexadecimal numbers.
        Value::String(text) => {
            if let Ok(set) = u64::from_str_radix(text, 16) {
                *text = format!("{:x}", set ^ 1 << bytes.int_in_range(0..=15)?);
            }
        }
        Value::Array(items) if !items.is_empty() => {
            let at = bytes.choose_index(items.len())?;
            alter(&mut items[at], bytes)?;
        }
        Value::Object(fields) if !fields.is_empty() => {
            let at = bytes.choose_index(fields.len())?;
            alter(fields.values_mut().nth(at).unwrap(), bytes)?;
        }
        _ => {}
    }
    Ok(())
}

/// What the solver makes of a claim, if it can tell.
fn is_true(claim: &Value) -> Option<bool> {
    let stated = claim["valuation"].as_object().unwrap();
    // Sets the stated values, except for the parameters that are left `free`.
    let solve = |aim, free: &[String], for_unbounded: u64| -> Option<Outcome> {
        let question = Question {
            formula: claim["formula"].as_str().unwrap().into(),
            model: claim["model"]["source"].as_str().map(String::from),
            aim,
            deadlock: if claim["model"]["paths"] == "loop-deadlocks" {
                Deadlock::Loop
            } else {
                Deadlock::Ignore
            },
        };
        let mut options = options(Engine::Automata);
        let set = stated.iter().filter(|(name, _)| !free.contains(name));
        options.set =
            set.map(|(name, at)| (name.clone(), at.as_u64().unwrap_or(for_unbounded) as u32)).collect();
        options.certify = false;
        question.ask(options)
    };
    let is_positive = claim["verdict"] == "sat" || claim["verdict"] == "holds";
    let mut is_true = truth(&solve(Aim::Any, &[], 6)?)? == is_positive;
    let best = |aim, free: &[String]| solve(aim, free, 1).filter(|outcome| outcome.optimal == Some(true));
    let is_finite_beside =
        |free: &[String]| stated.iter().all(|(name, at)| at.is_number() || free.contains(name));
    if let Ok(order) = serde_json::from_value::<Vec<String>>(claim["order"].clone())
        && is_finite_beside(&order)
        && let Some(optimum) = best(Aim::Optimum(order.clone()), &order)
    {
        is_true &= json!(optimum.valuation) == claim["valuation"];
    }
    if let Some(points) = claim["pareto"].as_array() {
        let axes: Vec<String> =
            points.iter().flat_map(|point| point.as_object().unwrap().keys().cloned()).collect();
        if is_finite_beside(&[])
            && let Some(front) = best(Aim::Pareto, &axes).and_then(|outcome| outcome.pareto)
        {
            is_true &=
                front.len() == points.len() && front.iter().all(|point| points.contains(&json!(point)));
        }
    }
    Some(is_true)
}
