//! What the library tells of an error or a warning: its place, its kind, and words that name no flag.

use phs_sat::{Diagnostic, Error, Form, Input, Model, Options, Outcome, Properties, WarningKind};

use super::common::{Scratch, shipped};

const STUCK: &str = r#"{"initial": ["a"], "states": [{"name": "a", "labels": ["p"], "next": []}]}"#;
const WITH_CTL: &str = "MODULE main VAR p : boolean; LTLSPEC G (p | !p) SPEC AG p";

fn arbiter() -> Model {
    Model::load(shipped("examples/arbiter.json")).unwrap()
}

fn diagnostic<T>(result: Result<T, Error>) -> Diagnostic {
    match result.err() {
        Some(Error::Input(diagnostic)) => diagnostic,
        other => panic!("no bad input: {other:?}"),
    }
}

fn place(diagnostic: &Diagnostic) -> Option<(&str, usize, usize)> {
    Some((diagnostic.file()?, diagnostic.line()?, diagnostic.column()?))
}

fn own_property(model: &str) -> Result<Outcome, Error> {
    Properties::of_the_model(&Options::default())?.check(&Model::parse(model)?)?[0].ask()
}

fn assuming(formula: &str) -> Options {
    let mut options = Options::default();
    options.assume.push(formula.into());
    options
}

#[test]
fn an_error_has_the_place_that_it_prints() {
    let rules = [Input::text("rules.phs", "# größe\nlate: G (req -> \"größe\")")];
    let queries = Properties::read(&rules, &assuming("G F req")).unwrap().check(&arbiter()).unwrap();
    let far = format!("{} & ?", ["größe"; 100].join(" & "));
    let cases = [
        (diagnostic(queries[0].ask()), ("rules.phs", 2, 17)),
        (diagnostic(phs_sat::sat(&far, &Options::default())), ("formula", 1, 801)),
        (diagnostic(phs_sat::check(&arbiter(), "G req", &assuming("F rqe"))), ("<assume>", 1, 3)),
        (diagnostic(Model::parse("MODULE main\nVAR p : boolean;\nINIT q")), ("model", 3, 6)),
    ];
    for (error, (file, line, column)) in cases {
        assert_eq!(place(&error), Some((file, line, column)), "{error}");
        assert!(error.to_string().contains(&format!("{file}:{line}:{column}")), "{error}");
        assert_eq!(error.kind(), None);
    }
    assert_eq!(place(&diagnostic(Model::load("no such file"))), None);
}

#[test]
fn each_warning_has_its_kind() {
    let options = &Options::default();
    let cases = [
        (phs_sat::sat("a U[1,2] b", options), WarningKind::Syntax),
        (phs_sat::sat("x > 0 & x < 1", options), WarningKind::Values),
        (own_property("aag 1 1 0 1 0\n2\n2\n"), WarningKind::Model),
        (phs_sat::eval("mode\nidle\nbusy\n", "G mode != bussy", options), WarningKind::Log),
        (own_property(WITH_CTL), WarningKind::Skipped),
        (phs_sat::check(&arbiter(), "G (req & !req -> grant)", options), WarningKind::Vacuous),
    ];
    for (outcome, kind) in cases {
        let outcome = outcome.unwrap();
        let [warning] = outcome.diagnostics() else { panic!("{kind}: {:?}", outcome.warnings) };
        assert_eq!(warning.kind(), Some(kind));
        assert_eq!(outcome.warnings, [warning.to_string()]);
    }
    let properties = Properties::parse("a U[1,2] b", options).unwrap();
    let warning = properties.warnings().next().unwrap();
    assert_eq!((warning.kind(), warning.line()), (Some(WarningKind::Syntax), Some(1)));
}

#[test]
fn only_the_programs_name_flags() {
    let options = &Options::default();
    let warning = |outcome: Result<Outcome, Error>| outcome.unwrap().diagnostics()[0].clone();
    let one = Properties::parse("F{<=u} p", options).unwrap();
    let waves = "$var wire 1 ! p $end $enddefinitions $end\n#0\n1!\n";
    let cases = [
        (diagnostic(own_property(STUCK)), "`-f "),
        (diagnostic(one.implies()), "`-f FIRST"),
        (diagnostic(one.translate(Form::Hl).unwrap().next().unwrap()), "`--set u=N`"),
        (diagnostic(phs_sat::eval("cycle{p}", "F{<=u} p", options)), "`--optimize`"),
        (diagnostic(phs_sat::eval(waves, "G F{<=1ms} p", options)), "`--step`"),
        (diagnostic(phs_sat::sat("F{<=u} p & G{<=u} q", options)), "`--set u=N`"),
        (diagnostic(phs_sat::check(&Model::parse(STUCK).unwrap(), "G p", options)), "`--deadlock loop`"),
        (diagnostic(phs_sat::check(&arbiter(), "G unheard_of", options)), "`phs-sat stats`"),
        (diagnostic(phs_sat::check(&arbiter(), "G req", &assuming("F ("))), "--assume:1"),
        (warning(phs_sat::sat("a U[1,2] b", options)), "`--dialect mltl`"),
        (warning(own_property(WITH_CTL)), "`--specs all`"),
        (warning(own_property("aag 1 1 0 1 0\n2\n2\n")), "`-f`"),
    ];
    for (diagnostic, flag) in cases {
        let error = Error::from(diagnostic);
        assert!(format!("{error:#}").contains(flag), "{error:#}");
        let text = error.to_string();
        let is_flag = |(at, _): (usize, &str)| text[at + 1..].starts_with(char::is_alphabetic);
        assert!(!text.match_indices('-').any(is_flag), "{text}");
    }
    let run = Scratch::new().write("model.smv", WITH_CTL).solver(&["check", "model.smv", "--json"]);
    assert!(run.says("`--specs all`").result()["warnings"][0].as_str().unwrap().contains("`--specs all`"));
}
