//! Logs that are measured in time and key by key, and units of time on designs and in reviews.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};

use super::common::{Run, Scratch, shipped};

const LATENCY: &str = "G (event = start -> F{<=u} event = done)";
/// The requests `a`, `b` and `c` take 21.24 s, 250 ms and no time. `d` still waits at the end.
const SERVICE: &str = r#"{"ts": "2024-05-01T12:00:00.000Z", "request": {"id": "a"}, "event": "start"}
{"ts": "2024-05-01T14:00:00.500+02:00", "request": {"id": "b"}, "event": "start"}
{"ts": "2024-05-01T12:00:00.750Z", "request": {"id": "b"}, "event": "done"}
{"ts": "2024-05-01T12:00:03.000Z", "request": {"id": "c"}, "event": "start"}
{"ts": "2024-05-01T12:00:03.000Z", "request": {"id": "c"}, "event": "done"}
{"ts": "2024-05-01T12:00:19.000Z", "request": {"id": "d"}, "event": "start"}
{"ts": "2024-05-01T12:00:21.240Z", "request": {"id": "a"}, "event": "done"}
"#;

fn eval(scratch: &Scratch, log: impl AsRef<[u8]>, formula: &str, options: &[&str]) -> Run {
    scratch.write("log", log).solver(&[&["eval", "--trace-file", "log", "-f", formula], options].concat())
}

fn result(log: &str, formula: &str, options: &[&str]) -> Value {
    eval(&Scratch::new(), log, formula, &[options, &["--json"]].concat()).result()
}

fn by_request(scratch: &Scratch, formula: &str, options: &[&str]) -> Run {
    eval(scratch, SERVICE, formula, &[&["--time", "ts", "--by", "request.id"], options].concat())
}

#[test]
fn the_worst_key_is_named_with_its_time_and_its_line() {
    let scratch = Scratch::new();
    let told = by_request(&scratch, LATENCY, &["--optimize"]).exits(0).stdout.clone();
    let sentence = "true with u = 21240 (21.24 s), the least u that works, for request.id = a, from line 1.";
    assert!(told.split_whitespace().collect::<Vec<_>>().join(" ").starts_with(sentence), "{told}");
    assert!(told.contains("+21.24s"), "{told}");
    let best = by_request(&scratch, LATENCY, &["--optimize", "--json"]).result();
    assert_eq!(
        [&best["durations"], &best["step"], &best["keys"]],
        [&json!({"u": "21.24 s"}), &json!("1 ms"), &json!(4)]
    );
    assert_eq!(
        best["worst"]["u"],
        json!({"count": 1, "position": 0, "line": 1, "time": "2024-05-01T12:00:00Z", "key": "a"})
    );
    assert_eq!(best["pending"]["key"], "d");
    let rounded = by_request(&scratch, LATENCY, &["--optimize", "--json", "--step", "2s"]).result();
    assert_eq!(rounded["valuation"], json!({"u": 11}));
}

#[test]
fn a_key_that_still_waits_has_waited_until_the_end_of_the_file() {
    let violated = |limit: &str, end| {
        let run = by_request(&Scratch::new(), &LATENCY.replace("<=u", limit), &["--json", "--end", end]);
        run.result()["violated_keys"].clone()
    };
    assert_eq!([violated("<=2241ms", "open"), violated("<=2.24 s", "open")], [1, 2]);
    assert_eq!([violated("<=1min", "open"), violated("<=1min", "closed")], [0, 1]);
}

#[test]
fn a_report_has_an_overview_and_the_percentiles() {
    let scratch = Scratch::new();
    // Of 200 requests one after another, the one with the number n takes n steps.
    let rows: String = (0..200).map(|n| format!("{},start\n{},done\n", 1000 * n, 1001 * n)).collect();
    let log = format!("t,event\n{rows}");
    eval(&scratch, &log, LATENCY, &["--time", "t:ms", "--optimize", "--report", "r.html"]).exits(0);
    assert!(scratch.read("r.html").contains("median 99 (99 ms), 99th percentile 197 (197 ms), of 200 cases"));
    eval(&scratch, &log, LATENCY, &["--time", "t:ms", "--set", "u=196", "--report", "r.html"]).exits(1);
    let page = scratch.read("r.html");
    let (_, strip) = page.split_once(">violated</text>").unwrap();
    assert_eq!(strip.split_once("</g>").unwrap().0.matches("<rect").count(), 3);
    assert!(page.contains(">199199 ms</text>"));
    let gaps = "G (event = start -> X G{<l} event != start)";
    eval(&scratch, &log, gaps, &["--time", "t:ms", "--optimize", "--report", "r.html"]).exits(0);
    assert!(scratch.read("r.html").contains("median 902 (902 ms), 99th percentile 804 (804 ms)"));
}

