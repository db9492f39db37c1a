//! What a user sees: verdicts, explanations, errors, warnings, help, and the files for viewers.
//!
//! Traces come from the automata engine alone, since a race of engines may find any.

mod common;

use common::{CHECKER, Run, SOLVER, Scratch, shipped};
use insta::assert_snapshot;
use itertools::Itertools;
use serde_json::json;

const SERVER: &str = r#"{"initial": ["idle"], "fair": [["idle"]], "states": [
    {"name": "idle", "labels": [],        "next": ["idle", "wait"]},
    {"name": "wait", "labels": ["req"],   "next": ["wait", "busy"]},
    {"name": "busy", "labels": ["grant"], "next": ["idle"]}]}"#;

const COUNTER: &str = "MODULE main
IVAR tick : boolean;
VAR n : 0..60; mode : {low, high};
ASSIGN
  init(n) := 0; next(n) := tick ? (n + 1) mod 61 : n;
  mode := n < 2 ? low : high;
INVARSPEC NAME small := n < 3
SPEC AG EF n = 0
";

/// Names that mean something to a terminal, a browser or a waveform viewer.
const ODD_NAMES: &str = r#"{"initial": ["<b>x</b>"], "states": [
    {"name": "<b>x</b>",       "labels": ["<i> &lt; $end"], "next": ["\u001b[2J\u009b\n"]},
    {"name": "\u001b[2J\u009b\n", "labels": ["\u0007"],        "next": ["<b>x</b>"]}]}"#;

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("server.json", SERVER).write("counter.smv", COUNTER).write("odd.json", ODD_NAMES);
    for name in ["arbiter.json", "link.hoa", "scheduler.phs"] {
        scratch.write(name, std::fs::read(shipped(&format!("examples/{name}"))).unwrap());
    }
    scratch
}

/// Runs a command line whose arguments with spaces are in single quotes.
fn run(scratch: &Scratch, line: &str) -> Run {
    let words = |(index, piece): (usize, _)| {
        if index % 2 == 1 { vec![piece] } else { str::split_whitespace(piece).collect() }
    };
    let mut arguments = line.split('\'').enumerate().flat_map(words).collect_vec();
    if matches!(arguments[0], "check" | "sat" | "implies" | "equiv") && !line.contains("--engine") {
        arguments.extend(["--engine", "automata"]);
    }
    scratch.solver(&arguments)
}

fn transcript(lines: &[&str]) -> String {
    let scratch = scratch();
    let entry = |line: &&str| {
        let Run { status, stdout, stderr } = run(&scratch, line);
        format!("$ phs-sat {line}\n{stderr}{stdout}[exit {}]\n", status.unwrap())
    };
    lines.iter().map(entry).join("\n")
}

#[test]
fn positive_verdicts() {
    let text = transcript(&[
        "check server.json -f 'G (req -> F grant)' --certify=proof.json",
        "check arbiter.json -f 'G (req -> F{<=u} grant)' --set u=8",
        "check arbiter.json -f 'G (req -> F{<=u} grant)' --optimize",
        "check server.json -f 'G{<=l} !(req & grant)' --optimize",
        "check server.json -f 'G{<l} !grant & G (grant -> O{<=u} req)' --optimize=u",
        "sat -f 'G F{<u} p & G (p -> X !p)' --optimize",
        "sat -f 'G F{<a} p & G F{<b} (q & X q) & G !(p & q) & G{<l} p' --pareto",
        "implies -f 'G F{<=3} p' -f 'G F p'",
        "equiv -f 'F{<=u} p' -f '<A>{<=u+1} right(p)' --set u=4",
    ]);
    assert_snapshot!(text);
}

