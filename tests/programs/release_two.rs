//! A program written against the library of release 2. It must compile and pass unchanged, for good.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::time::Duration;

use phs_sat::{
    Aim, Certificate, Claim, Columns, Condition, Deadlock, Delay, Diagnostic, Dialect, Dimacs, End, Engine,
    Error, Finding, Form, Format, Input, Interrupt, Limit, Measurement, Model, Options, Outcome, Paths,
    Places, Properties, Query, Reading, Recorded, Refusal, Report, Review, Signal, Source, Specs, Statistics,
    Task, Trace, Valuation, Value, Verdict, Verifier, VerifyOptions, Verilog,
};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const SERVER: &str = r#"{"initial": ["idle"], "states": [
    {"name": "idle", "labels": [], "next": ["idle", "ask"]},
    {"name": "ask", "labels": ["req"], "next": ["wait"]},
    {"name": "wait", "labels": [], "next": ["busy"]},
    {"name": "busy", "labels": ["grant"], "next": ["idle"]}]}"#;
const COUNTER: &str = "MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := (n + 1) mod 4;
    LTLSPEC NAME wraps := G F n = 0
    INVARSPEC NAME small := n < 3
    COMPUTE MAX[n = 0, n = 3]";
/// One latch that flips at each step, and is the bad state.
const TOGGLE: &str = "aag 1 0 1 0 0 1\n2 3\n2\nl0 on\n";
const RESPONSE: &str = "G (req -> F{<=u} grant)";

/// A folder that is removed at the end of a test.
struct Folder(PathBuf);

impl Folder {
    fn new(name: &str) -> Result<Folder> {
        let path = std::env::temp_dir().join(format!("phs-release-two-{name}-{}", std::process::id()));
        std::fs::create_dir_all(&path)?;
        Ok(Folder(path))
    }

    fn with(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.0.join(name);
        std::fs::write(&path, text)?;
        Ok(path)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = std::fs::remove_dir_all(&self.0);
    }
}

fn optimising() -> Options {
    let mut options = Options::default();
    options.aim = Aim::Optimum(vec![]);
    options
}

#[test]
fn it_sets_every_option() -> Result {
    let mut options = Options::default();
    options.set = vec![("u".to_owned(), 2_u32)];
    options.aim = Aim::Any;
    options.engine = Engine::Bdd;
    options.certify = false;
    options.bound = Some(50_u32);
    options.timeout = Some(Duration::from_secs(600));
    options.memory = Some(64_u64 << 30);
    options.deadlock = Some(Deadlock::Loop);
    options.assume = vec!["G F req".to_owned()];
    options.reset = None::<String>;
    options.dialect = Some(Dialect::Phs);
    options.skip_vacuity = true;
    options.end = End::Open;
    options.clock = None::<String>;
    options.skip = 0_usize;
    options.histogram = false;
    options.specs = Some(Specs::Ltl);
    options.stats = true;
    options.show = vec!["gr*".to_owned()];
    options.unfold = true;
    options.interrupt = Some(Interrupt::default());
    let outcome = phs_sat::check(&Model::parse(SERVER)?, RESPONSE, &options)?;
    assert_eq!((outcome.verdict, outcome.engine), (Verdict::Holds, Some(Engine::Bdd)));
    assert_eq!(outcome.vacuity_complete, None);
    assert!(outcome.formula().contains("G F req"));
    let json = outcome.to_json();
    for field in [r#""verdict":"holds""#, r#""engine":"bdd""#, r#""searches":"#, r#""seconds":"#] {
        assert!(json.contains(field), "{json}");
    }
    let engines = [Engine::Auto, Engine::Automata, Engine::Bmc, Engine::Symbolic, Engine::Bdd];
    assert_eq!(engines.map(|engine| engine.to_string()), ["auto", "automata", "bmc", "symbolic", "bdd"]);
    Ok(())
}