#[test]
fn a_short_step_costs_nothing() {
    // There are 10^13 positions.
    let log = "t,on\n0,0\n1000,1\n1002.5,0\n10000,0\n";
    let held = |formula| {
        result(log, formula, &["--time", "t:s", "--step", "1ns", "--hold", "--optimize", "--timeout=20"])
    };
    assert_eq!(held("[A] [A] (on -> len{<=u})")["valuation"], json!({"u": 2_500_000_000_u32}));
    assert_eq!(held("G (rose(on) -> <A>{<=u} <E> <Abar> (len{>3} & right(!on)))")["verdict"], "true");
    assert!(held("G (!on -> F{<=u} on)")["reason"].as_str().unwrap().contains("needs a longer step"));
}

#[test]
fn a_missing_value_is_an_error_only_if_the_answer_depends_on_it() {
    let log = "k,req,ack\na,1,\na,0,1\nb,1,0\nb,,0\nb,0,\nb,0,1\n";
    let run = |formula, options: &[&str]| eval(&Scratch::new(), log, formula, options);
    run("G (req -> F{<=3} ack)", &[]).exits(0);
    run("G (req -> F{<=1} ack)", &[]).exits(1);
    run("G (req -> F{<=2} ack)", &[]).exits(2).says("`ack` is empty at position 4 (line 6), and the verdict");
    run("G (req -> F{<=u} ack)", &["--optimize"]).exits(2).says("position 4 (line 6), and the best value");
    run("G (req -> ack)", &["--by", "k"]).exits(1).says("a missing value decides them: 1");
    run("req |-> ack[->1] ##0 !req", &["--dialect", "sva"]).exits(2).says("the verdict depends");
    run("!req && ack |-> ack[->1]", &["--dialect", "sva", "--skip", "5"]).exits(0);
}

#[test]
fn what_may_reassure_by_accident_draws_a_warning() {
    let log = "time,up,temp\n0,1,20\n1,0,21\n5,0,95\n6,1,20\n";
    let warnings = |formula| result(log, formula, &["--optimize"]).get("warnings").map(Value::to_string);
    let doubtful = [
        ("G (temp > 100 -> F !up)", "the trigger `temp > 100` never occurs"),
        ("temp < 80", "the formula reads only the first row of log"),
        ("up -> F !up", "`up` reads only the first row"),
        ("[A] [A] (!up -> len{<=u})", "write `up = 0`"),
        ("G (!up -> F{<=u} up)", "`--time time` makes them count time"),
    ];
    for (formula, message) in doubtful {
        assert!(
            warnings(formula).is_some_and(|it| it.contains(message)),
            "{formula}: {:?}",
            warnings(formula)
        );
    }
    for formula in
        ["G (temp > 90 -> F up)", "G (fell(up) -> temp < 30)", "up -> G temp < 99", "F (temp > 90)"]
    {
        assert_eq!(warnings(formula), None, "{formula}");
    }
    Scratch::new()
        .write("log", log)
        .solver(&["eval", "--trace-file", "log", "--time", "time", "--dialect", "sva", "-f", "up |=> up"])
        .exits(2)
        .says("counts the ticks of a clock");
}

#[test]
fn every_format_may_be_gzipped_and_come_from_standard_input() {
    let scratch = Scratch::new();
    let waveform =
        |name| (std::fs::read(shipped(&format!("tests/logs/server.{name}"))).unwrap(), "--clock=clk");
    let texts = [
        "req,n\n1,-2\n0,-2\n0,-2\n0,7\n",
        "{\"req\": 1, \"n\": -2}\n{\"req\": 0, \"n\": 0}\n{\"req\": 0, \"n\": 0}\n{\"req\": 0, \"n\": 7}",
        "req & n=-2; n=0; n=0; n=7",
    ];
    let texts = texts.map(|text| (text.into(), "--end=open"));
    for (bytes, option) in ["vcd", "fst", "ghw"].map(waveform).into_iter().chain(texts) {
        let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
        packer.write_all(&bytes).unwrap();
        let packed = packer.finish().unwrap();
        let words = |file| {
            [
                "eval",
                "--trace-file",
                file,
                option,
                "-f",
                "G (req -> n < 0 & F{<=u} n = 7)",
                "--optimize",
                "--json",
            ]
        };
        for input in [&bytes, &packed] {
            let from_file = scratch.write("log", input).solver(&words("log"));
            for run in [from_file, scratch.piped(env!("CARGO_BIN_EXE_phs-sat"), &words("-"), input)] {
                assert_eq!(run.exits(0).result()["valuation"], json!({"u": 3}));
            }
        }
        scratch
            .write("log", &packed[..packed.len() - 10])
            .solver(&words("log"))
            .exits(2)
            .says("cannot read log");
    }
}

