//! Alters real certificates at random. Whatever the checker still accepts must still be true.

use itertools::Itertools;
use quickcheck::Gen;
use serde_json::{Value as Json, json};

use super::super::{Refusal, verify_within};
use super::{stored, structure};
use crate::solve::{Inspected, Request, Subject};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::certificate::{Certificate, Claim, Task};
use crate::trusted::formula::random::below;
use crate::trusted::formula::{Value, parse_property};
use crate::trusted::model::Paths;
use crate::{Aim, Deadlock, Engine, Model, Options, Outcome};

const TRIALS: usize = 60;
const FALSE_CLAIMS: usize = 4;
const REARRANGEMENTS: usize = 12;
/// An altered number can ask for a million rounds or a monitor as long.
const FUEL: i64 = 100_000;

#[test]
fn an_altered_certificate_is_refused_or_still_true() {
    let (mut refused, mut new_claims) = (Vec::new(), 0);
    for (seed, (name, original)) in (0..).zip(stored::certificates()) {
        let (random, original) = (&mut Gen::from_size_and_seed(10, seed), json!(original));
        let mut decided = vec![original["claim"].clone()];
        for trial in 0..TRIALS {
            // The claim alone, the evidence alone, or both.
            let mut altered = original.clone();
            if trial % 3 != 0 {
                alter_claim(&mut altered, random);
            }
            if trial % 3 != 1 {
                alter_below(&mut altered["evidence"], random);
            }
            let Ok(certificate) = serde_json::from_value::<Certificate>(altered.clone()) else { continue };
            match verify_within(&certificate, &Budget::unlimited().with_fuel(FUEL)) {
                Err(Refusal::Broken(condition, _)) => refused.push(condition.to_string()),
                Ok(_) if !decided.contains(&altered["claim"]) => {
                    match is_true(&certificate.claim) {
                        // The solver refuses an SMV model with a fault, where the checker reads its circuit.
                        Err(Error::Input(_)) if altered["claim"]["model"]["format"] == "smv" => continue,
                        truth => assert!(truth.unwrap(), "{name} proves a falsehood as {altered}"),
                    }
                    decided.push(altered["claim"].take());
                    new_claims += 1;
                }
                _ => {}
            }
        }
    }
    let conditions = refused.iter().unique().count();
    assert!(
        new_claims >= 20 && conditions >= 15,
        "{new_claims} claims accepted, {conditions} conditions broken"
    );
}

#[test]
fn no_rearrangement_of_its_evidence_proves_a_false_claim() {
    let stored = [
        stored::certificates(),
        stored::read_all("certificates/v2", ".cert.json"),
        stored::read_all("certificates/v3", ".cert.json"),
    ]
    .concat();
    let mut refused = Vec::new();
    for (seed, (name, original)) in (0..).zip(stored) {
        let random = &mut Gen::from_size_and_seed(10, seed);
        for _ in 0..FALSE_CLAIMS {
            let mut altered = json!(original);
            alter_claim(&mut altered, random);
            let mut is_false = None;
            for step in 0..REARRANGEMENTS {
                // Changes add up, but not so far that nothing of the proof is left.
                if step % 4 == 0 {
                    altered["evidence"] = json!(original.evidence);
                }
                structure::rearrange(&mut altered["evidence"], &mut |count| below(random, count));
                let Ok(certificate) = serde_json::from_value::<Certificate>(altered.clone()) else {
                    continue;
                };
                match verify_within(&certificate, &Budget::unlimited().with_fuel(FUEL)) {
                    Err(Refusal::Broken(condition, _)) => refused.push(condition.to_string()),
                    Err(_) => {}
                    Ok(_) => {
                        let decide = || is_true(&certificate.claim).is_ok_and(|truth| !truth);
                        assert!(
                            !*is_false.get_or_insert_with(decide),
                            "{name} proves a falsehood as {altered}"
                        );
                    }
                }
            }
        }
    }
    let conditions = refused.iter().unique().collect_vec();
    assert!(conditions.len() >= 15, "only {conditions:?} were broken");
}

