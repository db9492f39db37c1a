//! The library does what the programs do, through its public surface alone.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use phs_sat::{
    Aim, Certificate, Condition, Delay, Error, Format, Input, Interrupt, Limit, Model, Options, Outcome,
    Paths, Properties, Query, Reading, Recorded, Refusal, Report, Specs, Task, Value, Verdict, Verifier,
    VerifyOptions, Verilog,
};

use crate::BLOWS_UP;
use crate::common::{Scratch, shipped};

const RESPONSE: &str = "G (req -> F{<=u} grant)";
const COUNTER: &str = "MODULE main
VAR n : -1..1; mode : {slow, fast}; on : boolean;
ASSIGN init(n) := -1; next(n) := n = 1 ? -1 : n + 1; mode := n = 0 ? fast : slow; on := n = 1;
LTLSPEC NAME returns := G F on
INVARSPEC NAME small := n < 1
CTLSPEC NAME follows := AG (n = 0 -> AX on)
COMPUTE NAME period := MAX[n = -1, on]
";

fn options(set: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    set(&mut options);
    options
}

fn arbiter() -> Model {
    Model::load(shipped("examples/arbiter.json")).unwrap()
}

fn proved_optimum() -> Outcome {
    let options = options(|it| (it.aim, it.certify) = (Aim::Optimum(Vec::new()), true));
    phs_sat::check(&arbiter(), RESPONSE, &options).unwrap()
}

fn answers(queries: Result<Vec<Query>, Error>) -> Vec<Outcome> {
    queries.unwrap().iter().map(|query| query.ask().unwrap()).collect()
}

#[test]
fn a_file_of_properties_gives_what_the_program_gives() {
    let scratch = Scratch::new();
    let file = "let asks = req\nbound: G (asks -> F{<=u} grant)\nlive: G F grant\nnever: G !asks\n";
    let (model, arguments) = (shipped("examples/arbiter.json"), ["-F", "all.phs", "--set", "u=5"]);
    let arguments = [&["check", &model], &arguments[..]].concat();
    scratch.write("all.phs", file);
    let printed = scratch.solver(&[&arguments[..], &["--report", "all.html", "--vcd", "all.vcd"]].concat());
    let json = scratch.solver(&[&arguments[..], &["--json"]].concat());

    let properties =
        Properties::load(scratch.path("all.phs"), &options(|it| it.set.push(("u".into(), 5)))).unwrap();
    assert!(properties.names().eq([Some("bound"), Some("live"), Some("never")]));
    let outcomes = answers(properties.check(&arbiter()));
    assert!(outcomes.iter().map(Outcome::to_json).eq(json.stdout.lines()));
    assert!(printed.stdout.starts_with(&outcomes[0].to_string()));
    let (report, mut waves) = (Report::from_iter(outcomes), Vec::new());
    report.write_vcd(&mut waves).unwrap();
    assert!(printed.stdout.starts_with(&report.text(100)));
    assert_eq!((report.html(), waves), (scratch.read("all.html"), scratch.read("all.vcd").into_bytes()));
    assert_eq!(report.html_fragment().matches("<section").count(), 3);
}

#[test]
fn the_width_of_a_file_can_be_set() {
    let (scratch, model) = (Scratch::new(), shipped("examples/arbiter.json"));
    let mut command =
        scratch.command(crate::common::SOLVER, &["check", &model, "-f", RESPONSE, "--set", "u=5"]);
    let printed = String::from_utf8(command.env("COLUMNS", "44").output().unwrap().stdout).unwrap();
    let report =
        phs_sat::check(&arbiter(), RESPONSE, &options(|it| it.set.push(("u".into(), 5)))).unwrap().report();
    assert_eq!(printed, report.text(44));
    assert_ne!(printed, report.text(100));
}