#[test]
fn a_waveform_needs_no_clock_and_ghw_keeps_the_types_of_vhdl() {
    let scratch = Scratch::new();
    let bytes = |name| std::fs::read(shipped(&format!("tests/logs/server.{name}"))).unwrap();
    for name in ["vcd", "fst", "ghw"] {
        let run = eval(
            &scratch,
            bytes(name),
            "G (req -> F{<=u} n = 7)",
            &["--step", "1ns", "--optimize", "--json"],
        );
        assert_eq!(
            [&run.result()["durations"]["u"], &run.result()["length"]],
            [&json!("30 ns"), &json!(25)],
            "{name}"
        );
    }
    let typed = "F mode = busy & G (mode != fault) & G (req -> F{=40ns} (reply.ack & reply.code[3] & reply.code = 2))";
    eval(&scratch, bytes("ghw"), typed, &["--step", "1ns"]).exits(0);
    let whole = bytes("ghw");
    for length in (12..whole.len() / 2).step_by(23) {
        assert!(
            !eval(&scratch, &whole[..length], typed, &["--step", "1ns"]).exits(2).stderr.contains("panicked")
        );
    }
}

#[test]
fn a_requirement_in_microseconds_is_proved_on_a_model_and_reviewed() {
    let (scratch, model) = (Scratch::new(), shipped("examples/arbiter.json"));
    let check = |bound: &str, options: &[&str]| {
        scratch.solver(&[&["check", &model, "-f", &format!("G (req -> F{bound} grant)")], options].concat())
    };
    check("{<=0.05us}", &["--step", "10ns"]).exits(1);
    check("[0,60ns]", &["--step", "10ns", "--certify"]).exits(0);
    let tie = |step| scratch.checker(&["cert.json", "-f", "G (req -> F[0,60ns] grant)", "--step", step]);
    tie("10ns").exits(0);
    tie("20ns").exits(1);
    assert_eq!(
        check("{<=u}", &["--step", "10ns", "--optimize", "--json"]).result()["durations"],
        json!({"u": "60 ns"})
    );
    check("{<=1us}", &[]).exits(2).says("`--step`");
    check("{<=15ns}", &["--step", "10ns"]).exits(2).says("15 ns is no whole number of steps of 10 ns");
    check("{<=1d}", &["--step", "10ns"]).exits(2).says("a longer step");
    check("{<=5}", &["--step", "0ms"]).exits(2).says("no positive length of time");

    scratch.write(
        "r.phs",
        "let soon(f) = F{<=30ms} f\nfast: G (a -> soon(b))\nslow: G (a -> G{<=0.04s} !b)\nuse: F a\n",
    );
    let review = scratch.solver(&["review", "-F", "r.phs", "--step", "10ms", "--json", "--certify"]);
    assert_eq!(review.exits(1).result()["conflict"], json!(["fast", "slow", "use"]));
    scratch.checker(&["cert.json", "-F", "r.phs", "--step", "10ms"]).exits(0);
}

#[test]
fn a_log_that_is_shared_among_cores_has_the_same_answers() {
    // Key n takes n mod 9,000 steps, so the worst ones lie in both halves. A field first appears late.
    let line = |n: u32| {
        let [start, done] = [10 * n, 10 * n + n % 9000];
        let late = if n == 39_000 { ",\"late\":1" } else { "" };
        format!("{{\"t\":{start},\"k\":{n},\"a\":1}}\n{{\"t\":{done},\"k\":{n},\"a\":0{late}}}\n")
    };
    let log: String = (0..40_000).map(line).collect();
    let options = ["--time", "t", "--by", "k", "--optimize"];
    let best = result(&log, "G (a -> F{<=u} !a) & F (!a | late)", &options);
    assert_eq!([&best["valuation"]["u"], &best["keys"]], [8999, 40_000]);
    assert_eq!(
        best["worst"]["u"],
        json!({"count": 4, "position": 17_998, "line": 17_999, "time": "89990", "key": "8999"})
    );
    let damaged = log.replacen("{\"t\":50,", "{\"t\":\"soon\",", 1);
    eval(&Scratch::new(), damaged, "G a", &options).exits(2).says("`soon` cannot be read at line 11");
}
