//! SystemVerilog's assertions: against the definitions of the standard, and as people write them.

use fastrand::Rng;
use itertools::Itertools;
use phs_sat::{Aim, Dialect, End, Engine, Model, Options, Outcome, Properties, Recorded, Value, Verdict};
use serde_json::json;

use crate::annex_f::{Letter, NAMES, Property, Word};
use crate::common::{Scratch, shipped};

fn options(set: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.dialect = Some(Dialect::Sva);
    set(&mut options);
    options
}

fn evaluated(assertion: &str, trace: &str, options: &Options) -> Result<Outcome, phs_sat::Error> {
    Properties::parse(assertion, options)?.eval(Recorded::Text { name: "trace", text: trace })?[0].ask()
}

fn random_word(random: &mut Rng, is_finite: bool) -> Word {
    let lengths = if is_finite { [random.usize(1..7), 0] } else { [random.usize(..4), random.usize(1..4)] };
    let [prefix, cycle] = lengths.map(|length| (0..length).map(|_| Letter::Real(random.u8(..8))).collect());
    Word { prefix, cycle }
}

fn is_true(letter: Letter, name: usize) -> bool {
    matches!(letter, Letter::Real(bits) if bits >> name & 1 == 1)
}

fn notation(word: &Word) -> String {
    let literal =
        |letter, name: usize| format!("{}{}", if is_true(letter, name) { "" } else { "!" }, NAMES[name]);
    let text = |letters: &[Letter]| {
        letters.iter().map(|&it| (0..3).map(|name| literal(it, name)).join(" & ")).join("; ")
    };
    let cycle = (!word.cycle.is_empty()).then(|| format!("cycle{{{}}}", text(&word.cycle)));
    Some(text(&word.prefix)).filter(|it| !it.is_empty()).into_iter().chain(cycle).join("; ")
}

/// The model whose one trace is the word.
fn model(word: &Word) -> Model {
    let letters = word.prefix.iter().chain(&word.cycle).collect_vec();
    let state = |(at, &&letter): (usize, &&Letter)| {
        let next = if at + 1 == letters.len() { word.prefix.len() } else { at + 1 };
        let labels = (0..3).filter(|&name| is_true(letter, name)).map(|name| NAMES[name]).collect_vec();
        json!({"name": at.to_string(), "labels": labels, "next": [next.to_string()]})
    };
    let states = letters.iter().enumerate().map(state).collect_vec();
    Model::parse(&json!({"props": NAMES, "initial": ["0"], "states": states}).to_string()).unwrap()
}

fn is_balanced(truths: impl Iterator<Item = bool>) {
    let counts = truths.counts();
    assert!(counts[&true].min(counts[&false]) * 6 > counts[&true].max(counts[&false]), "{counts:?}");
}

#[test]
fn on_a_lasso_an_assertion_means_what_the_standard_says() {
    is_balanced((0..1500).map(|seed| {
        let random = &mut Rng::with_seed(seed);
        let (property, word) =
            (Property::random(random, 1 + seed as usize % 3, None), random_word(random, false));
        let (text, trace) = (property.to_string(), notation(&word));
        let outcome = evaluated(&text, &trace, &options(|_| {})).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(outcome.verdict == Verdict::True, property.is_asserted_on(&word), "{text} on {trace}");
        outcome.verdict == Verdict::True
    }));
}

/// An open log fails if it does even when all that is wanted comes true after it, and only if no continuation helps.
#[test]
fn on_a_log_it_follows_the_rules_for_finite_words() {
    is_balanced((0..1500).map(|seed| {
        let random = &mut Rng::with_seed(seed);
        let (property, word) =
            (Property::random(random, 1 + seed as usize % 3, None), random_word(random, true));
        let (text, trace) = (property.to_string(), notation(&word));
        let [closed, open] = [End::Closed, End::Open].map(|end| {
            let outcome = evaluated(&text, &trace, &options(|it| it.end = end));
            outcome.unwrap_or_else(|error| panic!("{error}")).verdict == Verdict::True
        });
        assert_eq!(closed, property.is_asserted_on(&word), "{text} on {trace}, closed");
        let at_best = word.cut(word.prefix.len(), Letter::Top);
        assert!(!open || property.is_asserted_on(&at_best), "{text} has failed on {trace}");
        let rest = random_word(random, false);
        let continued = Word { prefix: [word.prefix, rest.prefix].concat(), cycle: rest.cycle };
        assert!(open || !property.is_asserted_on(&continued), "{text} holds on {}", notation(&continued));
        closed
    }));
}

