//! Exports that are made here, in the shapes that FRET's versions write.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::error::Result;
use crate::{Input, Options, Outcome, Properties, Verdict, Verifier, VerifyOptions};

fn requirement(id: &str, formula: &str) -> Value {
    let semantics = json!({"component_name": "pump", "scope": {"type": "null"}, "ftInfAUExpanded": formula});
    json!({"reqid": id, "project": "plant", "fulltext": format!("the pump shall\n do {id}"), "semantics": semantics})
}

fn variable(name: &str, data_type: &str, definition: &str) -> Value {
    let role = if definition.is_empty() { "Input" } else { "Internal" };
    json!({"project": "plant", "component_name": "pump", "variable_name": name, "dataType": data_type,
        "idType": role, "assignment": definition, "modeldoc": false})
}

fn export(requirements: Vec<Value>, variables: Vec<Value>) -> Input {
    Input::text("plant.json", json!({"requirements": requirements, "variables": variables}).to_string())
}

fn table() -> Vec<Value> {
    let booleans = ["p", "q", "m"].map(|name| variable(name, "boolean", ""));
    let others = [
        variable("x", "double", ""),
        variable("y", "single", ""),
        variable("n", "int32", ""),
        variable("limit", "integer", "3"),
        variable("calm", "boolean", "not p and (x <> 2.0 or q)"),
        variable("sign", "double", "if x >= 0.0 then 1.0 else (- 1.0)"),
        variable("last", "double", "0.0 -> pre x"),
        variable("change", "double", "0.0 -> (x - pre x) * 2.0"),
        variable("stays", "boolean", "true -> calm = pre calm;"),
        variable("total", "integer", "n -> n + pre total"),
        json!({"variable_name": "x", "component_name": "model", "dataType": ["double"], "modeldoc": true}),
    ];
    booleans.into_iter().chain(others).collect()
}

const NARROWED: &str = "var x : -2..3; var y : 0..3; var n : 0..4";

fn read(before: &str, export: Input, after: &str) -> Result<Properties> {
    let inputs = [Input::text("before", before), export, Input::text("after", after)];
    Properties::read(&inputs.into_iter().filter(|it| !it.text.is_empty()).collect_vec(), &Options::default())
}

fn review(before: &str, export: Input) -> Outcome {
    read(before, export, "").unwrap().review().unwrap().ask().unwrap()
}

fn assert_means(requirement: Value, ours: &str) {
    let outcome =
        read(NARROWED, export(vec![requirement.clone()], table()), ours).unwrap().equiv().unwrap().ask();
    assert_eq!(outcome.unwrap().verdict, Verdict::Holds, "{requirement} is not {ours}");
}

#[test]
fn operators_and_functions_mean_what_they_do_in_fret() {
    let cases = [
        ("(G (FTP | (absReal((preReal(0.0,x) - x)) <= 1.0)))", "X G abs(prev(x) - x) <= 1"),
        ("(G (preInt(2,n) = n))", "n = 2 & X G stable(n)"),
        ("(G (preBool(FALSE,p) -> q))", "G (p -> X q)"),
        ("(G (preBool(TRUE,p) -> q))", "q & G (p -> X q)"),
        ("(G (preBool(m,p) -> q))", "(m -> q) & G (p -> X q)"),
        ("(G (persisted(2,p) -> q))", "G (G[0,2] p -> X[2] q)"),
        ("(G (persisted(1,2,p) -> q))", "G (G[0,1] p -> X[2] q)"),
        ("(G (occurred(2,p) -> q))", "G (p -> G[0,2] q)"),
        ("(G (m -> prevOcc(p,q)))", "G (p & !q -> X (p R !m))"),
        ("(maxReal(x,y) > minInt(n,1))", "max(x, y) > min(n, 1)"),
        ("ite(p,q,m)", "p & q | !p & m"),
        ("(ite(p,x,y) = 1)", "p & x = 1 | !p & y = 1"),
        ("((x ^ 2) = (n mod 3))", "x * x = n mod 3"),
        ("((F[<=2+1] p) & (G[<2] q) & (F[=1] m))", "F[0,3] p & q & X q & X m"),
        ("(p V (q U[1,2] m))", "p R (q & X (m | q & X m))"),
        ("((p = q) & (m != TRUE))", "(p <-> q) & !m"),
        ("! x = 1 & p | q => m", "(x != 1 & p | q) -> m"),
        ("(x > -1e-1)", "x >= 0"),
        // Only whole numbers round, whatever a real was narrowed to.
        ("((x / y) = 1)", "x = y & y != 0"),
        ("((n / 2) = 1)", "n = 2 | n = 3"),
    ];
    cases.into_iter().for_each(|(theirs, ours)| assert_means(requirement("r", theirs), ours));
}

