//! The reader of SystemVerilog's assertions. The automata must agree with the evaluator on a fixed trace, and the
//! checker must read the claim as the solver did.
#![no_main]

use libfuzzer_sys::fuzz_target;
use phs_sat::{Dialect, Engine, Model, Verdict};
use phs_sat_fuzz::{accepted, options, shown, truth};

const TRACE: &str = "p & n=1; q & n=7; cycle{p & q & n=0; n=7}";
const MODEL: &str = r#"{"initial": ["0"], "states": [
    {"name": "0", "labels": ["p", "n = 1"], "next": ["1"]},
    {"name": "1", "labels": ["q", "n = 7"], "next": ["2"]},
    {"name": "2", "labels": ["p", "q", "n = 0"], "next": ["3"]},
    {"name": "3", "labels": ["n = 7"], "next": ["2"]}]}"#;

fuzz_target!(|bytes: &[u8]| {
    let (assertion, mut options) = (String::from_utf8_lossy(bytes), options(Engine::Automata));
    options.dialect = Some(Dialect::Sva);
    let model = Model::parse(MODEL).unwrap();
    let Some(checked) = accepted(phs_sat::check(&model, &assertion, &options)).map(shown) else { return };
    let evaluated = accepted(phs_sat::eval(TRACE, &assertion, &options)).filter(|it| it.warnings.is_empty());
    if let Some(truth) = evaluated.as_ref().and_then(truth).filter(|_| checked.verdict != Verdict::Unknown) {
        assert_eq!(checked.verdict == Verdict::Holds, truth);
    }
});
