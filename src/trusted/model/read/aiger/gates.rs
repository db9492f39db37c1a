//! Builds the circuit of an AIGER file, and maps the file's literals to the circuit's.
//!
//! The ASCII form lists gates in any order, so each is built once its operands are, depth first. To
//! meet a gate that is still waiting for its operands is to have found a cycle.

use rustc_hash::FxHashMap;

use super::scanner::Number;
use super::sections::Sections;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::model::circuit::{Circuit, Latch};

/// What each variable of the file stands for. It is a map because the numbering may have huge gaps.
pub struct Wiring<'a>(FxHashMap<u32, Wire<'a>>);

#[derive(Clone, Copy)]
enum Wire<'a> {
    Unvisited(&'a [Number; 3]),
    Waiting,
    Built(Lit),
}

impl<'a> Wiring<'a> {
    pub fn build(file: &'a Sections, budget: &Budget) -> Result<(Circuit, Self)> {
        let mut circuit = Circuit::default();
        let mut wiring = Wiring(FxHashMap::from_iter([(0, Wire::Built(Lit::FALSE))]));
        for input in &file.inputs {
            wiring.define(input, Wire::Built(circuit.add_input()))?;
        }
        for latch in &file.latches {
            wiring.define(&latch.value, Wire::Built(circuit.aig.variable()))?;
        }
        for gate in &file.gates {
            budget.check()?;
            wiring.define(&gate[0], Wire::Unvisited(gate))?;
        }
        for gate in &file.gates {
            wiring.build_gate(gate, &mut circuit.aig, budget)?;
        }
        for latch in &file.latches {
            let (value, next) = (wiring.lit(&latch.value)?, wiring.lit(&latch.next)?);
            circuit.latches.push(Latch { value, next, reset: latch.reset });
        }
        circuit.constraint = circuit.aig.all(wiring.lits(&file.constraints)?);
        circuit.fair = wiring.lits(&file.fairness)?;
        wiring.add_reset_functions(file, &mut circuit)?;
        Ok((circuit, wiring))
    }

    /// Each is an equation about the first position. The initial condition may read latches only, so
    /// if they read inputs, they become a constraint, under a last latch that marks that position.
    fn add_reset_functions(&self, file: &Sections, circuit: &mut Circuit) -> Result<()> {
        let mut equations = Lit::TRUE;
        for (line, latch) in file.latches.iter().zip(&circuit.latches) {
            if let Some(function) = &line.reset_to {
                let agrees = circuit.aig.iff(latch.value, self.lit(function)?);
                equations = circuit.aig.and(equations, agrees);
            }
        }
        let read = circuit.aig.cone([equations]);
        if circuit.inputs.iter().any(|input| read.binary_search(&input.node()).is_ok()) {
            let is_first = circuit.aig.variable();
            circuit.latches.push(Latch { value: is_first, next: Lit::FALSE, reset: Some(true) });
            let at_first = circuit.aig.implies(is_first, equations);
            circuit.constraint = circuit.aig.and(circuit.constraint, at_first);
        } else {
            circuit.initial = equations;
        }
        Ok(())
    }

    pub fn lits(&self, literals: &[Number]) -> Result<Vec<Lit>> {
        literals.iter().map(|literal| self.lit(literal)).collect()
    }

    pub fn lit(&self, literal: &Number) -> Result<Lit> {
        let message = match self.0.get(&(literal.value / 2)) {
            Some(Wire::Built(lit)) => return Ok(lit.negate_if(literal.value % 2 == 1)),
            Some(_) => format!("the gate {} depends on itself, with no latch between", literal.value & !1),
            None => format!("no input, latch or gate defines the literal {}", literal.value),
        };
        Err(Diagnostic::new(message).at(literal.span.clone(), "").into())
    }

    fn define(&mut self, literal: &Number, wire: Wire<'a>) -> Result<()> {
        if self.0.insert(literal.value / 2, wire).is_some() {
            let error = Diagnostic::new(format!("the literal {} is defined twice", literal.value));
            return Err(error.at(literal.span.clone(), "").into());
        }
        Ok(())
    }

    fn build_gate(&mut self, root: &'a [Number; 3], aig: &mut Aig, budget: &Budget) -> Result<()> {
        let mut path = Vec::from_iter(self.visit(&root[0]));
        while let Some([gate, a, b]) = path.last() {
            budget.check()?;
            if let Some(operand) = self.visit(a).or_else(|| self.visit(b)) {
                path.push(operand);
            } else {
                let lit = aig.and(self.lit(a)?, self.lit(b)?);
                self.0.insert(gate.value / 2, Wire::Built(lit));
                path.pop();
            }
        }
        Ok(())
    }

    /// The gate of a literal, the first time that it is met.
    fn visit(&mut self, literal: &Number) -> Option<&'a [Number; 3]> {
        let wire = self.0.get_mut(&(literal.value / 2))?;
        let Wire::Unvisited(gate) = *wire else { return None };
        *wire = Wire::Waiting;
        Some(gate)
    }
}
