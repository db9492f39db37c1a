//! Names, with their indices and members: which bits they stand for, and reading and writing those.
//!
//! An index that is not constant gives one *alternative* for each value that it can take. Outside the
//! declared range there is none, so a read there is `x` and a write does nothing, as Verilog says.

use std::ops::Range;
use std::rc::Rc;

use num_traits::ToPrimitive;
use rustc_hash::FxHashSet;

use super::constants;
use super::reader::{Reader, Variable};
use super::store::Slot;
use super::tree::{Node, Result, unsupported};
use super::types::Shape;
use crate::trusted::base::aig::Lit;
use crate::trusted::expression::Word;

pub struct Place {
    root: Root,
    pub width: usize,
    /// At most one of them applies.
    alternatives: Vec<Alternative>,
    /// One of them always applies, and lies wholly within the range.
    is_total: bool,
}

enum Root {
    /// With the address of its symbol.
    Variable(Rc<Variable>, u64),
    Value(Vec<Lit>),
}

struct Alternative {
    applies: Lit,
    /// Where in the root the least significant bit lies.
    offset: i64,
    /// The bits of the root that every index so far keeps within its range.
    inside: Range<i64>,
}

impl Alternative {
    /// Each position in the place that exists, and the one in the root.
    fn positions(&self, width: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let offset = self.offset;
        let in_root = self.inside.start.max(offset)..self.inside.end.min(offset + width as i64);
        in_root.map(move |position| ((position - offset) as usize, position as usize))
    }
}

impl Place {
    fn whole(root: Root, width: usize) -> Place {
        let is_omitted = matches!(&root, Root::Variable(variable, _) if variable.omitted.is_some());
        let whole = Alternative { applies: Lit::TRUE, offset: 0, inside: 0..width as i64 };
        Place { root, width, alternatives: if is_omitted { Vec::new() } else { vec![whole] }, is_total: true }
    }

    /// The net of each bit that has one, if it is part of a lasting variable and its indices are constant.
    pub fn nets(&self) -> Option<Vec<Option<Lit>>> {
        let Root::Variable(variable, _) = &self.root else { return None };
        if variable.is_temporary
            || self.alternatives.iter().any(|alternative| alternative.applies != Lit::TRUE)
        {
            return None;
        }
        let mut nets = vec![None; self.width];
        for (own, in_root) in
            self.alternatives.iter().flat_map(|alternative| alternative.positions(self.width))
        {
            nets[own] = Some(variable.nets[in_root]);
        }
        Some(nets)
    }
}

