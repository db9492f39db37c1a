//! What a user is told about a log, and about a set of requirements.

use serde_json::{Value, json};

use super::common::{Run, Scratch, shipped, skip};

const LATENCY: &str = "G (req -> F{<=u} ack)";

#[test]
fn a_log_tells_where_the_worst_wait_the_violations_and_the_pending_request_are() {
    let scratch = Scratch::new();
    scratch.write("l.csv", "time,req,ack\n10,1,0\n20,0,1\n30,1,0\n40,1,0\n50,0,0\n60,0,1\n70,1,0\n");
    let eval = |options: &[&str]| {
        scratch.solver(&[&["eval", "--trace-file", "l.csv", "-f", LATENCY], options].concat())
    };
    let best = eval(&["--optimize", "--json", "--report", "r.html"]).exits(0).result();
    assert_eq!((&best["valuation"], &best["settled"]), (&json!({"u": 3}), &json!(false)));
    assert_eq!(best["worst"]["u"], json!({"count": 1, "position": 2, "line": 4, "time": "30"}));
    assert_eq!(best["pending"]["position"], 6);
    assert!(scratch.read("r.html").contains("<title>u = 1: 2</title>"));
    let broken = eval(&["--set", "u=1", "--json"]).exits(1).result();
    assert_eq!((&broken["violations"]["count"], &broken["violations"]["line"]), (&json!(2), &json!(4)));
    assert!(eval(&["--set", "u=1"]).stdout.contains("The log around position 2 (line 4, time 30)"));
}

#[test]
fn a_log_has_a_shortest_gap_and_a_front() {
    let eval = |formula, aim| {
        Scratch::new()
            .solver(&["eval", "--trace", "a; 1; b; a; 1; 1; 1; a & b", "-f", formula, aim, "--json"])
            .result()
    };
    assert_eq!(eval("G (a -> X G{<l} !a)", "--optimize")["valuation"], json!({"l": 2}));
    assert_eq!(eval("G (b -> G{<l} !c)", "--optimize")["valuation"], json!({"l": "unbounded"}));
    assert_eq!(
        eval("X (F{<=u} b | F{<=v} a & F{<=u} true) & X[3] F{<=v} F{<=u} b", "--pareto")["pareto"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
}

#[test]
fn our_own_waveform_is_a_log_with_the_same_worst_wait() {
    let (scratch, formula) = (Scratch::new(), "G (req -> F{<=u} grant)");
    scratch
        .solver(&["check", &shipped("examples/arbiter.json"), "-f", formula, "--optimize", "--vcd", "w.vcd"])
        .exits(0);
    let measure = |file| {
        scratch.solver(&[
            "eval",
            "--trace-file",
            file,
            "--clock",
            "clk",
            "-f",
            formula,
            "--optimize",
            "--json",
        ])
    };
    assert_eq!(measure("w.vcd").result()["valuation"], json!({"u": 6}));
    match scratch.command("vcd2fst", &["w.vcd", "w.fst"]).output() {
        Ok(converted) => _ = Run::from(converted).exits(0),
        Err(_) => return skip("`vcd2fst`"),
    }
    assert_eq!(measure("w.fst").result(), measure("w.vcd").result());
    let whole = std::fs::read(scratch.path("w.fst")).unwrap();
    scratch.write("w.fst", &whole[..whole.len() / 2]);
    measure("w.fst").exits(2).says("cannot read w.fst");
    scratch.write("w.fst", [&whole[..9], &[b'?'; 400]].concat());
    assert!(!measure("w.fst").exits(2).says("cannot read w.fst").stderr.contains("panicked"));
}

const REQUIREMENTS: &str = "soon: G (call -> F{<=u} open)\nlate: G (call -> G{<=3} !open)\nsome_day: G (call -> F open)\n\
                            calls: F call\nalarm: G (fire -> X open)\nshut: G (fire -> X !open)\n";

#[test]
fn a_review_gives_the_tightest_deadline_and_findings_at_it() {
    let scratch = Scratch::new();
    let review = |options: &[&str]| {
        scratch.write("r.phs", REQUIREMENTS).solver(&[&["review", "-F", "r.phs", "--json"], options].concat())
    };
    let result = review(&["--optimize"]).exits(0).result();
    assert_eq!(
        (&result["valuation"], &result["redundant"]),
        (&json!({"u": 4}), &json!({"some_day": ["soon"]}))
    );
    assert_eq!(result["never_triggered"], json!({"alarm": ["alarm", "shut"], "shut": ["alarm", "shut"]}));
    assert_eq!(result["triggered"], json!(["soon", "late", "some_day"]));
    assert_eq!(review(&["--set", "u=3"]).exits(1).result()["conflict"], json!(["soon", "late", "calls"]));
    scratch.solver(&["sat", "-F", "r.phs"]).says("phs-sat review");
}

#[test]
fn the_checker_refuses_a_forged_review() {
    let scratch = Scratch::new();
    scratch
        .write("r.phs", REQUIREMENTS)
        .solver(&["review", "-F", "r.phs", "--optimize", "--certify"])
        .exits(0);
    assert!(
        scratch
            .checker(&["cert.json", "-F", "r.phs"])
            .exits(0)
            .stdout
            .contains(r#"{"soon"} imply "some_day", with u = 4"#)
    );
    scratch.checker(&["cert.json", "-f", "F call"]).exits(1);
    type Forgery = fn(&mut Value, &mut Value);
    let forgeries: [(&str, Forgery); 8] = [
        ("finding-proved", |review, _| review["findings"][0]["members"] = json!([4])),
        ("finding-proved", |review, _| review["findings"][0]["against"] = json!("nothing")),
        ("finding-proved", |review, _| review["valuation"] = json!({})),
        ("finding-proved", |_, parts| _ = parts.as_array_mut().unwrap().pop()),
        ("claim-covered", |_, parts| parts[0]["evidence"]["facts"] = json!([])),
        ("claim-well-formed", |review, _| review["findings"][0]["against"] = json!({"violation": 4})),
        ("claim-well-formed", |review, _| review["findings"][0]["against"] = json!({"trigger": 3})),
        ("claim-well-formed", |review, _| review["requirements"][3]["formula"] = json!("F fire")),
    ];
    for (condition, forge) in forgeries {
        let mut forged: Value = serde_json::from_str(&scratch.read("cert.json")).unwrap();
        let mut parts = forged["evidence"]["parts"].take();
        forge(&mut forged["claim"]["review"], &mut parts);
        forged["evidence"]["parts"] = parts;
        let said = scratch
            .write("forged.json", forged.to_string())
            .checker(&["forged.json"])
            .exits(1)
            .stdout
            .clone();
        assert!(said.contains(condition), "{said}");
    }
}
