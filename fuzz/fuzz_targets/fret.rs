//! The reader of FRET's exports. The input is a whole export; or else each line is a formula, or after `=` the
//! definition of one more variable. Every finding must be certified, and the checker must read the export alike.
#![no_main]

use libfuzzer_sys::fuzz_target;
use phs_sat::{Engine, Input, Properties, Refusal, Verifier, VerifyOptions};
use phs_sat_fuzz::{accepted, options, shown};
use serde_json::json;

const TYPES: [&str; 3] = ["boolean", "double", "integer"];

fn export(text: &str) -> String {
    let (definitions, formulas): (Vec<_>, Vec<_>) = text.lines().partition(|line| line.starts_with('='));
    let requirement = |formula| json!({"semantics": {"ftInfAUExpanded": formula}});
    let inputs = ["p", "x", "n"].into_iter().zip(TYPES);
    let inputs = inputs.map(|(name, own)| json!({"variable_name": name, "dataType": own}));
    let defined = ('a'..='f').zip(TYPES.iter().cycle()).zip(definitions).map(|((name, own), line)| {
        json!({"variable_name": name, "dataType": own, "idType": "Internal", "assignment": line[1..]})
    });
    let requirements = Vec::from_iter(formulas.into_iter().map(requirement));
    json!({"requirements": requirements, "variables": Vec::from_iter(inputs.chain(defined))}).to_string()
}

fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let text = if text.starts_with(['{', '[']) { text.into_owned() } else { export(&text) };
    let inputs = [Input::text("types", "var n : 0..3"), Input::text("export", text)];
    let asked = Properties::read(&inputs, &options(Engine::Auto)).and_then(|it| it.review()?.ask());
    let Some(outcome) = accepted(asked).map(shown) else { return };
    if let Some(certificate) = &outcome.certificate {
        let mut about = VerifyOptions::default();
        about.formulas = inputs.into();
        let checked = Verifier::new(about).unwrap().verify(certificate);
        let is_cut_short = outcome.warnings.iter().any(|warning| warning.contains("the certificate lacks"));
        assert!(is_cut_short || !matches!(checked, Err(Refusal::Broken(..))), "{checked:?}");
    }
});
