//! What the fuzz targets share. They see the library as its users do.

pub mod log;
pub mod question;

use std::time::Duration;

use libfuzzer_sys::Corpus;
use phs_sat::{Engine, Error, Model, Options, Outcome, Properties, Specs, Verdict};

/// Asks for a certificate, so that the checker sees every verdict.
pub fn options(engine: Engine) -> Options {
    let mut options = Options::default();
    (options.engine, options.certify) = (engine, true);
    (options.timeout, options.memory) = (Some(Duration::from_millis(500)), Some(1 << 30));
    options
}

/// Bad input and limits are fine, if they can be put in words. An internal error is a finding.
pub fn accepted<T>(result: Result<T, Error>) -> Option<T> {
    match result {
        Ok(value) => Some(value),
        Err(error) => {
            let message = error.to_string();
            assert!(!message.is_empty() && !matches!(error, Error::Internal(_)), "{message}");
            None
        }
    }
}

/// Any outcome can be told in every form.
pub fn shown(outcome: Outcome) -> Outcome {
    serde_json::from_str::<serde_json::Value>(&outcome.to_json()).unwrap();
    let report = outcome.report();
    assert!(!report.text(40).is_empty() && report.html().contains("<section"));
    report.write_vcd(std::io::sink()).unwrap();
    report.write_aiger_witnesses(std::io::sink()).unwrap();
    outcome
}

/// Whether the verdict is positive, if there is one.
pub fn truth(outcome: &Outcome) -> Option<bool> {
    Some(outcome.verdict.is_positive()).filter(|_| outcome.verdict != Verdict::Unknown)
}

/// Reads a model whose format is known by `mark`, looks for a fair trace of it, and checks some of its own properties.
pub fn read_model(bytes: &[u8], mark: impl Fn(&str) -> bool) -> Corpus {
    // Without its zero bytes, UTF-16 has the mark too.
    if !mark(String::from_utf8_lossy(bytes).replace(['\0', '\u{fffd}', '\u{feff}'], "").trim_start()) {
        return Corpus::Reject;
    }
    let model = str::from_utf8(bytes).map(Model::parse).unwrap_or_else(|_| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        Model::load(&file)
    });
    if let Some(model) = accepted(model) {
        for formula in ["false", "G (req -> F grant)"] {
            let outcome = accepted(phs_sat::check(&model, formula, &options(Engine::Automata)));
            if let Some(trace) = outcome.and_then(|outcome| shown(outcome).trace()) {
                let replayed = phs_sat::eval(&trace, formula, &options(Engine::Automata)).unwrap();
                assert_ne!(replayed.verdict, Verdict::True, "{trace}");
            }
        }
        let mut options = options(Engine::Automata);
        options.specs = Some(Specs::All);
        let own = accepted(Properties::of_the_model(&options).and_then(|it| it.check(&model)));
        for query in own.iter().flatten().take(2) {
            accepted(query.ask()).map(shown);
        }
    }
    Corpus::Keep
}