impl<'t> Reader<'t, '_> {
    pub fn place(&mut self, node: Node<'t>) -> Result<Place> {
        match node.kind() {
            _ if node.optional("constant").is_some() => self.place_of_value(node),
            "NamedValue" | "HierarchicalValue" => self.place_of_symbol(self.symbols.linked(node, "symbol")?),
            "ElementSelect" | "RangeSelect" => self.selection(node),
            "MemberAccess" => {
                let record = self.types.of(node.child("value"))?;
                let name = node.link("member").map_or("", |(_, name)| name);
                let fields = if let Shape::Record(fields) = &record.shape { &fields[..] } else { &[] };
                let Some(field) = fields.iter().find(|field| field.name == name) else {
                    return unsupported(format!("the member `{name}` of what is no struct"));
                };
                let place = self.place(node.child("value"))?;
                Ok(self.narrowed(place, &[(Lit::TRUE, field.offset as i64)], field.of_type.width, true))
            }
            _ => self.place_of_value(node),
        }
    }

    fn place_of_value(&mut self, node: Node<'t>) -> Result<Place> {
        let bits = self.value(node)?;
        let width = bits.len();
        Ok(Place::whole(Root::Value(bits), width))
    }

    pub fn place_of_symbol(&mut self, symbol: Node<'t>) -> Result<Place> {
        match symbol.kind() {
            "ModportPort" => match symbol.optional("explicitConnection") {
                Some(connection) => self.place(connection),
                None => self.place_of_symbol(self.symbols.linked(symbol, "internalSymbol")?),
            },
            "Parameter" => {
                let digits = self.constant(symbol, "value")?;
                Ok(Place::whole(Root::Value(self.any_for_undefined(&digits)), digits.len()))
            }
            _ => {
                let variable = self.variable(symbol)?;
                let width = variable.of_type.width;
                Ok(Place::whole(Root::Variable(variable, symbol.address()), width))
            }
        }
    }

    fn selection(&mut self, node: Node<'t>) -> Result<Place> {
        let ((left, right), element) = self.types.of(node.child("value"))?.dimension();
        let width = self.types.of(node)?.width;
        let count = (width / element) as i64;
        let descends = left >= right;
        // One index is given, and the least significant element lies this far from it.
        let (index, distance) = match node.text("selectionKind") {
            "Simple" => ("right", 0),
            "IndexedUp" => ("left", if descends { 0 } else { count - 1 }),
            "IndexedDown" => ("left", if descends { 1 - count } else { 0 }),
            _ => ("selector", 0),
        };
        let place = self.place(node.child("value"))?;
        let is_signed = self.types.of(node.child(index))?.is_signed;
        let index = self.value(node.child(index))?;
        if place.alternatives.is_empty() {
            return Ok(Place { width, ..place });
        }

        // Positions count elements, from the least significant.
        let length = (left - right).abs() + 1;
        let direction = if descends { 1 } else { -1 };
        let touching = 1 - count..length;
        let mut choices = Vec::new();
        if let Some(number) = constants::number(&index, is_signed) {
            let position = number.to_i32().map(|number| (i64::from(number) + distance - right) * direction);
            choices.extend(position.filter(|it| touching.contains(it)).map(|position| (Lit::TRUE, position)));
        } else {
            let word = Word::of(&index, is_signed);
            self.wiring.gates.budget.spend(length as usize)?;
            for position in touching {
                let applies = self.has_value(&word, index.len(), position * direction + right - distance);
                choices.extend((applies != Lit::FALSE).then_some((applies, position)));
            }
        }
        let free_bits: FxHashSet<usize> =
            index.iter().map(|bit| bit.node()).filter(|&node| node != 0).collect();
        let is_total = choices.len().is_power_of_two()
            && choices.len().ilog2() as usize == free_bits.len()
            && choices.iter().all(|(_, position)| (0..=length - count).contains(position));
        choices.iter_mut().for_each(|(_, position)| *position *= element as i64);
        Ok(self.narrowed(place, &choices, width, is_total))
    }

    /// The highest bits are compared first, so that all the values of one index share a decoder.
    fn has_value(&mut self, index: &Word, width: usize, value: i64) -> Lit {
        let mut seen = FxHashSet::default();
        let mut equals = Lit::TRUE;
        for position in (0..=width.max(63)).rev() {
            let agrees = index.bit(position).negate_if(value >> position.min(63) & 1 == 0);
            if agrees == Lit::FALSE || seen.contains(&!agrees) {
                return Lit::FALSE;
            }
            if agrees != Lit::TRUE && seen.insert(agrees) {
                equals = self.aig().and(equals, agrees);
            }
        }
        equals
    }

    /// A part of `place`. Each of the `choices` says when it applies, and where in `place` it begins.
    fn narrowed(&mut self, place: Place, choices: &[(Lit, i64)], width: usize, is_total: bool) -> Place {
        let mut alternatives = Vec::new();
        for outer in &place.alternatives {
            let inside =
                outer.inside.start.max(outer.offset)..outer.inside.end.min(outer.offset + place.width as i64);
            for &(applies, offset) in choices {
                let applies = self.aig().and(outer.applies, applies);
                alternatives.push(Alternative {
                    applies,
                    offset: outer.offset + offset,
                    inside: inside.clone(),
                });
            }
        }
        Place { root: place.root, width, alternatives, is_total: place.is_total && is_total }
    }

    /// The element of an array that lies `position` elements above the least significant.
    pub fn element(&mut self, array: Place, position: i64, width: usize) -> Place {
        self.narrowed(array, &[(Lit::TRUE, position * width as i64)], width, true)
    }

    pub fn read(&mut self, place: &Place) -> Result<Vec<Lit>> {
        if let Root::Variable(variable, _) = &place.root
            && let Some(omitted) = variable.omitted
        {
            self.wiring.gates.budget.spend(place.width)?;
            return Ok((0..place.width).map(|_| self.wiring.read_omitted(omitted)).collect());
        }
        let mut bits = vec![Lit::FALSE; place.width];
        let mut are_inside = vec![Lit::constant(place.is_total); place.width];
        for alternative in &place.alternatives {
            self.wiring.gates.budget.spend(place.width)?;
            for (own, in_root) in alternative.positions(place.width) {
                let bit = match &place.root {
                    Root::Value(bits) => bits[in_root],
                    Root::Variable(variable, address) => {
                        let is_counter = self.process.counters.contains(address);
                        self.read_net(variable.nets[in_root], variable.is_temporary, is_counter)
                    }
                };
                let chosen = self.aig().and(alternative.applies, bit);
                bits[own] = self.aig().or(bits[own], chosen);
                are_inside[own] = self.aig().or(are_inside[own], alternative.applies);
            }
        }
        Ok(bits
            .into_iter()
            .zip(are_inside)
            .map(|(bit, is_inside)| self.wiring.gates.unless(!is_inside, bit))
            .collect())
    }

    pub fn write(&mut self, place: &Place, bits: &[Lit], is_blocking: bool) -> Result<()> {
        let Root::Variable(variable, _) = &place.root else {
            return unsupported("an assignment to what is no variable");
        };
        if bits.len() != place.width {
            return unsupported("an assignment between different widths");
        }
        for alternative in &place.alternatives {
            self.wiring.gates.budget.spend(place.width)?;
            for (own, in_root) in alternative.positions(place.width) {
                let key = variable.nets[in_root].negate_if(!is_blocking);
                let old = self.process.store.get(key);
                let slot = Slot::choose(alternative.applies, Slot::of(bits[own]), old, self.aig());
                self.process.store.set(key, slot);
            }
        }
        Ok(())
    }

    /// The places that the left side of an assignment is made of, the least significant first.
    pub fn targets(&mut self, left: Node<'t>) -> Result<Vec<Place>> {
        let parts = match left.kind() {
            "Concatenation" => left.list("operands"),
            "SimpleAssignmentPattern" => left.list("elements"),
            "Streaming" => left.list("streams").iter().map(|stream| stream.child("operand")).collect(),
            _ => return Ok(vec![self.place(left)?]),
        };
        let mut places = Vec::new();
        for part in parts.into_iter().rev() {
            if part.kind() == "Streaming" {
                return unsupported("a stream within the left side of an assignment");
            }
            places.extend(self.targets(part)?);
        }
        Ok(places)
    }
}
