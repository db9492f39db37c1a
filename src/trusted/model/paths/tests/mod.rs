//! Each mode against a plain enumeration of the paths of random graphs and circuits.

mod models;

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use quickcheck::Gen;

use self::models::{Position, Sample};
use crate::solve::{Inspected, Request, Subject};
use crate::support::budget::Budget;
use crate::trusted::formula::random::below;
use crate::trusted::formula::{parse_property, quote};
use crate::trusted::model::Model;
use crate::{Deadlock, Engine, Options, Verdict};

const SAMPLES: u64 = 100;

/// Some letters, and then the last for ever.
type Word = Vec<usize>;

impl Sample {
    fn positions(&self, state: usize, deadlock: Deadlock) -> &[Position] {
        let repeats = deadlock == Deadlock::Loop && self.steps[state].is_empty();
        if repeats { &self.loops[state] } else { &self.steps[state] }
    }

    /// Follows every path that shows `word` until it closes a loop. `path` has each state so far, with
    /// whether the step from it was fair. With one fairness condition, loops without a detour suffice.
    fn shows(&self, word: &[usize], deadlock: Deadlock, path: &mut Vec<(usize, bool)>, state: usize) -> bool {
        let last = word.len() - 1;
        if let Some(start) = (last..path.len()).find(|&at| path[at].0 == state) {
            return path[start..].iter().any(|&(_, is_fair)| is_fair);
        }
        let wanted = word[path.len().min(last)];
        self.positions(state, deadlock).iter().any(|&(letter, is_fair, target)| {
            path.push((state, is_fair));
            let found = letter == wanted && self.shows(word, deadlock, path, target);
            path.pop();
            found
        })
    }

    /// The letters at which the finite paths that continue `path` can end.
    fn last_letters(&self, deadlock: Deadlock, path: &mut Vec<usize>, letters: &mut BTreeSet<usize>) {
        let state = path[path.len() - 1];
        let shown = if self.of_states { &self.loops[state] } else { self.positions(state, deadlock) };
        letters.extend(shown.iter().map(|&(letter, ..)| letter));
        for &(.., target) in &self.steps[state] {
            if !path.contains(&target) {
                path.push(target);
                self.last_letters(deadlock, path, letters);
                path.pop();
            }
        }
    }

    fn letter(&self, letter: usize) -> String {
        let literal = |prop: usize| format!("{}{}", ["!", ""][letter >> prop & 1], quote(&self.props[prop]));
        format!("({} & {})", literal(0), literal(1))
    }

    /// Whether the solver finds a violation, with a certificate that the checker accepts.
    fn violates(&self, formula: &str, deadlock: Deadlock, prefixes: bool, engine: Engine) -> bool {
        let (model, property) = (Model::parse(&self.text).unwrap(), &parse_property("", formula).unwrap());
        let subject = &Subject::Model(Inspected::new(&model));
        let options = &Options {
            deadlock: Some(deadlock),
            engine,
            certify: true,
            skip_vacuity: true,
            ..Options::default()
        };
        let outcome = Request { subject, property, options, prefixes }.solve(&Budget::unlimited());
        let outcome = outcome.unwrap_or_else(|error| panic!("{formula}: {error}\n{}", self.text));
        assert!(outcome.certificate.is_some());
        outcome.verdict == Verdict::Fails
    }
}

fn samples(kinds: &[fn(&mut Gen) -> Sample]) -> impl Iterator<Item = (Sample, Gen)> {
    iproduct!(kinds, 0..SAMPLES).map(|(kind, seed)| {
        let mut random = Gen::from_size_and_seed(1, seed);
        (kind(&mut random), random)
    })
}

fn engine(random: &mut Gen) -> Engine {
    if below(random, 24) == 0 { Engine::Symbolic } else { Engine::Automata }
}

#[test]
fn the_infinite_traces_are_those_of_the_paths() {
    let words: Vec<Word> =
        (1..=2).flat_map(|length| vec![0..4; length].into_iter().multi_cartesian_product()).collect();
    let mut added_by_loops = 0;
    for (sample, mut random) in samples(&[models::json, models::hoa, models::smv, models::aiger]) {
        let is_shown = |word: &Word, deadlock| {
            sample.initial.iter().any(|&state| sample.shows(word, deadlock, &mut Vec::new(), state))
        };
        let formula_of = |word: &&Word| {
            let (last, before) = word.split_last().unwrap();
            let ending = format!("G {}", sample.letter(*last));
            before.iter().rfold(ending, |rest, &letter| format!("({} & X {rest})", sample.letter(letter)))
        };
        for deadlock in [Deadlock::Ignore, Deadlock::Loop] {
            let (shown, others): (Vec<&Word>, Vec<&Word>) =
                words.iter().partition(|word| is_shown(word, deadlock));
            let mut has_one_of = |words: &[&Word]| {
                let formula = format!("!({})", words.iter().map(formula_of).join(" | "));
                let engine = if words.len() == 1 { engine(&mut random) } else { Engine::Automata };
                sample.violates(&formula, deadlock, false, engine)
            };
            assert!(
                others.is_empty() || !has_one_of(&others),
                "a trace too many, {deadlock:?}:\n{}",
                sample.text
            );
            let is_new = |word: &&Word| deadlock == Deadlock::Ignore || !is_shown(word, Deadlock::Ignore);
            for word in shown.into_iter().filter(is_new).take(4) {
                assert!(has_one_of(&[word]), "{word:?} is missing, {deadlock:?}:\n{}", sample.text);
                added_by_loops += usize::from(deadlock == Deadlock::Loop);
            }
        }
    }
    assert!(added_by_loops > 100, "only {added_by_loops} traces end in a deadlock");
}

#[test]
fn an_invariant_speaks_of_the_finite_paths() {
    let mut depend_on_the_mode = 0;
    for (sample, mut random) in samples(&[models::smv, models::aiger]) {
        let [ignoring, looping] = [Deadlock::Ignore, Deadlock::Loop].map(|deadlock| {
            // AIGER's constraints bind every position of a path to a bad state.
            let (mode, mut letters) =
                (if sample.text.starts_with("aag") { Deadlock::Ignore } else { deadlock }, BTreeSet::new());
            sample
                .initial
                .iter()
                .for_each(|&state| sample.last_letters(mode, &mut vec![state], &mut letters));
            for letter in 0..4 {
                let formula = format!("G !{}", sample.letter(letter));
                let is_reached = sample.violates(&formula, deadlock, true, engine(&mut random));
                assert_eq!(
                    is_reached,
                    letters.contains(&letter),
                    "{formula}, {deadlock:?}:\n{}",
                    sample.text
                );
            }
            letters
        });
        depend_on_the_mode += usize::from(ignoring != looping);
    }
    assert!(depend_on_the_mode > 5, "only {depend_on_the_mode} invariants tell the modes apart");
}
