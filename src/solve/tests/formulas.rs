//! Random formulas over `p` and `q`, as text.

use itertools::Itertools;
use quickcheck::{Arbitrary, Gen};

use crate::trusted::formula::random::{Options, below};
use crate::trusted::formula::{Formula, Relation};

/// Any formula of the language, with up to `PARAMS` parameters.
#[derive(Clone, Debug)]
pub struct Any<const PARAMS: usize>(pub String);

impl<const PARAMS: usize> Arbitrary for Any<PARAMS> {
    fn arbitrary(random: &mut Gen) -> Self {
        let formula = Options { params: PARAMS, ..Options::default() }.generate(random);
        Any(anywhere(&formula, random))
    }
}

/// A formula whose bounds are long enough for the product circuit to count them in binary.
#[derive(Clone, Debug)]
pub struct Long(pub String);

impl Arbitrary for Long {
    fn arbitrary(random: &mut Gen) -> Self {
        let formula = Options::with_counters(Relation::ALL[below(random, 14)]).generate(random);
        Long(anywhere(&formula, random))
    }
}

/// On the first position alone, most formulas are trivial.
fn anywhere(formula: &Formula, random: &mut Gen) -> String {
    format!("{} ({formula})", pick(random, &["", "G", "G", "F", "G F", "F G", "[L]", "<L>"]))
}

/// One to three requirements with a parameter each. Unlike that of [`Any`], its optimum is seldom 1.
#[derive(Clone, Debug)]
pub struct Requirements(pub String);

impl Arbitrary for Requirements {
    fn arbitrary(random: &mut Gen) -> Self {
        const SHAPES: [&str; 12] = [
            "G ($1 -> F{<=#} $2)",
            "G ($1 -> X F{<#} $2)",
            "G F{<#} $1",
            "F{<=#} ($1 & X $2)",
            "G ($1 -> O{<=#} $2)",
            "[L]{>#} <D> $1",
            "G <A>{<=#} (<B> right($1) & right($2))",
            "G ($1 -> X G{<#} $2)",
            "F G{<#} $1",
            "G <L>{>=#} $1",
            "F ($1 & H{<#} $2)",
            "<L> (len{>#} & [E] !($1 & len{=2}))",
        ];
        const STATES: [&str; 8] = ["p", "q", "!p", "!q", "(p & q)", "(p & !q)", "(p | q)", "(!p | q)"];
        let names = &["u", "v", "w"][..=below(random, 3)];
        let parts = names.iter().enumerate().map(|(index, name)| {
            let shape = pick(random, &SHAPES).replace('#', name);
            let part = shape.replace("$1", pick(random, &STATES)).replace("$2", pick(random, &STATES));
            format!("{} {part}", if index == 0 { "" } else { pick(random, &["&", "|"]) })
        });
        Requirements(parts.into_iter().join(" "))
    }
}

fn pick(random: &mut Gen, choices: &[&'static str]) -> &'static str {
    choices[below(random, choices.len())]
}