#[test]
fn each_engine_proves_the_least_bound_of_an_assertion() {
    const BEYOND: usize = 12;
    is_balanced((0..300).filter_map(|seed| {
        let with = |value| Property::random(&mut Rng::with_seed(seed), 1 + seed as usize % 2, Some(value));
        let (text, word) = (with(1).to_string(), random_word(&mut Rng::with_seed(!seed), false));
        // Whether a sequence can match at all may depend on the value, and then so does the choice of the text.
        (2..=BEYOND).all(|value| with(value).to_string() == text).then_some(())?;
        let least = (1..=BEYOND).find(|&value| with(value).is_asserted_on(&word));
        let options = options(|options| {
            options.certify = true;
            options.engine = [Engine::Automata, Engine::Symbolic, Engine::Bdd][seed as usize % 3];
            options.aim = if text.contains(":u") { Aim::Optimum(Vec::new()) } else { Aim::Any };
        });
        let queries = Properties::parse(&text, &options).and_then(|it| it.check(&model(&word)));
        let outcome = queries.and_then(|it| it[0].ask()).unwrap_or_else(|error| panic!("{text}: {error}"));
        let found = match (outcome.verdict, outcome.valuation.get("u")) {
            (Verdict::Holds, Some(Value::Finite(value))) => Some(value as usize),
            (Verdict::Holds, _) => Some(1),
            (verdict, _) => (verdict != Verdict::Fails).then_some(0),
        };
        assert_eq!(found, least, "{text} on {}", notation(&word));
        Some(least.is_some())
    }));
}

#[test]
fn expressions_have_the_values_and_the_precedence_of_systemverilog() {
    let trace = "n=6 & v & !w & s=idle; n=1 & !v & w & s=busy; cycle{n=1 & !v & w & s=busy}";
    let true_ones = [
        "v |=> $past(n) == 6 && $fell(v) && $rose(w) && $changed(n) && !$stable(s) ##1 $stable(n) && $past(n, 2) == 6",
        "v |-> $past(n) == n && !$rose(v) && $past(v) && !$isunknown(n)",
        "v |=> $past(v && n > 5) && !$past(w || n[0])",
        "v |-> (n & 4'b0010) && !(n & 1) && (n | 1) == 7 && (n ^ 3) == 5 && n[2:1] == 3 && |n",
        "v |-> 1 + 2 * n == 13 && n % 4 == 2 && n inside {1, [5:7]} && !(n inside {[0:5]})",
        "v |-> $countones(n) == 2 && !$onehot(n) && $onehot({v, w}) && $onehot0({w, w})",
        "(v ? n : 6 * n) == 6 && (v ^ w) && v == !w && (v & ~w | ~v & w)",
        "v || w && 0 |-> n == 6",
        "v ##1 w[*2] ##1 w |-> not v or v",
        "case (s) idle: v; busy, done: w; default: 0; endcase",
        "if (v) nexttime w else s == busy",
    ];
    for text in true_ones {
        let truth = |text: &str| {
            evaluated(text, trace, &options(|_| {})).unwrap_or_else(|error| panic!("{error}")).verdict
        };
        assert_eq!(
            [truth(text), truth(&format!("not (always ({text}))"))],
            [Verdict::True, Verdict::False],
            "{text}"
        );
    }
}

#[test]
fn what_cannot_be_read_is_named_with_its_place() {
    let refused = [
        ("(a, v = n) |=> n == v", "a local variable is not"),
        ("property p; int v; a; endproperty assert property (p);", "a local variable is not"),
        ("property p; a and nexttime p; endproperty assert property (p);", "recursion is not"),
        ("@(posedge c) a |=> @(posedge d) b", "a second clock is not"),
        ("@(posedge c iff en) a", "this clock is not"),
        ("a |-> b[->1:u]", "a parameter that counts matches"),
        ("a |-> ##u b", "expected a number"),
        ("a |-> ##[3:2] b", "cannot end the range"),
        ("first_match(a ##[1:u] b) |-> c", "both upward and downward"),
        ("(a |-> b) ##1 c", "expected a sequence"),
        ("!(a ##1 b)", "expected an expression"),
        ("a |-> eventually b", "expected a range"),
        ("~n == 3 + {a, b}", "a concatenation is not"),
        ("n << 1 == 2", "this use of `<<`"),
        ("n == '1", "`'1` is not"),
        ("$past(n, 1, a) == 2", "this use of `$past`"),
        ("a |-> b c", "expected `)`, found `c`"),
        ("assert property (a) assert property (b);", "expected `;`"),
        ("module m; assert property (a); endmodule", "cannot stand in a file of assertions"),
        ("sequence s(x); x; endsequence assert property (s(a, b));", "fewer arguments"),
    ];
    for (text, words) in refused {
        let error = Properties::parse(text, &options(|_| {}))
            .and_then(|it| it.sat()?[0].ask())
            .unwrap_err()
            .to_string();
        assert!(error.contains(words) && error.contains("formula:1:"), "{text}: {error}");
    }
    let deep = format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000));
    for text in [deep, "a iff ".repeat(60) + "a", "a ##1 ".repeat(10_000) + "a"] {
        assert!(Properties::parse(&text, &options(|_| {})).is_err());
    }
}