#[test]
fn it_reads_an_optimum_and_its_traces() -> Result {
    let model = Model::parse(SERVER)?;
    let outcome = phs_sat::check(&model, RESPONSE, &optimising())?;
    assert_eq!((outcome.valuation.get("u"), outcome.optimal), (Some(Value::Finite(2)), Some(true)));
    assert_eq!(outcome.valuation.to_string(), "u = 2");
    assert!(outcome.at_minimum.is_empty() && outcome.witness().is_none());
    let runs: Vec<(&str, Trace<'_>)> = outcome.next_better();
    let (name, run) = &runs[0];
    assert_eq!((*name, run.valuation().get("u")), ("u", Some(Value::Finite(1))));
    assert!(run.states().contains(&"wait".to_owned()) && run.loop_start() < run.length());
    assert!(run.segments().is_empty() && !run.is_finite() && !run.is_partial());
    let (proposition, truths): (&str, Vec<bool>) = run.propositions().next().ok_or("no proposition")?;
    assert_eq!((proposition, truths.len()), ("req", run.length()));
    let replayed = phs_sat::eval(&run.to_string(), "G (req -> F{<=1} grant)", &Options::default())?;
    assert_eq!(replayed.verdict, Verdict::False);

    let mut options = Options::default();
    options.aim = Aim::Pareto;
    let both = "G (req -> F{<=a} grant) & G (grant -> F{<=b} !grant)";
    let outcome = phs_sat::check(&model, both, &options)?;
    let front: Vec<Valuation> = outcome.pareto.ok_or("no front")?;
    assert_eq!(front.iter().map(Valuation::to_string).collect::<Vec<_>>(), ["a = 2, b = 1"]);
    assert_eq!(outcome.at_minimum, ["b"]);
    Ok(())
}

#[test]
fn it_checks_the_properties_of_a_model() -> Result {
    let folder = Folder::new("model")?;
    let path = folder.with("counter.smv", COUNTER)?;
    let mut options = Options::default();
    options.specs = Some(Specs::All);
    let queries: Vec<Query> =
        Properties::of_the_model(&options)?.check_files(&[&path], &Verilog::default())?;
    assert_eq!(queries[1].to_string(), "property `small`");
    assert_eq!((queries[0].name(), queries[0].time_limit()), (Some("wraps"), None));
    assert_eq!(queries[0].model().map(Model::format), Some(Format::Smv));
    assert_eq!(queries[0].timed_out()?.verdict, Verdict::Unknown);

    let threads = queries.into_iter().map(|query| std::thread::spawn(move || query.ask()));
    let outcomes: Vec<Outcome> = threads.map(|thread| thread.join().unwrap().unwrap()).collect();
    assert!(outcomes[0].verdict.is_positive());
    assert_eq!(outcomes[1].query().name(), Some("small"));
    let path_to_three = outcomes[1].witness().ok_or("no counterexample")?;
    let variables: Vec<(&str, Vec<Reading>)> = path_to_three.variables().collect();
    assert_eq!(variables, [("n", [0, 1, 2, 3].map(Reading::Integer).to_vec())]);
    assert!(path_to_three.is_finite());
    assert_eq!(outcomes[2].delay(), Some(Delay::Steps(3)));

    let model = Model::load_within(&[&path], &Verilog::default(), &options)?;
    assert!(model.name().ends_with("counter.smv") && model.synthesized().is_none());
    let warnings: &[String] = model.warnings();
    assert!(warnings.is_empty());
    let statistics: Statistics = Model::load(&path)?.statistics(&options)?;
    assert_eq!((statistics.states, statistics.deadlocks, statistics.fairness), (Some(4), Some(0), 0));
    let Signal { name, role, r#type, .. } = statistics.variables.ok_or("no variables")?.remove(0);
    assert_eq!((name.as_str(), role, r#type.as_str()), ("n", "state", "0..3"));
    Ok(())
}

#[test]
fn it_names_the_options_for_verilog() {
    let mut verilog = Verilog::default();
    verilog.top = Some("top".to_owned());
    verilog.parameters = vec!["N=2".to_owned()];
    verilog.defines = vec!["FAST".to_owned()];
    verilog.includes = vec![PathBuf::from("include")];
    verilog.yosys = None::<PathBuf>;
    assert_ne!(verilog, Verilog::default());
    assert!(matches!(Model::load_verilog(&["no such file.v"], &verilog), Err(Error::Input(_))));
}

#[test]
fn it_measures_logs() -> Result {
    struct Handshake;
    impl Columns for Handshake {
        fn names(&self) -> Vec<String> {
            vec!["req".into(), "grant".into()]
        }

        fn cells(&self, index: usize, cell: &mut dyn FnMut(&str)) -> std::result::Result<(), String> {
            [["1", "0", "0", "1"], ["0", "0", "1", "0"]][index].into_iter().for_each(cell);
            Ok(())
        }
    }
    let csv = "req,grant\n1,0\n0,0\n0,1\n1,0\n";
    let folder = Folder::new("log")?;
    let file = folder.with("run.csv", csv)?;
    let columns = vec![("req", vec![1, 0, 0, 1]), ("grant", vec![0, 0, 1, 0])];
    let properties = Properties::parse(RESPONSE, &optimising())?;
    let text = Recorded::Text { name: "run", text: csv };
    for recorded in [text, Recorded::File(&file), Recorded::Columns(&Handshake), Recorded::Columns(&columns)]
    {
        let outcome = properties.eval_with_progress(recorded, &|_share: f64| {})?[0].ask()?;
        assert_eq!((outcome.verdict, outcome.valuation.get("u")), (Verdict::True, Some(Value::Finite(2))));
        let Measurement { length, settled, violations, pending, worst, .. } =
            outcome.measurement.ok_or("no measurement")?;
        assert_eq!((length, settled, violations.is_none()), (4, false, true));
        assert_eq!(pending.map(|places| places.position), Some(3));
        assert_eq!((worst[0].0.as_str(), worst[0].1.position), ("u", 0));
    }
    let mut options = Options::default();
    options.end = End::Closed;
    let outcome = Properties::parse("G (req -> F grant)", &options)?.eval(text)?[0].ask()?;
    let Places { count, position, line, time, .. } =
        outcome.measurement.and_then(|it| it.violations).ok_or("no violation")?;
    assert_eq!((count, position, line, time), (1, 3, Some(5), None));
    Ok(())
}

#[test]
fn it_reviews_compares_and_translates() -> Result {
    let folder = Folder::new("review")?;
    let path = folder.with("set.phs", "soon: G (a -> X b)\nnever: G !b\nweak: F !b\n")?;
    let options = Options::default();
    let properties = Properties::load(&path, &options)?;
    assert!(properties.names().eq([Some("soon"), Some("never"), Some("weak")]));
    assert_eq!(properties.sat()?.len(), 3);
    let review: Review = properties.review()?.ask()?.review.ok_or("no review")?;
    assert_eq!(review.requirements[1], ("never".to_owned(), "G !b".to_owned()));
    let (name, Finding { members, minimal, .. }) = &review.redundant[0];
    assert_eq!((name.as_str(), &members[..], *minimal), ("weak", &["never".to_owned()][..], true));
    assert_eq!(review.never_triggered[0].0, "soon");
    assert!(review.conflict.is_none() && review.triggered.is_empty() && review.undecided.is_empty());
    let conflict = phs_sat::review("G p\nF !p", &options)?.review.and_then(|it| it.conflict);
    assert_eq!(conflict.ok_or("no conflict")?.members, ["1", "2"]);
    assert!(Properties::read(&[Input::file(&path)?], &options)?.single().is_err());

    let pair = Properties::read(&[Input::text("first", "G p"), Input::text("second", "F p")], &options)?;
    assert_eq!(pair.implies()?.ask()?.verdict, Verdict::Holds);
    assert_eq!(pair.equiv()?.ask()?.verdict, Verdict::Fails);
    assert_eq!(pair.translate(Form::Negated)?.next().ok_or("no text")??, "F !p");
    for form in [Form::Hs, Form::Core, Form::Prompt, Form::Colored, Form::Hl, Form::Hoa, Form::Dot] {
        assert!(!pair.translate(form)?.next().ok_or("no text")??.is_empty());
    }
    Ok(())
}

#[test]
fn it_makes_reports() -> Result {
    let outcome = phs_sat::check(&Model::parse(TOGGLE)?, "G !on", &Options::default())?;
    assert!(outcome.to_string().starts_with("fails"));
    let mut report: Report = outcome.report();
    report.append(Report::from_iter([phs_sat::sat("F p", &Options::default())?]));
    report.append(Report::default());
    report.add_error("one was lost");
    assert!(report.has_traces() && report.text(80).starts_with("fails"));
    assert!(report.coloured_text(80).contains('\u{1b}'));
    assert!(report.html().contains("one was lost") && !report.html_fragment().contains("<html"));
    let mut waves = Vec::new();
    report.write_vcd(&mut waves)?;
    assert!(String::from_utf8(waves)?.contains("$enddefinitions"));
    let mut witness = Vec::new();
    Report::from(outcome).write_aiger_witnesses(&mut witness)?;
    assert!(witness.starts_with(b"1\nb0\n0\n"));
    Ok(())
}

#[test]
fn it_saves_ties_and_exports_a_certificate() -> Result {
    let folder = Folder::new("certificate")?;
    let model = Model::parse(SERVER)?;
    let mut options = optimising();
    options.certify = true;
    options.engine = Engine::Symbolic;
    let path = folder.0.join("cert.json");
    phs_sat::check(&model, RESPONSE, &options)?.save_certificate(&path)?;
    assert!(Certificate::is_saved_at(&path));
    let certificate = Certificate::load(&path)?;
    certificate.save(folder.0.join("copy.json"))?;
    assert!(certificate.format_version() >= 2);
    let claim: &Claim = certificate.claim();
    assert_eq!((claim.task, claim.verdict, claim.formula.as_str()), (Task::Check, Verdict::Holds, RESPONSE));
    assert!(claim.optimal && claim.second.is_none() && claim.pareto.is_none());
    assert_eq!((claim.order.clone(), claim.valuation.is_empty()), (Some(vec!["u".to_owned()]), false));
    let Source { format, source, paths, .. } = claim.model.as_ref().ok_or("no model")?;
    assert_eq!((*format, source.as_str(), *paths), (Format::Json, SERVER, Paths::Infinite));

    let mut about = VerifyOptions::default();
    about.model_files = vec![folder.with("server.json", SERVER)?];
    about.formulas = vec![Input::text("mine", RESPONSE)];
    about.reset = None::<String>;
    about.dialect = Some(Dialect::Phs);
    about.timeout = Some(Duration::from_secs(600));
    about.memory = None::<u64>;
    about.interrupt = Some(Interrupt::default());
    let verifier = Verifier::new(about.clone())?;
    let warnings: &[Diagnostic] = verifier.warnings();
    assert!(warnings.is_empty() && verifier.verify(&certificate)?.contains("u = 2"));
    let obligation: Dimacs = verifier.export(&certificate)?.remove(0);
    let file = folder.0.join(obligation.name());
    obligation.save(&file)?;
    assert!(std::fs::read_to_string(Path::new(&file))?.contains("p cnf"));

    about.model_files.clear();
    about.model = Some(model);
    about.assume = vec!["G F req".to_owned()];
    let refusal = Verifier::new(about)?.verify(&certificate);
    assert!(matches!(refusal, Err(Refusal::Broken(Condition::ClaimMatches, _))));
    Ok(())
}

#[test]
fn it_hears_of_doubts_errors_and_limits() -> Result {
    let model = Model::parse(SERVER)?;
    let mut options = Options::default();
    let mut outcome = phs_sat::check(&model, "G (req & grant -> X req)", &options)?;
    assert_eq!(outcome.vacuous, ["(req & grant) -> X req"]);
    let warnings: Vec<String> = std::mem::take(&mut outcome.warnings);
    assert!(warnings[0].contains("vacuous") && !outcome.to_json().contains("warnings"));

    let doubtful = Properties::parse("F[0,2] a U[1,2] b", &options)?;
    let warnings: Vec<&Diagnostic> = doubtful.warnings().collect();
    assert!(doubtful.sat()?[0].warnings().eq(warnings));

    let query = Properties::parse("G grnat", &options)?.check(&model)?.remove(0);
    let error: Error = query.ask().unwrap_err();
    assert!(error.to_string().contains("grant") && error.to_string().starts_with(&error.gist()));
    assert!(query.error_to_json(&error).starts_with(r#"{"error":"#));
    assert!(matches!(Error::input("mine"), Error::Input(diagnostic) if diagnostic.message() == "mine"));

    let interrupt = Interrupt::default();
    options.interrupt = Some(interrupt.clone());
    interrupt.raise();
    let outcome = phs_sat::check(&model, RESPONSE, &options)?;
    assert!(interrupt.is_raised() && outcome.verdict == Verdict::Unknown);
    assert!(outcome.reason.ok_or("no reason")?.starts_with(&Limit::Interrupted.to_string()));
    Ok(())
}

/// This one passes by compiling.
#[test]
fn it_keeps_values_in_threads_and_across_panics() {
    fn is_shared<T: Clone + Send + Sync + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn is_shown<T: Clone + Debug + Display + PartialEq + Send + Sync>() {}
    is_shared::<(Options, Interrupt, Input, Verilog, Error, Certificate)>();
    is_shared::<(Properties, Query, Outcome, Model)>();
    is_shown::<Diagnostic>();
    is_shown::<Limit>();
    is_shown::<Delay>();
}
