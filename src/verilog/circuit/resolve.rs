//! Puts the driver of each net in its place, which gives a graph whose leaves are inputs and latches.
//!
//! That is done gate by gate, so a vector may feed its own higher bits. Only a bit that depends on
//! itself is a loop. Some nets have no value at the granularity of steps, such as the clock itself.
//! They are *obstacles*, and whatever reads one has no value either.

use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::deeper;
use crate::verilog::wiring::{Driver, Obstacle, Wiring};

pub struct Resolver<'a> {
    wiring: &'a Wiring<'a>,
    images: Vec<Option<Result<Lit, Obstacle>>>,
    pub aig: Aig,
    /// Each variable without a driver that has been met, and its image.
    pub leaves: Vec<(Lit, Lit)>,
}

impl<'a> Resolver<'a> {
    pub fn new(wiring: &'a Wiring<'a>, clock: Option<Lit>) -> Self {
        let mut images = vec![None; wiring.gates.aig.size()];
        images[0] = Some(Ok(Lit::FALSE));
        if let Some(clock) = clock {
            images[clock.node()] = Some(Err(Obstacle::Clock(clock)));
        }
        Resolver { wiring, images, aig: Aig::default(), leaves: Vec::new() }
    }

    pub fn image(&mut self, lit: Lit) -> Result<Lit, Obstacle> {
        let node = lit.node();
        let image = self.images[node].unwrap_or_else(|| {
            let image = deeper(|| self.build(node));
            *self.images[node].insert(image)
        });
        Ok(image?.negate_if(lit.is_negated()))
    }

    fn build(&mut self, node: usize) -> Result<Lit, Obstacle> {
        if let Some((a, b)) = self.wiring.gates.aig.gate(node) {
            // A constant shields the gate from its other operand, which may be a loop that no value takes.
            let a = self.image(a);
            let b = if a == Ok(Lit::FALSE) { a } else { self.image(b) };
            return if b == Ok(Lit::FALSE) { b } else { Ok(self.aig.and(a?, b?)) };
        }
        let net = Lit::of(node);
        self.images[node] = Some(Err(Obstacle::Loop(net)));
        match self.wiring.drivers.get(&net).copied() {
            Some(Driver::Function(function)) => self.image(function),
            Some(Driver::Transparent { is_open, data }) if self.image(is_open) == Ok(Lit::TRUE) => {
                self.image(data)
            }
            Some(Driver::Transparent { .. }) => Err(Obstacle::Transparent(net)),
            Some(Driver::Shared { clash, .. }) if self.image(clash) == Ok(Lit::TRUE) => {
                Err(Obstacle::TwoDrivers(net))
            }
            Some(Driver::Shared { value, .. }) => self.image(value),
            Some(Driver::Load { value, register }) => {
                let is_undefined = self.wiring.gates.unknowns.contains(&value);
                match self.image(value) {
                    Ok(image) if image.node() == 0 || is_undefined => Ok(image),
                    _ => Err(Obstacle::Load(register)),
                }
            }
            Some(Driver::Blocked(obstacle)) => Err(obstacle),
            Some(Driver::IsUnknown(_)) | None => {
                let leaf = self.aig.variable();
                self.leaves.push((net, leaf));
                Ok(leaf)
            }
        }
    }
}
