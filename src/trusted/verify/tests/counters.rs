//! The testers that count, against evaluation from the definitions.
//!
//! Random formulas have constants too small for a counter, so these are made from patterns, and the
//! traces have runs about as long as the constants.

use quickcheck::Gen;

use super::automaton::compare_by;
use super::{by, check};
use crate::trace::Lasso;
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::random::below;
use crate::{Engine, Verdict};

/// `N` stands for a constant.
const BOUNDED: [&str; 17] = [
    "F{<=N} p",
    "G{<=N} p",
    "X[N] p",
    "F{<=N} G{<=N} p",
    "O{<=N} p",
    "H{<=N} F{<=N} p",
    "F{>N} p",
    "<A>{>N} p",
    "<A>{<=N} (<B> right(q) & right(p))",
    "<A>{>N} (!q & <D> p)",
    "<A>{>N} (!<E> q & right(p))",
    "<A>{<=N} (left(q) & <D> !p & right(F q))",
    "<A> (len{>=N} & len{<=N} & right(p))",
    "<Abar>{<=N} (left(p) & <D> q)",
    "<Abar>{>N} (p & right(q))",
    "<A> (len{=3} & <O>{>=N} p)",
    "<A> (<Bbarw>{>N} p & right(q))",
];

/// Where a pattern `P` stands: it is then demanded once, finitely often, or endlessly.
const PLACES: [&str; 7] =
    ["P", "F (q & P)", "G (q -> P)", "G F P", "P U q", "G{<=3} (q | P)", "G (P <-> X P)"];

fn trace_with_runs(random: &mut Gen, longest: usize) -> Lasso {
    let mut letters = Vec::new();
    for _ in 0..2 + below(random, 4) {
        let length = [1, 1 + below(random, longest)][below(random, 2)];
        letters.extend(std::iter::repeat_n(Bits::from_number(below(random, 4) as u32), length));
    }
    Lasso { props: vec!["p".into(), "q".into()], loop_start: below(random, letters.len()), letters }
}

fn compare_all(patterns: impl IntoIterator<Item = String>, longest_run: usize) {
    let (random, mut truths) = (&mut Gen::from_size_and_seed(10, 1), [0; 2]);
    for pattern in patterns {
        for place in PLACES {
            let mut formula = place.replace('P', &format!("({pattern})"));
            while formula.contains('N') {
                formula = formula.replacen('N', &(4 + below(random, 4)).to_string(), 1);
            }
            let trace = trace_with_runs(random, longest_run);
            truths[usize::from(compare_by(&[Engine::Bdd], &formula, &trace))] += 1;
        }
    }
    assert!(truths[0] * 4 > truths[1] && truths[1] * 4 > truths[0], "{truths:?}");
}

#[test]
fn a_counter_keeps_its_bound_exactly() {
    compare_all(BOUNDED.map(String::from), 9);
}

#[test]
fn pairs_of_counters_delay_a_window_exactly() {
    compare_all(["F[11:22] p", "G[12:30] p", "F[25:37] p"].map(String::from), 25);
}

#[test]
fn a_relaxed_product_proves_what_needs_only_the_ends_of_windows() {
    let formula = |last: u32| format!("G (a -> X[40] b) & G (b -> F[8,45] c) & F (a & G[0,{last}] !c)");
    let mut certificate = by(Engine::Bdd, None, &formula(85));
    assert_eq!(certificate.claim.verdict, Verdict::Unsat);
    assert!(serde_json::to_string(&certificate).unwrap().contains("\"relaxed\":true"));
    certificate.claim.formula = formula(84);
    assert!(check(&certificate).is_err());
    assert_eq!(by(Engine::Auto, None, &formula(84)).claim.verdict, Verdict::Sat);
}