#[test]
fn a_model_has_its_own_properties_checked() {
    let own =
        |options| answers(Properties::of_the_model(&options).unwrap().check(&Model::parse(COUNTER).unwrap()));
    let outcomes = own(options(|it| it.specs = Some(Specs::All)));
    let found: Vec<_> =
        outcomes.iter().map(|it| (it.query().name().unwrap(), it.verdict, it.delay())).collect();
    let expected = [
        ("returns", Verdict::Holds, None),
        ("small", Verdict::Fails, None),
        ("follows", Verdict::Holds, None),
        ("period", Verdict::Holds, Some(Delay::Steps(2))),
    ];
    assert_eq!(found, expected);
    assert_eq!(own(Options::default()).len(), 2);

    let error = Properties::of_the_model(&Options::default()).unwrap().check(&arbiter()).unwrap_err();
    assert!(error.to_string().contains("has no property to check"), "{error}");
}

#[test]
fn a_counterexample_has_its_values_and_its_states() {
    let model = Model::parse(COUNTER).unwrap();
    let outcomes = answers(Properties::of_the_model(&Options::default()).unwrap().check(&model));
    let path = outcomes[1].witness().unwrap();
    let symbols = ["slow", "fast", "slow"].map(|name| Reading::Symbol(name.into()));
    let expected = [
        ("n", [-1, 0, 1].map(Reading::Integer)),
        ("mode", symbols),
        ("on", [false, false, true].map(Reading::Boolean)),
    ];
    assert_eq!(path.variables().collect::<Vec<_>>(), expected.map(|(name, values)| (name, values.to_vec())));
    assert!(path.is_finite() && path.states().is_empty() && outcomes[0].witness().is_none());

    let outcome = proved_optimum();
    let [(parameter, run)] = &outcome.next_better()[..] else { panic!("one parameter was optimised") };
    assert_eq!((*parameter, run.valuation().get("u")), ("u", Some(Value::Finite(5))));
    assert_eq!(run.states().len(), run.length());
    let [(_, req), (_, grant)] = &run.propositions().take(2).collect::<Vec<_>>()[..] else {
        panic!("too few")
    };
    let asked = req.iter().position(|&it| it).unwrap();
    assert_eq!(grant[asked..].iter().position(|&it| it), Some(6));
}

#[test]
fn columns_are_read_as_a_table_is() {
    let options = options(|it| (it.aim, it.skip) = (Aim::Optimum(Vec::new()), 1));
    let properties = Properties::parse("G (level > 2 -> F{<=u} done)", &options).unwrap();
    let columns =
        vec![("time", vec![0, 5, 10, 15, 20]), ("level", vec![9, 1, 3, 0, 0]), ("done", vec![0, 0, 0, 0, 1])];
    let outcome = answers(properties.eval(Recorded::Columns(&columns))).remove(0);
    let worst = &outcome.measurement.as_ref().unwrap().worst[0].1;
    assert_eq!(outcome.valuation.get("u"), Some(Value::Finite(2)));
    assert_eq!((worst.position, worst.time.as_deref(), worst.line), (1, Some("10"), None));

    let error = |columns: Vec<(&str, Vec<&str>)>| {
        properties
            .eval(Recorded::Columns(&columns))
            .and_then(|queries| queries[0].ask())
            .unwrap_err()
            .to_string()
    };
    let three = || vec!["1", "1", "1"];
    assert!(error(vec![("level", three()), ("done", vec!["1"])]).contains("differ in length"));
    assert!(error(vec![("level", three()), ("don", three())]).contains("did you mean `don`?"));
    assert!(
        error(vec![("level", three()), ("done", three()), ("done", three())]).contains("several columns")
    );
    assert!(error(vec![("level", vec!["1", "", "1"]), ("done", vec!["0"; 3])]).contains("position 0"));
    assert!(error(Vec::new()).contains("no position"));
}

