//! A pumped counterexample as a model of its own: the lasso, with an edge back over each segment
//! that may repeat. Its fair traces include every member of the family, with their colours.

use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::Family;
use crate::trusted::lower::Colour;
use crate::trusted::model::System;

/// `letters` has the formula's `props` at each position of the family's lasso.
pub fn family_system(family: &Family, mut letters: Vec<Bits>, props: usize) -> System {
    for (colour, changes) in
        [(Colour::Chosen, &family.chosen_changes), (Colour::Pumped, &family.pumped_changes)]
    {
        for (_, letter) in letters.iter_mut().enumerate().filter(|&(position, _)| changes.contains(position))
        {
            letter.insert(colour.prop(props));
        }
    }
    let mut edges: Vec<Vec<u32>> =
        (0..letters.len()).map(|position| vec![family.run.successor(position) as u32]).collect();
    for &(first, last) in family.cycles.iter() {
        edges[last].push(first as u32);
    }
    System::of_letters(props + 2, &letters, &edges, (letters.len() as u32 - 1, family.run.loop_start as u32))
}
