//! Sampled values: `$past`, and the functions that compare a value with it.
//!
//! Before the first tick, an expression has its *default sampled value* (IEEE 1800, 16.5.1). For that, each variable
//! has the value that its declaration gives it, and otherwise `x`. A `$past` that is `x` takes any value.

use itertools::Itertools;

use super::reader::Reader;
use super::tree::{Node, Result, unsupported};
use crate::trusted::base::aig::Lit;
use crate::trusted::expression::Word;
use crate::verilog::wiring::Register;

const LONGEST_PAST: i64 = 1 << 16;

impl<'t> Reader<'t, '_> {
    /// The value that an expression had before the block began to write.
    pub fn sampled(&mut self, expression: Node<'t>) -> Result<Vec<Lit>> {
        let outer = std::mem::replace(&mut self.process.is_sampling, true);
        let bits = self.value(expression);
        self.process.is_sampling = outer;
        bits
    }

    /// The `options` are the number of edges, and a condition for an edge to count. The registers are
    /// written whether or not the statement is reached.
    pub fn past(&mut self, operand: Node<'t>, options: &[Node<'t>]) -> Result<Vec<Lit>> {
        let option =
            |index: usize| options.get(index).copied().filter(|option| option.kind() != "EmptyArgument");
        let edges = option(0).map_or(Ok(1), |edges| self.integer(edges))?;
        if edges > LONGEST_PAST {
            return unsupported(format!("a `$past` of {edges} cycles"));
        }
        let gate = option(1).map_or(Ok(vec![Lit::TRUE]), |gate| self.sampled(gate))?;
        let is_enabled = self.aig().any(gate);
        let mut bits = self.sampled(operand)?;
        let defaults = self.defaults(&bits);
        for _ in 0..edges {
            self.wiring.gates.budget.spend(bits.len())?;
            for (bit, &default) in bits.iter_mut().zip(&defaults) {
                *bit = self.delayed(*bit, is_enabled, default);
            }
        }
        Ok(bits)
    }

    /// `$rose`, `$fell`, `$stable` or `$changed`.
    pub fn change(&mut self, function: &str, operand: Node<'t>) -> Result<Lit> {
        let now = self.sampled(operand)?;
        let mut before = self.past(operand, &[])?;
        if self.process.is_checked && self.has_four_states(operand) {
            // These functions take `x` for a value of its own, which differs from the present one.
            let unknown = self.defaults(&now).iter().positions(Option::is_none).collect_vec();
            let has_ticked = self.delayed(Lit::TRUE, Lit::TRUE, Some(false));
            for place in unknown {
                before[place] = self.aig().ite(has_ticked, before[place], !now[place]);
            }
        }
        let aig = self.aig();
        Ok(match function {
            "$rose" => aig.and(!before[0], now[0]),
            "$fell" => aig.and(before[0], !now[0]),
            _ => {
                Word::of(&now, false).equals(&Word::of(&before, false), aig).negate_if(function == "$changed")
            }
        })
    }

    /// Whether it is a signal, or a part of one, that can be `x`.
    fn has_four_states(&mut self, operand: Node<'t>) -> bool {
        match operand.kind() {
            "ElementSelect" | "RangeSelect" | "MemberAccess" => self.has_four_states(operand.child("value")),
            "NamedValue" | "HierarchicalValue" => self.types.of(operand).is_ok_and(|it| !it.has_two_states),
            _ => false,
        }
    }

    /// The default sampled value of each of the `bits`, if declarations settle it.
    fn defaults(&mut self, bits: &[Lit]) -> Vec<Option<bool>> {
        let read = self.wiring.gates.support(bits.iter().copied());
        let declared = read.iter().filter_map(|net| Some(net.negate_if(!*self.nets.declared.get(net)?)));
        let values = self.wiring.gates.assuming(&declared.collect_vec(), bits);
        values.into_iter().map(|value| (value.node() == 0).then_some(value == Lit::TRUE)).collect()
    }

    /// A register that has yet to learn its clock.
    fn delayed(&mut self, data: Lit, is_enabled: Lit, at_first: Option<bool>) -> Lit {
        let net = self.aig().variable();
        let mut register = Register::plain(net, None, data);
        register.writes[0].is_enabled = is_enabled;
        register.is_auxiliary = true;
        self.process.pasts.push(self.wiring.registers.len());
        self.wiring.registers.push(register);
        if let Some(value) = at_first {
            self.wiring.initial.insert(net, Lit::constant(value));
            self.nets.declared.insert(net, value);
        }
        net
    }
}
