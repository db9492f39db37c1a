//! Every option of the verifier reaches the tie or the limits, and its exports reach their files.

use std::fs;
use std::path::PathBuf;

use super::super::{Verifier, VerifyOptions};
use crate::trusted::certificate::Certificate;
use crate::trusted::model::synthesis::{Fingerprint, Synthesis, sha256};
use crate::trusted::verify::tests::{COUNTER, SERVER, by};
use crate::trusted::verify::{Condition, Refusal};
use crate::{Engine, Input, Interrupt, Limit, Model};

const VERILOG: &str = "module top; endmodule";

fn verifier(set: impl FnOnce(&mut VerifyOptions)) -> crate::support::error::Result<Verifier> {
    let mut options = VerifyOptions::default();
    set(&mut options);
    Verifier::new(options)
}

fn matches(certificate: &Certificate, set: impl FnOnce(&mut VerifyOptions)) -> bool {
    match verifier(set).unwrap().verify(certificate) {
        Err(Refusal::Broken(Condition::ClaimMatches, _)) => false,
        other => other.unwrap().starts_with("holds"),
    }
}

#[test]
fn a_model_is_tied_as_read_or_by_its_files() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: &str| -> PathBuf {
        fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let (server, top, part) =
        (file("server.json", SERVER), file("top.v", VERILOG), file("part.vh", "`define A"));
    let mut certificate = by(Engine::Automata, Some(SERVER), "true");
    assert!(matches(&certificate, |it| it.model = Model::parse(SERVER).ok()));
    assert!(!matches(&certificate, |it| it.model = Model::parse(COUNTER).ok()));
    assert!(matches(&certificate, |it| it.model_files = vec![server.clone()]));
    assert!(!matches(&certificate, |it| it.model_files = vec![file("other.smv", COUNTER)]));
    assert!(!matches(&certificate, |it| it.model_files = vec![top.clone()]));
    assert!(verifier(|it| (it.model, it.model_files) = (Model::parse(SERVER).ok(), vec![server])).is_err());

    let source = |path: &PathBuf| Fingerprint {
        path: path.display().to_string(),
        sha256: sha256(&fs::read(path).unwrap()),
    };
    certificate.claim.model.as_mut().unwrap().synthesis = Some(Synthesis {
        sources: vec![source(&top), source(&part)],
        top: "top".into(),
        parameters: Vec::new(),
        defines: Vec::new(),
        includes: Vec::new(),
        yosys: "Yosys".into(),
        ..Synthesis::default()
    });
    assert!(matches(&certificate, |it| it.model_files = vec![top.clone()]));
    assert!(matches(&certificate, |it| it.model_files = vec![top, part]));
}

#[test]
fn assumptions_need_something_to_be_compared_with() {
    let assuming = |set: fn(&mut VerifyOptions)| {
        verifier(|it| {
            it.assume.push("G p".into());
            set(it);
        })
    };
    assert!(assuming(|_| {}).is_err());
    assert!(assuming(|it| it.model = Model::parse(SERVER).ok()).is_ok());
    let doubtful = assuming(|it| it.formulas.push(Input::text("mine", "GFp"))).unwrap();
    assert_eq!(doubtful.warnings().len(), 1);
}

#[test]
fn the_limits_cover_checking_and_exporting() {
    let certificate = by(Engine::Symbolic, None, "G p & F !p");
    let stopped = verifier(|it| it.interrupt.insert(Interrupt::default()).raise()).unwrap();
    assert!(matches!(stopped.verify(&certificate), Err(Refusal::Limit(Limit::Interrupted))));
    assert!(matches!(stopped.export(&certificate), Err(Refusal::Limit(Limit::Interrupted))));

    let obligation = verifier(|_| {}).unwrap().export(&certificate).unwrap().remove(0);
    assert_eq!(obligation.name(), "fact0-initiation.cnf");
    let file = tempfile::NamedTempFile::new().unwrap();
    obligation.save(&file).unwrap();
    assert!(fs::read_to_string(&file).unwrap().starts_with("p cnf "));
}
