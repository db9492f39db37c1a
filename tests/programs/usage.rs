//! The slips of a new user, and running the same command twice.

use crate::common::Scratch;

const MODEL: &str = "MODULE main VAR b : boolean;";

#[test]
fn a_stray_word_gets_a_hint() {
    let scratch = Scratch::new();
    scratch.write("m.smv", MODEL);
    let slips: [(&[&str], &str); 5] = [
        (&["sat", "-f", "p", "--certify", "my.json"], "`--certify=my.json`"),
        (&["check", "m.smv", "-f", "b", "--certify", "my.json"], "`--certify=my.json`"),
        (&["check", "m.smv", "-f", "F{<=u} b", "--optimize", "u"], "`--optimize=u`"),
        (&["sat", "G F p"], "-f 'G F p'"),
        (&["check", "m.smv", "--certify", "G F b"], "-f 'G F b'"),
    ];
    for (arguments, hint) in slips {
        scratch.solver(arguments).exits(2).says(hint);
    }
    assert!(!scratch.solver(&["check", "--certify", "m.smv", "-f", "c"]).exits(2).stderr.contains("note:"));
}

#[test]
fn several_properties_end_with_a_summary() {
    let scratch = Scratch::new();
    scratch.write("m.smv", MODEL);
    let run = scratch.solver(&["check", "m.smv", "-f", "b", "-f", "b | !b", "-f", "c", "-f", "!b"]);
    assert!(run.exits(2).stdout.ends_with("\n4 properties: 2 fails, 1 holds, 1 error.\n"), "{}", run.stdout);
}

#[test]
fn a_rerun_removes_its_earlier_certificates_and_nothing_else() {
    let scratch = Scratch::new();
    scratch.solver(&["sat", "-f", "old: p", "-f", "q", "-f", "r", "--certify"]).exits(0);
    scratch.write("certs/saved.json", scratch.read("certs/3.json")).write("certs/4.json", "{}");
    scratch.solver(&["sat", "-f", "new: p", "-f", "q", "--certify"]).exits(0);
    let exists = |name| scratch.path("certs").join(name).exists();
    assert!(["1-new.json", "2.json", "saved.json", "4.json"].into_iter().all(exists));
    assert!(!["1-old.json", "3.json"].into_iter().any(exists));
}