#[test]
fn a_claim_is_read_and_tied_to_its_question() {
    let (scratch, mut outcome) = (Scratch::new(), proved_optimum());
    outcome.save_certificate(scratch.path("cert.json")).unwrap();
    assert!(outcome.to_json().contains("cert.json"));
    let certificate = Certificate::load(scratch.path("cert.json")).unwrap();
    let (claim, source) = (certificate.claim(), certificate.claim().model.as_ref().unwrap());
    assert_eq!((claim.task, claim.verdict, claim.optimal), (Task::Check, Verdict::Holds, true));
    assert_eq!((claim.formula.as_str(), &claim.valuation), (RESPONSE, &outcome.valuation));
    assert_eq!((source.format, source.paths), (Format::Json, Paths::Infinite));

    let verdict = |set: &dyn Fn(&mut VerifyOptions)| {
        let mut about = VerifyOptions::default();
        set(&mut about);
        Verifier::new(about).unwrap().verify(&certificate)
    };
    let is_about = |set: &dyn Fn(&mut VerifyOptions)| match verdict(set) {
        Err(Refusal::Broken(Condition::ClaimMatches, _)) => false,
        other => other.unwrap().contains("u = 6"),
    };
    assert!(is_about(&|it| (it.model, it.formulas) = (Some(arbiter()), vec![Input::text("mine", RESPONSE)])));
    assert!(is_about(&|it| it.model_files.push(shipped("examples/arbiter.json").into())));
    assert!(!is_about(&|it| it.model = Model::parse(COUNTER).ok()));
    assert!(!is_about(&|it| it.model_files.push(shipped("examples/link.hoa").into())));
    assert!(!is_about(&|it| it.formulas.push(Input::text("mine", "G (req -> F grant)"))));
    assert!(!is_about(
        &|it| (it.formulas, it.reset) = (vec![Input::text("mine", RESPONSE)], Some("req".into()))
    ));

    let stopped = verdict(&|it| it.interrupt.insert(Interrupt::default()).raise());
    assert!(matches!(stopped, Err(Refusal::Limit(Limit::Interrupted))), "{stopped:?}");
    let mut untied = VerifyOptions::default();
    untied.assume.push("G req".into());
    assert!(Verifier::new(untied).is_err());
}

#[test]
fn an_interrupt_ends_the_work_as_unknown() {
    let interrupt = Interrupt::default();
    let options = options(|it| it.interrupt = Some(interrupt.clone()));
    let outcome = std::thread::scope(|scope| {
        let work = scope.spawn(|| phs_sat::sat(BLOWS_UP, &options));
        std::thread::sleep(Duration::from_millis(200));
        interrupt.raise();
        work.join().unwrap().unwrap()
    });
    assert_eq!(outcome.verdict, Verdict::Unknown);
    assert!(outcome.reason.as_ref().unwrap().starts_with("the work was interrupted"), "{outcome}");

    let properties = Properties::parse("G F on", &options).unwrap();
    let unread = answers(properties.check_files(&[shipped("examples/limiter.smv")], &Verilog::default()));
    assert_eq!(unread[0].reason.as_deref(), Some("the work was interrupted while reading the model"));
}

#[test]
fn a_text_is_not_taken_for_another_encoding() {
    let name = "\0a".repeat(40);
    let outcome = phs_sat::eval(&format!("\u{feff}\"{name}\"; cycle{{p}}"), "X p", &Options::default());
    assert_eq!(outcome.unwrap().verdict, Verdict::True);
    let outcome = phs_sat::eval(&format!("\"a{name}\"; cycle{{p}}"), "X p", &Options::default());
    assert_eq!(outcome.unwrap().verdict, Verdict::True);
}

#[test]
fn a_model_tells_its_size() {
    let statistics = Model::parse(COUNTER).unwrap().statistics(&Options::default()).unwrap();
    assert_eq!((statistics.states, statistics.deadlocks), (Some(3), Some(0)));
    assert!(statistics.to_string().contains("n : -1..1"), "{statistics}");
}

/// A caller of release 1 could rely on these, and a new private field could take them away.
#[test]
fn the_released_types_can_still_cross_threads_and_panics() {
    fn across<T: Send + Sync + UnwindSafe + RefUnwindSafe + Unpin + 'static>(value: T) -> T {
        std::thread::spawn(|| value).join().unwrap()
    }
    let outcome = across(phs_sat::check(&across(arbiter()), "G !req", &across(Options::default())).unwrap());
    assert_eq!(outcome.verdict, Verdict::Fails);
}
