//! The reader of formulas. A trace that satisfies one must be allowed by `sat`.
#![no_main]

use libfuzzer_sys::fuzz_target;
use phs_sat::{Engine, Verdict};
use phs_sat_fuzz::{accepted, options, truth};

fuzz_target!(|bytes: &[u8]| {
    let (formula, options) = (String::from_utf8_lossy(bytes), options(Engine::Automata));
    let Some(outcome) = accepted(phs_sat::sat(&formula, &options)) else { return };
    let evaluated = accepted(phs_sat::eval("p; q; cycle{p & q; 1}", &formula, &options));
    assert!(outcome.verdict != Verdict::Unsat || evaluated.as_ref().and_then(truth) != Some(true));
    // Whatever its names, a witness can be read again.
    if let Some(trace) = outcome.trace() {
        phs_sat::eval(&trace, "true", &options).unwrap();
    }
});
