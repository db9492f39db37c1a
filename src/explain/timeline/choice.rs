//! Which rows a timeline shows.
//!
//! The propositions of the property come first, and those that explain the verdict first among them.
//! Then come the variables that its comparisons read, the assumptions, and whatever else changes. Many
//! bits of one bus give way to the bus, so that an assumption about an instruction costs one row.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::row::{Row, Source};
use crate::explain::illustration::property;
use crate::explain::{Illustration, Story};
use crate::trusted::formula::{Atom, Formula, Id, Node};
use crate::trusted::model::circuit::{Domain, Role};

/// The rows that are shown if there are enough, and those that the property alone may take.
const USUAL_ROWS: usize = 14;
const MOST_ROWS: usize = 32;
const LARGEST_NARROW: u64 = 99_999;
const MOST_BITS_OF_A_BUS: usize = 3;

/// The most important first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Wanted,
    Reason,
    Property,
    Operand,
    Assumption,
    Port,
    Register,
    Wire,
    /// Its long numbers would leave room for few steps.
    Wide,
}

/// The places of the chosen rows among `all`, in order.
pub fn choose<'a>(story: &Story<'_>, illustration: &Illustration, all: &[Row<'a>]) -> Vec<usize> {
    let (formula, witness, wanted) = (&story.formula, &illustration.witness, &story.view.rows);
    let of_reasons: FxHashSet<&str> =
        illustration.reasons.iter().filter_map(|(_, reason)| prop(formula, reason.id)).collect();
    let of_property = props_under(formula, property(story));
    let bits = formula.props.iter().filter_map(|prop| bus_of(prop)).counts();
    let is_crowded =
        |bus: &str| bits.get(bus) > Some(&MOST_BITS_OF_A_BUS) && all.iter().any(|row| row.name == bus);
    let operands = formula.props.iter().filter_map(Atom::comparison).flat_map(|it| it.names());
    let operands: FxHashSet<&str> = operands.collect();
    let codes =
        |&row: &Row<'a>| (0..witness.trace.letters.len()).map(move |position| row.code(witness, position));
    let changes = |row: &Row<'a>| witness.trace.letters.len() == 1 || !codes(row).all_equal();
    let rank = |row: &Row<'a>| match row.source {
        _ if wanted.iter().any(|pattern| matches(pattern, row.name)) => Some(Rank::Wanted),
        Source::State => Some(Rank::Wanted),
        Source::Prop(_) if bus_of(row.name).is_some_and(is_crowded) => None,
        Source::Prop(_) if of_property.contains(row.name) => {
            Some(if of_reasons.contains(row.name) { Rank::Reason } else { Rank::Property })
        }
        Source::Prop(_) => {
            (wanted.is_empty() && formula.props.contains(row.name)).then_some(Rank::Assumption)
        }
        _ if is_crowded(row.name) => Some(Rank::Property),
        _ if !wanted.is_empty() => None,
        _ if operands.contains(row.name) && witness.theory.is_none() && changes(row) => Some(Rank::Operand),
        _ => row.variable(witness).filter(|_| changes(row)).map(|variable| match variable.role {
            _ if matches!(variable.domain, Domain::Word { .. })
                && codes(row).any(|code| code > LARGEST_NARROW) =>
            {
                Rank::Wide
            }
            Role::Wire => Rank::Wire,
            Role::State if story.model().is_some_and(|model| model.synthesis.is_some()) => Rank::Register,
            _ => Rank::Port,
        }),
    };
    // A wire has a name in each module that it passes through, and one row is enough.
    let mut seen = FxHashSet::default();
    let mut is_new = |row: &Row<'_>| {
        row.variable(witness).is_none_or(|it| it.bits.is_empty() || seen.insert(it.bits.clone()))
    };
    let ranked =
        all.iter().enumerate().filter_map(|(index, row)| Some((rank(row)?, row.name.contains('.'), index)));
    let ranked = ranked.sorted().filter(|&(rank, _, index)| is_new(&all[index]) || rank == Rank::Wanted);
    let room = |rank| match rank {
        Rank::Wanted => usize::MAX,
        Rank::Reason | Rank::Property => MOST_ROWS + wanted.len(),
        Rank::Wide => USUAL_ROWS / 2,
        _ => USUAL_ROWS,
    };
    ranked
        .enumerate()
        .filter(|&(place, (rank, ..))| place < room(rank))
        .map(|(_, (.., index))| index)
        .sorted()
        .collect()
}

/// Whether the user's name for some rows covers this one.
pub fn matches(pattern: &str, name: &str) -> bool {
    pattern.strip_suffix('*').map_or(pattern == name, |start| name.starts_with(start))
}

fn prop(formula: &Formula, id: Id) -> Option<&str> {
    if let Node::Prop(prop) = formula[id] { Some(&formula.props[prop as usize]) } else { None }
}

fn props_under(formula: &Formula, top: Id) -> FxHashSet<&str> {
    let mut below = FxHashSet::from_iter([top]);
    for (id, node) in formula.nodes().rev() {
        if below.contains(&id) {
            below.extend(node.operands());
        }
    }
    below.into_iter().filter_map(|id| prop(formula, id)).collect()
}

fn bus_of(prop: &str) -> Option<&str> {
    Some(prop.strip_suffix(']')?.rsplit_once('[')?.0)
}