#[test]
fn a_file_has_names_defaults_and_assumptions_and_its_claims_read_as_written() {
    let (scratch, server) = (Scratch::new(), shipped("certificates/models/server.json"));
    scratch.write(
        "rules.sva",
        "default clocking @(posedge clk); endclocking
         default disable iff (done);
         localparam int WAIT = 1;
         sequence within_n(x, int n = WAIT); ##[1:n] x; endsequence
         property answered(ask, reply); ask |-> within_n(.x(reply)); endproperty : answered
         quick: assert property (answered(req, grant)) else begin $error(\"late; very\"); end
         slow:  assert property (req |-> within_n(grant, WAIT + 1)); // a comment
         seen:  cover property (grant);",
    );
    let run = scratch.solver(&["check", &server, "-F", "rules.sva", "--json"]);
    let verdicts =
        |run: &crate::common::Run| run.results().iter().map(|it| it["verdict"].to_string()).join(" ");
    assert_eq!(verdicts(run.exits(1)), r#""fails" "holds""#);
    assert!(run.stdout.contains("decided only by `check --cover`: seen"));
    let run = scratch.solver(&["check", &server, "-F", "rules.sva", "--json", "--cover", "--certify"]);
    assert_eq!(verdicts(&run), r#""fails" "holds" "sat""#);
    scratch.checker(&["certs/3-seen.json", "--model", &server, "-F", "rules.sva"]).exits(0);

    scratch.write("assumed.sva", "assume property (req |=> grant);\nassert property (req |=> ##1 done);");
    scratch.solver(&["check", &server, "-F", "assumed.sva", "--certify"]).exits(0);
    let valid = scratch.checker(&["cert.json", "--model", &server, "-F", "assumed.sva"]);
    let claim = "satisfies assume property (req |=> grant) -> assert property (req |=> ##1 done)";
    assert!(valid.exits(0).stdout.contains(claim), "{valid:?}");
    // Without a model an assumption is one more requirement.
    assert_eq!(verdicts(scratch.solver(&["sat", "-F", "assumed.sva", "--json"]).exits(0)), r#""sat" "sat""#);
}

#[test]
fn a_name_that_stands_for_a_formula_is_not_taken_for_a_signal() {
    let sat = |text| phs_sat::sat(text, &Options::default());
    let refused = [
        "let busy = a & b; !a & assert property (busy)",
        "let f(x) = assert property (x); !a & f(a)",
        "let f(x) = $matches(a ##1 x.ready) b; f(a)",
        "let f(x) = assert property (a[x]); f(a)",
        "let u = a; assert property (a |-> ##[1:u] b)",
        "let early = assert property (busy); let busy = a; early",
    ];
    for text in refused {
        let error = sat(text).unwrap_err().to_string();
        assert!(
            error.contains("cannot be part of an assertion") || error.contains("before it is defined"),
            "{error}"
        );
    }
    assert_eq!(
        sat(r#"let busy = a; !a & assert property ("busy" && bus.busy)"#).unwrap().verdict,
        Verdict::Sat
    );
    // The same formula as an assumption that is only defined is still a property.
    let model = Model::parse("MODULE main VAR a : boolean;").unwrap();
    let outcome = phs_sat::check(&model, "let calm = assume property (a); G a", &Options::default());
    assert_eq!(outcome.unwrap().verdict, Verdict::Fails);
}

#[test]
fn an_assertion_that_cannot_be_read_does_not_keep_the_others_from_being_checked() {
    let (scratch, server) = (Scratch::new(), shipped("certificates/models/server.json"));
    let rules = "property kept; logic v; (req, v = done) |=> v; endproperty
                 local: assert property (kept);
                 clocks: assert property (@(posedge c) req |=> @(posedge d) done);
                 good: assert property (@(posedge clk) req |-> ##[1:2] grant);
                 assert property (req << 1);";
    scratch.write("rules.sva", rules);
    let run = scratch.solver(&["check", &server, "-F", "rules.sva", "--json", "--certify"]);
    run.exits(2).says("rules.sva:1:").says("rules.sva:3:").says("rules.sva:5:");
    let results = run.results();
    assert_eq!([&results[0]["name"], &results[0]["verdict"]], ["good", "holds"]);
    assert_eq!(run.stdout.matches(r#"{"error":"#).count(), 3);
    scratch.checker(&["certs/1-good.json", "--model", &server, "-F", "rules.sva"]).exits(0);
    assert!(scratch.solver(&["sat", "-F", "rules.sva"]).exits(2).stdout.contains("1 sat, 3 error"));

    let queries = Properties::parse(rules, &options(|_| {}))
        .unwrap()
        .eval(Recorded::Text { name: "", text: "req; grant" });
    let verdicts = queries.unwrap().iter().map(|query| query.ask().unwrap().verdict).collect_vec();
    assert_eq!(verdicts, [Verdict::True, Verdict::Unknown, Verdict::Unknown, Verdict::Unknown]);

    // These would be other questions without the statement.
    let whole =
        |arguments: &[&str]| assert!(scratch.solver(arguments).exits(2).says("a local").stdout.is_empty());
    whole(&["review", "-F", "rules.sva"]);
    whole(&["translate", "--to", "hoa", "-F", "rules.sva"]);
    scratch.write("assumed.sva", rules.replace("local: assert", "local: assume"));
    whole(&["check", &server, "-F", "assumed.sva"]);
    whole(&["check", &server, "--dialect", "sva", "-f", "req", "--assume", "done; (req, v = 1)"]);
}

/// By annex F, a cover is met where its property holds, with strong sequences and with `disable iff` as `reject_on`.
#[test]
fn a_cover_is_met_only_by_an_attempt_that_ends_and_is_not_disabled() {
    let model = model(&Word { prefix: [1, 2].map(Letter::Real).into(), cycle: vec![Letter::Real(0)] });
    let [first, second, never] = NAMES;
    let cases = [
        (format!("{first} ##1 {second}"), Verdict::Sat),
        (format!("{first} ##[1:$] {never}"), Verdict::Unsat),
        (format!("weak({first} ##[1:$] {never})"), Verdict::Sat),
        (format!("{first} #-# nexttime (1 ##[1:$] {never})[*2]"), Verdict::Unsat),
        (format!("disable iff ({second}) {first} ##1 1"), Verdict::Unsat),
        (format!("disable iff ({second}) {first}"), Verdict::Sat),
    ];
    let options = options(|options| {
        options.cover = true;
        options.certify = true;
    });
    for (text, verdict) in cases {
        let outcome = phs_sat::check(&model, &format!("cover property ({text})"), &options).unwrap();
        assert_eq!(
            (outcome.verdict, outcome.trace().is_some()),
            (verdict, verdict == Verdict::Sat),
            "{text}"
        );
        assert!(outcome.certificate.is_some() && outcome.query().is_cover());
    }
    let open = phs_sat::check(&model, &format!("cover property ({first} ##[1:u] {second})"), &options);
    assert!(open.unwrap_err().to_string().contains("a cover needs them all"));
}

#[test]
fn a_waveform_is_sampled_by_the_clock_of_the_assertion() {
    let scratch = Scratch::new();
    let header =
        "$var wire 1 c clk $end $var wire 1 d other $end $var wire 1 a a $end $enddefinitions $end\n";
    scratch.write("w.vcd", format!("{header}#0 0c 0d 1a\n#1 1c\n#2 0c 0a\n#3 1c 1d\n#4 0c\n"));
    let ask = |formula, more: &[&str]| {
        scratch
            .solver(&[&["eval", "--trace-file", "w.vcd", "--dialect", "sva", "-f", formula], more].concat())
    };
    ask("@(posedge clk) !a", &[]).exits(1);
    ask("@(posedge other) !a", &[]).exits(0);
    ask("@(posedge other) !a", &["--clock", "clk"]).exits(2).says("is clocked by `posedge other`");
    ask("@(negedge clk) !a", &["--clock", "clk"]).exits(2).says("is clocked by `negedge clk`");
    ask("@(posedge clk) a; @(posedge other) a", &[]).exits(2).says("two clocks");
}

#[test]
fn a_failure_is_told_in_the_terms_of_the_assertion() {
    let server = shipped("certificates/models/server.json");
    let assertions = [
        "disable iff (done) req |=> grant ##1 done",
        "(req ##1 !grant)[*1:2] |=> (grant ##1 done)[*2]",
        "req ##1 done |-> grant",
    ];
    let told =
        assertions.map(|it| Scratch::new().solver(&["check", &server, "--dialect", "sva", "-f", it]).stdout);
    insta::assert_snapshot!(told.join("\n"));
}
