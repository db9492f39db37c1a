//! A closed pipe, a full disk and a signal leave no panic and no half-written certificate.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{BufRead, BufReader};

use crate::common::{CHECKER, Run, SOLVER, Scratch};

#[test]
fn a_closed_pipe_leaves_the_exit_status_as_it_was() {
    let scratch = Scratch::new();
    let runs: [(&str, &[&str], i32); 6] = [
        (SOLVER, &["sat", "-f", "a U b U c", "--certify"], 0),
        (SOLVER, &["sat", "-f", "p", "-f", "false", "--json"], 1),
        (SOLVER, &["sat", "-f", "p &"], 2),
        (SOLVER, &["translate", "--to", "hoa", "-f", "F p"], 0),
        (SOLVER, &["--help"], 0),
        (CHECKER, &["cert.json"], 0),
    ];
    for (program, arguments, status) in runs {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = scratch.command(program, arguments);
        command.stdout(closed.try_clone().unwrap()).stderr(closed);
        assert_eq!(command.status().unwrap().code(), Some(status), "{arguments:?}");
    }
}

#[test]
fn a_result_that_cannot_be_written_is_an_error() {
    let scratch = Scratch::new();
    let mut command = scratch.command(SOLVER, &["sat", "-f", "p"]);
    let full = File::options().write(true).open("/dev/full").unwrap();
    Run::from(command.stdout(full).output().unwrap()).exits(2).says("cannot write standard output");
    scratch.solver(&["sat", "-f", "p", "--certify=nowhere/cert.json"]).exits(2).says("cannot write nowhere");
}

#[test]
fn a_certificate_that_is_cut_short_leaves_the_old_one_and_no_draft() {
    // Past the size limit the write fails, as on a full disk, or else a signal ends the process.
    for (setup, status) in [("trap '' XFSZ", Some(2)), ("ulimit -c 0", None)] {
        let script = format!(
            "{setup}; ulimit -f 1; exec \"$0\" sat -f 'G F{{<=200}} p & F G !p' --engine automata --certify"
        );
        let scratch = Scratch::new();
        let run = scratch.write("cert.json", "old").piped("sh", &["-c", &script, SOLVER], b"");
        assert_eq!((run.status, run.stdout.as_str()), (status, ""), "{}", run.stderr);
        assert_eq!((scratch.files(), scratch.read("cert.json")), (vec!["cert.json".into()], "old".into()));
    }
}

#[test]
fn a_signal_keeps_the_results_so_far() {
    let scratch = Scratch::new();
    // The second search never ends: there is nothing for it to find.
    let arguments = [
        "sat",
        "-f",
        "p",
        "-f",
        "G (p & q) & F !p",
        "--engine",
        "bmc",
        "--timeout",
        "60",
        "--json",
        "--certify=.",
    ];
    let mut child = scratch.command(SOLVER, &arguments).spawn().unwrap();
    let first = BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    child.kill().unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(first.contains(r#""verdict":"sat""#));
    assert!(String::from_utf8_lossy(&output.stderr).lines().all(|line| line.starts_with("note:")));
    assert_eq!(output.status.code(), None);
    assert_eq!(scratch.files(), ["1.json"]);
    scratch.checker(&["1.json"]).exits(0);
}