#[test]
fn a_defined_name_stands_for_its_definition() {
    let cases = [
        ("(G (n < limit))", "G n < 3"),
        ("calm", "!p & (x != 2 | q)"),
        ("(G (y = (2.0 * sign)))", "G (x >= 0 & y = 2)"),
        ("(G (y = last))", "y = 0 & G next(y) = x"),
        ("(G (change <= 2.0))", "G next(x) - x <= 1"),
        ("(G stays)", "G (!p & (x != 2 | q)) | G !(!p & (x != 2 | q))"),
        ("(G (preReal(5.0,sign) > 0.0))", "G x >= 0"),
    ];
    cases.into_iter().for_each(|(theirs, ours)| assert_means(requirement("r", theirs), ours));
}

#[test]
fn a_restated_scope_has_the_same_traces_and_a_trigger() {
    let cases = [
        ("null", "((G (((! p) & (X p)) -> (X (X q)))) & (p -> (X q)))"),
        ("in", "((G ((! ((! m) & (X m))) | (X q))) & (m -> q))"),
        ("notin", "((G ((! (m & (X (! m)))) | (X q))) & ((! m) -> q))"),
        ("after", "(((! (m & (X (! m)))) U ((m & (X (! m))) & (X (G (p -> q))))) | (G (! (m & (X (! m))))))"),
        ("before", "((((! m) & (X m)) V (p -> q)) | m)"),
    ];
    for (scope, formula) in cases {
        let mut scoped = requirement("r", formula);
        scoped["semantics"]["scope"]["type"] = scope.into();
        assert_means(scoped.clone(), formula);
        let found = review("", export(vec![scoped, requirement("never", "(G ((! q) & (! p)))")], table()))
            .review
            .unwrap();
        assert_eq!(found.never_triggered[0].0, "r", "{formula}");
    }
    // These only resemble the patterns.
    for formula in [
        "((G (((! p) & (X p)) -> (X q))) & (p -> m))",
        "((G (((! p) & (X p)) -> (X q))) & (m -> q))",
        "(((! p) U (p & (X q))) | (G (! m)))",
        "(((! m) U (p & (X q))) | (G (! m)))",
    ] {
        assert_means(requirement("r", formula), formula);
    }
}

#[test]
fn when_and_whenever_clash_at_the_step_of_the_event() {
    let when = requirement("when", "((G (((! p) & (X p)) -> (X q))) & (p -> q))");
    let outcome = review("", export(vec![when, requirement("whenever", "(G (m -> (! q)))")], table()));
    assert_eq!(outcome.review.as_ref().unwrap().clashes[0].condition, "p & Z !p & m");
    assert!(outcome.report().text(100).contains("whenever: the pump shall do whenever"));
}

#[test]
fn an_older_export_is_a_list_with_markup_and_finite_formulas() {
    let formula = "(LAST V <b><i>( p & x > 1 -> ( ( ! LAST ) U q ) & (LAST | (X m)) & ((F[0,2] p) | (F[0,1] LAST)))</i></b>)";
    let old = json!({"reqid": "r", "fulltext": "", "semantics": {"ftExpanded": formula}});
    let outcome = review("", Input::text("old.json", json!([old]).to_string()));
    assert_eq!(outcome.review.unwrap().requirements[0].1, "G ((p & (x > 1)) -> (F q & X m & F[0,2] p))");
}

#[test]
fn what_cannot_be_read_is_named_and_the_rest_is_reviewed() {
    let with = |id, field: &str, value: Value| {
        let mut requirement = requirement(id, "persisted(1,p)");
        requirement["semantics"][field] = value;
        requirement
    };
    let unreadable = [
        (requirement("sine", "(G (x = sin(y)))"), "`sin` is none of FRET's own functions"),
        (requirement("cut", "(G (p &"), "it ends where an operand should follow"),
        (requirement("chain", "p -> q -> m"), "only parentheses could say"),
        (requirement("number", "(G x)"), "cannot stand alone"),
        (requirement("sum", "((p & q) < 2)"), "a truth value where a number"),
        (requirement("window", "(F[3,2] p)"), "no window"),
        (requirement("long", "(F[<=99999999999] p)"), "a whole number up to"),
        (requirement("deep", &"(".repeat(5000)), "nested too deeply"),
        (requirement("wide", &["p"; 5000].join(" & ")), "nested too deeply"),
        (requirement("cases", &format!("({} = 0)", ["sign"; 40].join(" + "))), "too large"),
        (json!({"reqid": "prose", "fulltext": "It shall be nice.", "semantics": {}}), "no formula"),
        (with("likely", "probability", "bound".into()), "probability"),
        (with("end", "timing", "finally".into()), "the last step"),
        (with("scoped", "scope", json!({"type": "in"})), "within a scope"),
    ];
    let readable = [requirement("on", "(G p)"), requirement("off", "(F (! p))")];
    let all = || export(unreadable.iter().map(|it| it.0.clone()).chain(readable.clone()).collect(), table());
    let outcome = review("", all());
    let found = outcome.review.as_ref().unwrap();
    assert_eq!(found.conflict.as_ref().unwrap().members, ["on", "off"]);
    for ((given, expected), (name, reason)) in unreadable.iter().zip_eq(&found.unread) {
        assert!(given["reqid"] == **name && reason.contains(expected), "{name}: {reason}");
        assert!(outcome.warnings.iter().any(|it| it.contains(name.as_str()) && it.contains("left out")));
    }
    // Asked one by one, none of them passes for answered.
    let queries = read("", all(), "").unwrap().sat().unwrap();
    assert_eq!(queries.iter().filter(|query| query.refusal().is_some()).count(), unreadable.len());
}