#[test]
fn negative_verdicts() {
    let text = transcript(&[
        "check server.json -f 'G (req -> F{<=u} grant)' --set u=2",
        "check server.json -f 'G F{<=u} grant'",
        "check server.json -f 'G (req -> F{<=u} grant)'",
        "check server.json -f '[A] [A] (req -> len{<=u+20})'",
        "check link.hoa -f 'G (msg -> F{<=u} ack)'",
        "check counter.smv",
        "sat -f 'G p & F !p'",
        "sat -f 'G p & F{<=u} !p'",
        "implies -f 'G F p' -f 'G F{<=1} p'",
        "equiv -f 'F{<=2} p' -f '<A>{<=2} right(p)'",
    ]);
    assert_snapshot!(text);
}

#[test]
fn one_trace() {
    let text = transcript(&[
        "eval --trace 'p; p; q; cycle{1}' -f 'p U q'",
        "eval --trace 'p; p; r; cycle{q}' -f 'p U q'",
        "eval --trace 'a; b; 1; cycle{c; 1}' -f '<A> (left(a) & <D> b & right(c))'",
        "eval --trace 'req; 1; cycle{1; grant}' -f 'G (req -> F{<=u} grant)' --optimize",
        "eval --trace 'req; cycle{1}' -f 'G (req -> F{<=u} grant)' --optimize",
    ]);
    assert_snapshot!(text);
}

#[test]
fn long_traces_fold_round_the_places_that_matter() {
    let text = transcript(&[
        "check counter.smv -f 'G (n = 20 -> G{<=35} n < 55)'",
        "eval --trace 'p; cycle{q; 1}' -f 'p -> X[1000] q'",
    ]);
    assert!(text.lines().all(|line| line.chars().count() <= 100));
    assert_snapshot!(text);
}

#[test]
fn unknown_says_why_and_how_far() {
    let text = transcript(&["check server.json -f 'G (req -> F grant)' --engine bmc --bound 6"]);
    assert_snapshot!(text);
}

#[test]
fn errors_and_warnings() {
    let scratch = scratch();
    scratch.write("ctl.smv", "MODULE main VAR x : boolean;\nSPEC EF x\nCOMPUTE MIN[x, AX x]\n");
    run(&scratch, "check ctl.smv")
        .exits(2)
        .says("SPEC at line 2")
        .says("COMPUTE at line 3")
        .says("no property");
    let text = transcript(&[
        "check server.json",
        "check server.json -f 'G (req -> F grnat)'",
        "check server.json -f 'G F grnat' -f 'G (req -> F grant)' -f 'typo: F grnat'",
        "check server.json -f 'G F grnat' -f 'G (req -> F grant)' --json",
        "sat -f 'GFp & !GFp'",
        "eval --trace 'cycle{p}' -f 'F{<=u} p'",
        "check server.json -f true --report server.json",
        "check server.json -f true --report out --vcd ./out",
        "check server.json -f true --report cert.json --certify",
        "check server.json -f true --vcd -",
        "check server.json -f true --vcd out.vcd",
    ]);
    assert_snapshot!(text);
}

#[test]
fn help() {
    let scratch = Scratch::new();
    let help = |program, arguments: &[&str]| {
        // The width would otherwise be that of the terminal that runs the tests.
        let mut command = scratch.command(program, arguments);
        Run::from(command.env("COLUMNS", "100").stdin(std::process::Stdio::null()).output().unwrap()).stdout
    };
    let pages = [help(SOLVER, &["--help"]), help(SOLVER, &["check", "-h"]), help(CHECKER, &["--help"])];
    assert_snapshot!(pages.join("\n"));
}

#[test]
fn the_reference_names_every_command_and_option() {
    let (scratch, reference) = (Scratch::new(), std::fs::read_to_string(shipped("docs/cli.md")).unwrap());
    let overview = scratch.solver(&["--help"]).stdout;
    let listed = overview.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands = listed.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let commands = commands.filter_map(|line| line.split_whitespace().next()).collect_vec();
    assert!(commands.contains(&"check"));
    for command in commands {
        assert!(reference.contains(&format!("phs-sat {command}")), "{command}");
        let help = scratch.solver(&["help", command]).stdout;
        let words = help.split(|character: char| !character.is_alphabetic() && character != '-');
        words
            .filter(|word| word.starts_with("--"))
            .for_each(|option| assert!(reference.contains(option), "{option}"));
    }
}

