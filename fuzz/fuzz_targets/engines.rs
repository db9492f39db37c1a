//! The engines against each other, against `eval`, and against the checker.
#![no_main]

use arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use phs_sat::{Engine, Outcome, Trace, Value};
use phs_sat_fuzz::question::{Question, parameters, trace};
use phs_sat_fuzz::{accepted, options, shown, truth};

fuzz_target!(|bytes: &[u8]| {
    _ = compare(&mut Unstructured::new(bytes));
});

fn compare(bytes: &mut Unstructured<'_>) -> Result<()> {
    let (question, other_trace): (Question, _) = (bytes.arbitrary()?, trace(bytes)?);
    let mut bounded = options(Engine::Bmc);
    bounded.bound = Some(5);
    let [automata, symbolic, bdd] = [Engine::Automata, Engine::Symbolic, Engine::Bdd].map(options);
    let answers = [automata, symbolic, bdd, bounded].map(|it| question.ask(it).map(shown));
    let outcomes: Vec<_> = answers.into_iter().flatten().filter(|outcome| truth(outcome).is_some()).collect();
    for outcome in &outcomes {
        let first = &outcomes[0];
        assert_eq!(first.verdict, outcome.verdict, "{question:?}");
        if first.optimal == Some(true) && outcome.optimal == Some(true) {
            assert_eq!(
                (&first.valuation, &first.pareto),
                (&outcome.valuation, &outcome.pareto),
                "{question:?}"
            );
        }
        phs_sat::verify(outcome.certificate.as_ref().unwrap()).unwrap();

        // A witness satisfies the formula. A counterexample does not, nor does any trace if there is no witness.
        let trace =
            outcome.witness().map(|it| pumped(&it)).or(question.model.is_none().then(|| other_trace.clone()));
        if let Some(on_trace) = trace.and_then(|trace| evaluate(&question.formula, &trace, outcome)) {
            assert_eq!(Some(on_trace), truth(outcome), "{question:?}");
        }
    }
    Ok(())
}

/// The trace with its segments repeated often enough for the value 1, with any offset.
fn pumped(trace: &Trace<'_>) -> String {
    const TURNS: usize = 3;
    if trace.segments().is_empty() {
        return trace.to_string();
    }
    let letter = |at: usize| -> String {
        let present = trace.propositions().filter(|(name, truths)| ["p", "q"].contains(name) && truths[at]);
        present.fold("true".to_owned(), |letter, (name, _)| letter + " & " + name) + ";"
    };
    let mut text = String::new();
    for at in 0..trace.length() {
        text += if at == trace.loop_start() { "cycle{" } else { "" };
        text += &letter(at);
        for &(first, last) in trace.segments().iter().filter(|&&(_, last)| last == at) {
            text += &(first..=last).map(letter).collect::<String>().repeat(TURNS);
        }
    }
    text + "}"
}

/// The truth of the formula at the outcome's valuation. Where that has no number, any must do.
fn evaluate(formula: &str, trace: &str, outcome: &Outcome) -> Option<bool> {
    let number = |name| match outcome.valuation.get(name) {
        Some(Value::Finite(number)) => number,
        _ => 1,
    };
    let mut options = options(Engine::Automata);
    options.set = parameters(formula).map(|name| (name.into(), number(name))).collect();
    truth(&accepted(phs_sat::eval(trace, formula, &options)).unwrap())
}