#[test]
fn a_repeated_key_is_refused_in_each_list_that_is_a_set_or_a_map() {
    let ranking = "/evidence/facts/0/proof/no_witness/argument/ranking";
    let lists = [
        ("smv-ranking", format!("{ranking}/model_states")),
        ("hoa-ranking", format!("{ranking}/states/1/promises")),
        ("hoa-ranking", format!("{ranking}/states/1/tracked")),
        ("hoa-ranking", format!("{ranking}/states/1/branches")),
        ("hoa-ranking", format!("{ranking}/states/1/members")),
        ("hoa-fails-pumped", "/evidence/facts/0/proof/pumped/family/cycles".into()),
    ];
    let options = Options { certify: true, ..Options::default() };
    let review = crate::review("p\n!p", &options).unwrap().certificate.unwrap();
    let cases = lists.map(|(name, list)| (stored::latest(name), list));
    for (certificate, list) in cases.into_iter().chain([(review, "/claim/review/findings/0/members".into())])
    {
        let mut json = json!(certificate);
        let entries = json.pointer_mut(&list).and_then(Json::as_array_mut).expect(&list);
        entries.push(entries[0].clone());
        let error = Certificate::from_json(&json.to_string()).unwrap_err().to_string();
        assert!(error.contains("repeats an earlier key"), "{list}: {error}");
    }
}

fn pick<'a, T>(choices: &'a [T], random: &mut Gen) -> &'a T {
    &choices[below(random, choices.len())]
}

fn alter_claim(certificate: &mut Json, random: &mut Gen) {
    let claim = &mut certificate["claim"];
    match below(random, 8) {
        0 => {
            let opposites = [("holds", "fails"), ("fails", "holds"), ("sat", "unsat"), ("unsat", "sat")];
            claim["verdict"] = json!(opposites.iter().find(|(old, _)| claim["verdict"] == *old).unwrap().1);
        }
        1 => {
            claim["optimal"] = json!(claim["optimal"] == false);
            claim["order"] = Json::Null;
        }
        2 | 3 if claim["model"].is_object() => alter_text(&mut claim["model"]["source"], random),
        4 | 5 if claim["valuation"] != json!({}) => {
            let fields =
                ["valuation", "order", "pareto"].into_iter().filter(|field| claim.get(field).is_some());
            let field = *pick(&fields.collect_vec(), random);
            alter_below(&mut claim[field], random);
        }
        _ => alter_text(&mut claim["formula"], random),
    }
}

/// Puts a word or a symbol in the place of a like one.
fn alter_text(text: &mut Json, random: &mut Gen) {
    const ALIKE: [&[&str]; 9] = [
        &["0", "1", "2", "3"],
        &["F", "G", "X", "Y", "O", "H"],
        &["U", "W", "M", "S", "&", "|"],
        &["A", "B", "E", "Bbar", "Ebar", "Abar"],
        &["!", " "],
        &["left", "right"],
        &["p", "q", "req", "grant", "done"],
        &["idle", "ask", "wait", "busy", "over"],
        &["up", "down"],
    ];
    let chunks =
        text.as_str().unwrap().chars().enumerate().chunk_by(|&(at, c)| (!c.is_alphanumeric()).then_some(at));
    let mut words: Vec<String> = chunks.into_iter().map(|(_, word)| word.map(|(_, c)| c).collect()).collect();
    let group = |word: &str| ALIKE.iter().find(|group| word != " " && group.contains(&word));
    let places = words.iter().enumerate().filter_map(|(at, word)| Some((at, group(word)?))).collect_vec();
    if !places.is_empty() {
        let (at, group) = *pick(&places, random);
        words[at] = pick(group, random).to_string();
    }
    *text = json!(words.concat());
}

/// Alters one value inside `json`. Each field is as likely as any other, however many items it has.
fn alter_below(json: &mut Json, random: &mut Gen) {
    let mut places = Vec::new();
    list_places(json, "", "", &mut places);
    let fields = places.iter().map(|(field, _)| field).unique().collect_vec();
    let field = *pick(&fields, random);
    let pointers = places.iter().filter(|(other, _)| other == field).collect_vec();
    let pointer = &pick(&pointers, random).1;
    alter(json.pointer_mut(pointer).unwrap(), pointer.contains("valuation"), random);
}

