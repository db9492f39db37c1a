//! Timers whose least bound is known by arithmetic, and far too long to take step by step.

use std::num::NonZeroUsize;
use std::time::Duration;

use super::{Trial, certified};
use crate::{Aim, Engine, Options, Outcome, Value, Verdict};

const RESPONSE: &str = "G (busy -> F{<=u} !busy)";

/// It is busy for `ticks` turns of a prescaler that runs freely.
fn prescaled(period: u32, ticks: u32) -> String {
    format!(
        "MODULE main IVAR go : boolean; VAR phase : 0..{last}; left : 0..{ticks}; DEFINE busy := left != 0;
         ASSIGN init(phase) := 0; init(left) := 0;
         next(phase) := phase = {last} ? 0 : phase + 1;
         next(left) := case !busy : go ? {ticks} : 0; phase = {last} : left - 1; TRUE : left; esac;",
        last = period - 1
    )
}

/// It waits 2,000 steps for each bit that is set in a shift register of 20, and one step for each other.
fn serial(loaded: &str) -> String {
    format!(
        "MODULE main IVAR go : boolean; data : unsigned word[20];
         VAR bits : unsigned word[20]; left : 0..20; wait : 0..1999;
         DEFINE busy := left != 0; moves := bits[19:19] = 0ud1_0 | wait = 1999;
         ASSIGN init(left) := 0; init(wait) := 0;
         next(wait) := busy & !moves ? (wait + 1) mod 2000 : 0;
         next(left) := case !busy : go ? 20 : 0; moves : left - 1; TRUE : left; esac;
         next(bits) := case !busy : {loaded}; moves : bits << 1; TRUE : bits; esac;"
    )
}

fn options(aim: Aim) -> Options {
    Options { aim, timeout: Some(Duration::from_secs(200)), ..certified(Engine::Auto) }
}

fn least(model: &str) -> (u32, Outcome) {
    let outcome = Trial::new(RESPONSE, Some(model)).ask(options(Aim::Optimum(Vec::new())));
    assert_eq!((outcome.verdict, outcome.optimal), (Verdict::Holds, Some(true)), "{:?}", outcome.reason);
    let Some(Value::Finite(least)) = outcome.valuation.get("u") else { panic!("no number") };
    (least, outcome)
}

#[test]
fn the_least_bound_may_be_four_billion_and_its_run_stays_folded() {
    let (least, outcome) = least(&prescaled(400_000_000, 10));
    assert_eq!(least, 4_000_000_000);
    let (_, trace) = &outcome.next_better()[0];
    assert!(trace.length() < 40 && trace.runs().iter().sum::<usize>() > 4_000_000_000, "{:?}", trace.runs());
    assert!(trace.to_string().contains("busy [*4000000000]"), "{trace}");
    assert!(outcome.to_json().len() < 2000 && outcome.to_json().contains(r#""runs":["#));
    assert!(outcome.to_string().contains("×399999999"), "{outcome}");
    assert_eq!(outcome.certificate.unwrap().format_version(), 3);
}

#[test]
fn a_run_that_is_short_enough_has_each_position() {
    let (least, outcome) = least(&prescaled(1_000, 15));
    let (_, trace) = &outcome.next_better()[0];
    assert_eq!((least, trace.runs().len()), (15_000, 0));
    assert!(trace.length() > 15_000);
}

#[test]
fn a_long_constant_is_decided_on_both_sides() {
    let model = prescaled(30_000_000, 9);
    for (bound, verdict) in
        [(270_000_000, Verdict::Holds), (269_999_999, Verdict::Fails), (3, Verdict::Fails)]
    {
        let formula = RESPONSE.replace("{<=u}", &format!("{{<={bound}}}"));
        assert_eq!(Trial::new(&formula, Some(&model)).ask(options(Aim::Any)).verdict, verdict, "{bound}");
    }
}

#[test]
fn hidden_storage_gets_values_or_comes_into_view() {
    assert_eq!(least(&serial("data")).0, 20 * 2_000);
    // The bit that is never set is hidden at first, so the first path is spurious.
    assert_eq!(least(&serial("data & 0uh20_dffff")).0, 19 * 2_000 + 1);
}

#[test]
fn one_job_gives_the_same_trace_each_time() {
    let ask = |aim| {
        let options = Options { jobs: NonZeroUsize::new(1), ..options(aim) };
        Trial::new(RESPONSE, Some(&prescaled(3_000, 12))).ask(options).to_json()
    };
    for aim in [Aim::Any, Aim::Optimum(Vec::new())] {
        let first = ask(aim.clone());
        assert!(first.contains(r#""u":36000"#) && first == ask(aim), "{}", &first[..100]);
    }
}

#[test]
fn the_greatest_constants_give_a_verdict_or_a_limit() {
    let formulas = [
        "G (p -> F{<=N} q) & F (p & G !q)",
        "G{<=N} p & F !p",
        "X[N] p & G !p",
        "F[N,N] p & G !p",
        "p U[3999999990,N] q",
        "F (O{<=N} p & H{<N} !p)",
        "<A> (len{=N} & right(p))",
        "[A] (p -> len{<=N}) & G p",
        "<A>{>N} <E> (p & len{>=N})",
        "F{<=u+N} p & G !p",
        "G{<=l-N} p & !p",
        "assert property (p |-> (q ##1 !q)[*N] ##[1:N] !p)",
    ];
    for formula in formulas.map(|formula| formula.replace('N', "4000000000")) {
        let set = ["u", "l"].into_iter().filter(|name| formula.contains(&format!("={name}")));
        let set = set.map(|name| (name.to_owned(), Value::MAX)).collect();
        let options = Options { set, timeout: Some(Duration::from_millis(300)), ..certified(Engine::Auto) };
        let outcome = Trial::new(&formula, None).ask(options);
        assert!(outcome.certificate.is_some() || outcome.reason.is_some(), "{formula}");
    }
}
