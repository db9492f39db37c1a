//! Explicit models, with a notion of trace that owes nothing to the solver's.

use std::fmt;

use itertools::Itertools;
use quickcheck::{Arbitrary, Gen};
use serde_json::json;

use crate::trace::{self, Lasso};
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::Atom;
use crate::trusted::formula::random::below;

/// No two states have the same label, so a trace names its path.
#[derive(Clone)]
pub struct Kripke {
    pub props: Vec<String>,
    pub labels: Vec<Bits>,
    pub next: Vec<Vec<usize>>,
    pub initial: Vec<usize>,
    pub fair: Vec<Vec<usize>>,
}

impl Kripke {
    /// The model whose only trace is `lasso`, with a proposition for each position.
    pub fn of_lasso(lasso: &Lasso) -> Kripke {
        let (size, props) = (lasso.letters.len(), &lasso.props);
        let label = |(at, letter): (usize, &Bits)| letter.iter().chain([props.len() + at]).collect();
        Kripke {
            props: props
                .iter()
                .map(ToString::to_string)
                .chain((0..size).map(|at| format!("at{at}")))
                .collect(),
            labels: lasso.letters.iter().enumerate().map(label).collect(),
            next: (1..size).chain([lasso.loop_start]).map(|next| vec![next]).collect(),
            initial: vec![0],
            fair: Vec::new(),
        }
    }

    /// A model needs an initial state, so the text has one more, which is a dead end.
    pub fn to_json(&self) -> String {
        let size = self.labels.len();
        let names = |states: &[usize]| states.iter().map(|state| format!("s{state}")).collect_vec();
        let state = |state: usize| {
            let labels = self.labels.get(state).into_iter().flat_map(Bits::iter);
            json!({
                "name": format!("s{state}"),
                "labels": labels.map(|prop| &self.props[prop]).collect_vec(),
                "next": names(self.next.get(state).map_or(&[], Vec::as_slice)),
            })
        };
        let model = json!({
            "props": self.props,
            "initial": names(&[&self.initial[..], &[size]].concat()),
            "fair": self.fair.iter().map(|set| names(set)).collect_vec(),
            "states": (0..=size).map(state).collect_vec(),
        });
        model.to_string()
    }

    /// Whether `trace` is that of a fair path. Propositions that it lacks are not compared.
    pub fn has_trace(&self, trace: &Lasso) -> bool {
        let here = |atom: &Atom| self.props.iter().position(|prop| prop == atom.name()).unwrap();
        let props = trace.props.iter().map(here).collect_vec();
        let state = |letter: &Bits| {
            let fits =
                |label: &Bits| Bits::from_bools(props.iter().map(|&prop| label.contains(prop))) == *letter;
            self.labels.iter().position(fits)
        };
        let path: Option<Vec<usize>> = trace.letters.iter().map(state).collect();
        path.is_some_and(|path| self.is_fair_path(&path, trace.loop_start))
    }

    /// The fair lassos of up to `longest` states.
    pub fn short_traces(&self, longest: usize) -> Vec<Lasso> {
        let (mut traces, mut paths) =
            (Vec::new(), self.initial.iter().map(|&state| vec![state]).collect_vec());
        while let Some(path) = paths.pop() {
            for loop_start in (0..path.len()).filter(|&start| self.is_fair_path(&path, start)) {
                let letters = path.iter().map(|&state| self.labels[state].clone()).collect();
                traces.push(Lasso {
                    props: self.props.iter().map(|name| name.as_str().into()).collect(),
                    letters,
                    loop_start,
                });
            }
            if path.len() < longest {
                paths.extend(
                    self.next[path[path.len() - 1]].iter().map(|&next| [&path[..], &[next]].concat()),
                );
            }
        }
        traces
    }

    fn is_fair_path(&self, path: &[usize], loop_start: usize) -> bool {
        let mut steps = path.iter().chain([&path[loop_start]]).tuple_windows();
        self.initial.contains(&path[0])
            && steps.all(|(&from, to)| self.next[from].contains(to))
            && self.fair.iter().all(|set| path[loop_start..].iter().any(|state| set.contains(state)))
    }
}

impl Arbitrary for Kripke {
    /// A lasso with a few more edges, so that distances are long enough for bounds to matter.
    fn arbitrary(random: &mut Gen) -> Self {
        let mut kripke = Kripke::of_lasso(&trace::random::lasso(random, &["p", "q"], 5));
        let size = kripke.labels.len();
        for _ in 0..below(random, 5) {
            kripke.next[below(random, size)].push(below(random, size));
        }
        let some_states = |random: &mut Gen| [below(random, size), below(random, size)].into_iter().unique();
        kripke.fair = (0..below(random, 3)).map(|_| some_states(random).collect()).collect();
        kripke.initial.extend(Some(below(random, 2 * size)).filter(|state| (1..size).contains(state)));
        kripke.next = kripke.next.into_iter().map(|next| next.into_iter().unique().collect()).collect();
        kripke
    }
}

impl fmt::Debug for Kripke {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_json())
    }
}

/// A trace over `p` and `q`.
#[derive(Clone, Debug)]
pub struct Word(pub Lasso);

impl Arbitrary for Word {
    fn arbitrary(random: &mut Gen) -> Self {
        Word(trace::random::lasso(random, &["p", "q"], 4))
    }
}