fn list_places(json: &Json, field: &str, pointer: &str, places: &mut Vec<(String, String)>) {
    match json {
        Json::Object(map) if !map.is_empty() => {
            return map
                .iter()
                .for_each(|(key, item)| list_places(item, key, &format!("{pointer}/{key}"), places));
        }
        Json::Array(items) => {
            (0..)
                .zip(items)
                .for_each(|(at, item)| list_places(item, field, &format!("{pointer}/{at}"), places));
        }
        _ => {}
    }
    places.push((field.into(), pointer.into()));
}

fn alter(json: &mut Json, is_value: bool, random: &mut Gen) {
    match json {
        Json::Bool(truth) => *truth = !*truth,
        _ if is_value => {
            *json = pick(&[json!(1), json!(2), json!(3), json!(4), json!("unbounded")], random).clone()
        }
        Json::Number(number) => {
            let old = number.as_u64().unwrap();
            *json =
                json!(pick(&[old + 1, old + 1, old.saturating_sub(1), old ^ 1, 0, u32::MAX.into()], random));
        }
        Json::String(text) => match u128::from_str_radix(text, 16) {
            Ok(bits) => *text = format!("{:x}", bits ^ 1 << pick(&[0, 0, 1, 2, 3, 100], random)),
            Err(_) => *json = json!(1),
        },
        Json::Array(items) if !items.is_empty() => {
            let (one, other) = (below(random, items.len()), below(random, items.len()));
            match below(random, 4) {
                0 => items.swap(one, other),
                1 => items.insert(one, items[other].clone()),
                _ => _ = items.remove(one),
            }
        }
        _ => {}
    }
}

/// Decides a claim afresh. This shares nothing with the checker's reading of claims.
fn is_true(claim: &Claim) -> Result<bool> {
    let (positive, stated) = (claim.task.verdict(true), &claim.valuation);
    let unbounded =
        stated.0.iter().filter(|(_, value)| **value == Value::Unbounded).map(|(name, _)| name.clone());
    let all = || property(&claim.formula).formula.params.into_iter().collect();
    let optimised = if claim.optimal { claim.order.clone().unwrap_or_else(all) } else { Vec::new() };
    // A parameter is unbounded exactly if it stays so when it is optimised first.
    let order = unbounded.chain(optimised).unique().collect_vec();
    let best = solve(claim, &order, Aim::Optimum(order.clone()))?;
    let mut truth = best.verdict == claim.verdict && (best.verdict != positive || best.valuation == *stated);
    if let Some(front) = &claim.pareto {
        let axes = front[0].0.keys().cloned().collect_vec();
        let found = solve(claim, &axes, Aim::Pareto)?.pareto.unwrap_or_default();
        truth &= found.len() == front.len() && found.iter().all(|point| front.contains(point));
    }
    Ok(truth)
}

fn property(text: &str) -> crate::trusted::formula::Property {
    parse_property("claim", text).unwrap()
}

/// The solver's answer with the claim's values set, except those of `free`.
fn solve(claim: &Claim, free: &[String], aim: Aim) -> Result<Outcome> {
    let budget = Budget::unlimited();
    let set = claim.valuation.0.iter().filter_map(|(name, value)| match value {
        Value::Finite(number) if !free.contains(name) => Some((name.clone(), *number)),
        _ => None,
    });
    let paths = claim.model.as_ref().map_or(Paths::Infinite, |model| model.paths);
    let deadlock = Some(if matches!(paths, Paths::LoopDeadlocks | Paths::LoopPrefixes) {
        Deadlock::Loop
    } else {
        Deadlock::Ignore
    });
    let options =
        &Options { set: set.collect(), aim, deadlock, engine: Engine::Automata, ..Options::default() };

    let model = claim.model.as_ref().map(|model| {
        Model::from_source("claim", (model.format, model.source.clone()), Default::default(), &budget)
            .unwrap()
    });
    let (model, second) = (model.as_ref().map(Inspected::new), claim.second.as_deref().map(property));
    let subject = match (claim.task, model, second) {
        (Task::Check, Some(model), None) => Subject::Model(model),
        (Task::Implies, None, Some(second)) => Subject::Implies(second),
        (Task::Equiv, None, Some(second)) => Subject::Equiv(second),
        _ => Subject::Sat,
    };
    let prefixes = claim.task == Task::Check && paths.is_finite();
    Request { subject: &subject, property: &property(&claim.formula), options, prefixes }.solve(&budget)
}