#[test]
fn stats_follow_the_verdict() {
    let Run { stdout, .. } = run(&scratch(), "check arbiter.json -f 'G (req -> F{<=u} grant)' --stats");
    for label in ["fragment", "parameters   u upward", "a priori", "seconds"] {
        assert!(stdout.contains(&format!("\n  {label}")), "{stdout}");
    }
}

#[test]
fn a_violated_invariant_is_a_finite_path_with_every_engine() {
    for engine in ["automata", "bmc", "symbolic", "bdd"] {
        let result =
            run(&scratch(), &format!("check counter.smv --json --engine {engine}")).exits(1).result();
        assert_eq!(result["variables"]["n"], json!([0, 1, 2, 3]), "{engine}");
        assert_eq!((&result["finite"], &result["loop_start"]), (&json!(true), &json!(3)), "{engine}");
    }
}

#[test]
fn colour_is_for_those_who_want_it() {
    let scratch = Scratch::new();
    let is_coloured = |settings: &[&str]| {
        let mut command = scratch.command(SOLVER, &["sat", "-f", "p"]);
        command.envs(settings.iter().map(|name| (name, "1"))).output().unwrap().stdout.contains(&0x1b)
    };
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&[]) && !is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn names_stay_text() {
    let scratch = scratch();
    let check = r#"check odd.json -f 'G "<i> &lt; $end"' --report page.html --vcd trace.vcd"#;
    for line in [check, &format!("{check} --json"), "stats odd.json"] {
        let Run { stdout, .. } = run(&scratch, line);
        assert!(stdout.contains("\\u00"), "{stdout}");
        assert!(
            !stdout.contains(|character: char| character.is_control() && character != '\n'),
            "{stdout:?}"
        );
    }
    let page = scratch.read("page.html");
    assert!(page.contains("&lt;b&gt;x&lt;/b&gt;") && page.contains("&lt;i&gt; &amp;lt; $end"));
    assert!(!page.contains("<b>") && !page.contains("<i>") && !page.contains('\x1b'));

    let dump = scratch.read("trace.vcd");
    let header = vcd::Parser::new(dump.as_bytes()).parse_header().unwrap();
    assert!(header.find_var(&["property1", "<i>_&lt;__end"]).is_some(), "{dump}");
    assert!(run(&scratch, r#"translate --to dot -f '"&lt;"'"#).stdout.contains("&amp;lt;"));
}

#[test]
fn the_report_has_every_property_and_loads_nothing() {
    let scratch = scratch();
    run(
        &scratch,
        "check link.hoa -f 'G (msg -> F{<=u} ack)' -f 'F akc' -f 'live: G (msg -> F ack)' -f '[A] len{<=2}' --report 1.html",
    )
    .exits(2);
    run(&scratch, "sat -F scheduler.phs --pareto --json --report 2.html").exits(0);
    let [several, front] = ["1.html", "2.html"].map(|name| scratch.read(name));
    for part in [
        ">fails<",
        ">holds<",
        "<code>akc</code>",
        ">live<",
        "\"The trace\"",
        "\"The model\"",
        "type=\"radio\"",
    ] {
        assert!(several.contains(part), "{part}");
    }
    assert!(front.contains("\"The Pareto front\"") && front.contains("<title>a = 4, v = 4</title>"));
    for page in [several, front] {
        assert!(
            ["http:", "https:", "src=", "<script", "<link", "@import"]
                .iter()
                .all(|part| !page.contains(part))
        );
    }
}

#[test]
fn a_report_keeps_its_labels_still_and_opens_at_the_violation() {
    let scratch = scratch();
    run(&scratch, "check counter.smv -f 'G n < 40' --report page.html").exits(1);
    let page = scratch.read("page.html");
    let (before, scrolling) = page.split_once("<div class=\"scrolls\"").unwrap();
    assert!(before.contains("<div>tick</div>") && !scrolling.contains("tick"));
    let number_after = |start: &str| -> usize {
        let rest = scrolling.split_once(start).unwrap().1;
        rest.split(|character: char| !character.is_ascii_digit()).next().unwrap().parse().unwrap()
    };
    let (focus, violation) = (number_after("class=\"focus\" style=\"left:"), number_after("<circle cx=\""));
    assert!(focus > 1000 && (focus..focus + 50).contains(&violation), "{focus} and {violation}");
    assert!(!page.contains("type=\"radio\""), "plain LTL has no intervals to choose from");
}

#[test]
fn a_pumped_trace_has_as_many_turns_as_it_says() {
    for (line, recipe) in [
        ("check link.hoa -f 'G (msg -> F{<=u} ack)'", "u+1 times"),
        ("check server.json -f 'G (req -> F{<=u+2} grant)'", "often enough"),
    ] {
        let Run { stdout, .. } = run(&scratch(), line);
        let drawn = stdout.lines().filter(|line| line.starts_with("  repeat")).join("").matches('└').count();
        let words = stdout.split_whitespace().join(" ");
        assert!(words.contains(recipe) && words.contains(&format!("u = 3, in {drawn} turns:")), "{stdout}");
    }
}

#[test]
fn a_longer_trace_takes_a_second_block_before_it_hides_a_change() {
    let Run { stdout, .. } = run(&scratch(), "check counter.smv -f 'G n < 49'");
    assert!(stdout.matches("\n  step").count() == 2 && !stdout.contains("Not shown"), "{stdout}");
}

#[test]
fn assumptions_leave_the_reasons_to_the_property() {
    let assumptions = (1..=12).map(|steps| format!("--assume 'X[{steps}] (req | !req)'")).join(" ");
    let line = format!("check server.json -f 'G (req -> F{{<=2}} grant)' {assumptions}");
    let Run { stdout, .. } = run(&scratch(), &line);
    assert!(stdout.contains("false from 1 to 3"), "{stdout}");
}

#[test]
fn the_part_of_a_log_marks_its_place() {
    let scratch = scratch();
    scratch.write("log.csv", format!("req,ack\n{}1,0\n{}0,1\n", "0,0\n".repeat(9), "0,0\n".repeat(29)));
    for (options, word) in [("--optimize", "worst"), ("--set u=2", "violated")] {
        let line =
            format!("eval --trace-file log.csv -f 'G (req -> F{{<=u}} ack)' {options} --report {word}.html");
        let Run { stdout, .. } = run(&scratch, &line);
        let column = |label: &str, sign| {
            let mut rows = stdout.lines().filter(|line| line.starts_with(&format!("  {label} ")));
            rows.find_map(|row| row.chars().position(|character| character == sign)).expect(&stdout)
        };
        assert_eq!(column(word, '▲'), column("req", '■'));
        assert!(scratch.read(&format!("{word}.html")).contains("class=\"pointer\""));
    }
    assert!(scratch.read("worst.html").contains("A bar has 2 values"));
}

#[test]
fn waveforms() {
    let scratch = scratch();
    run(&scratch, "check counter.smv --vcd counter.vcd").exits(1);
    run(&scratch, "check server.json -f 'G (req -> F{<=u} grant)' -f 'busy: G F grant' --vcd server.vcd")
        .exits(1);
    let dumps = ["counter.vcd", "server.vcd"].map(|name| scratch.read(name)).join("\n");
    assert_snapshot!(dumps.replace(env!("CARGO_PKG_VERSION"), "VERSION"));
}

#[test]
fn a_trace_that_lacks_the_rest_of_the_circuit_says_so() {
    let scratch = Scratch::new();
    let clock = "init(clock) := 0; next(clock) := (clock + 1) mod 100000;";
    scratch.write("slow.smv", format!("MODULE main VAR x : boolean; clock : 0..99999; ASSIGN {clock}"));
    let line = "check slow.smv -f 'G x' --deadlock ignore";
    assert!(run(&scratch, line).exits(1).stdout.contains("Only what the formula depends on is shown"));
    assert_eq!(run(&scratch, &format!("{line} --json")).result()["partial"], true);
}