#[test]
fn what_is_not_taken_at_its_word_draws_a_warning() {
    let warnings = |requirements| review(NARROWED, export(requirements, table())).warnings.concat();
    let recursive = warnings(vec![requirement("r", "(G (total < 9))")]);
    assert!(
        recursive
            .contains("the definition of `total` is left out, so it may take any value: it is recursive")
    );
    let timed = ["within 2 seconds", "for 3 ticks", "after 1 sec"].map(|duration| {
        let mut timed = requirement(duration, "(F[0,2] p)");
        timed["fulltext"] = format!("the pump shall {duration} satisfy p").into();
        timed
    });
    assert!(warnings(timed.to_vec()).contains("durations are given in seconds and ticks,"));
    assert_eq!(warnings(vec![timed[0].clone(), timed[2].clone()]), "");
}

#[test]
fn components_have_variables_of_their_own() {
    let mut other = requirement("off", "(G ((! p) & z))");
    other["semantics"]["component_name"] = "valve".into();
    let outcome = review("", export(vec![requirement("on", "(G p)"), other], table()));
    assert_eq!(outcome.review.as_ref().unwrap().requirements[1].1, "G (!valve.p & z)");
    assert!(outcome.warnings.concat().contains("a variable of each: `pump.p`, `valve.p`"));
}

#[test]
fn each_requirement_gets_a_name_of_its_own() {
    let set = export(["a", "a", " "].map(|id| requirement(id, "p")).into(), Vec::new());
    assert_eq!(read("", set, "").unwrap().names().flatten().collect_vec(), ["a", "a (number 2)", "3"]);
}

#[test]
fn the_table_gives_types_and_a_var_line_narrows_them() {
    let verdict = |before, formula| review(before, export(vec![requirement("r", formula)], table())).verdict;
    assert_eq!(verdict("", "((n > 0) & (n < 1))"), Verdict::Unsat);
    assert_eq!(verdict("", "((x > 0) & (x < 1))"), Verdict::Sat);
    assert_eq!(verdict("var x : 0..9", "((x > 0) & (x < 1))"), Verdict::Unsat);
    // Beside a number, a name without a type is no constant.
    assert_eq!(verdict("", "((x = low) & (x = high))"), Verdict::Sat);
    assert_eq!(verdict("var mode : {low, high}", "((mode = low) & (mode = high))"), Verdict::Unsat);
}

#[test]
fn mistakes_are_errors() {
    let error = |before, export, after| read(before, export, after).unwrap_err().to_string();
    let plain = || export(vec![requirement("r", "(n < limit)")], table());
    assert!(error("var n : real", plain(), "").contains("can only narrow"));
    assert!(error("var p : 0..2", plain(), "").contains("the export has it as `boolean`"));
    assert!(error("", plain(), "G n > limit").contains("`limit` is defined in plant.json"));
    assert!(error("", export(Vec::new(), table()), "").contains("it has no requirement"));
    assert!(
        error("", export(vec![requirement("r", "f(p)")], table()), "")
            .contains("no requirement of plant.json")
    );
    assert!(error("", Input::text("cut.json", &plain().text[..60]), "").contains("is no export of FRET"));
}

#[test]
fn a_certificate_is_tied_to_the_export() {
    let set = |limit| {
        let requirements =
            vec![requirement("a", "(G (p -> (n = limit)))"), requirement("b", "(G (q -> (n = 1)))")];
        export(requirements, vec![variable("n", "integer", ""), variable("limit", "integer", limit)])
    };
    let options = Options { certify: true, ..Options::default() };
    let outcome = Properties::read(&[set("2")], &options).unwrap().review().unwrap().ask().unwrap();
    let verify = |export| {
        let about = VerifyOptions { formulas: vec![export], ..VerifyOptions::default() };
        Verifier::new(about).unwrap().verify(outcome.certificate.as_ref().unwrap())
    };
    assert!(verify(set("2")).unwrap().contains(r#""a" and "b" clash"#));
    assert!(verify(set("1")).is_err());
}
