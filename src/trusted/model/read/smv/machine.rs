//! Puts the circuit together: inputs, latches, the initial condition, the constraint and fairness.
//!
//! A constraint counts as met wherever working it out runs into a fault, even one in a value that it only
//! reads. Otherwise the arbitrary value that stands in for the faulty one could rule the step out, and
//! hide the fault.

use super::bits;
use super::compiler::{Assignment, Compiler, Context, Fairness, Frame};
use super::flatten::Flat;
use super::names::Quantity;
use super::syntax::{Constraint, Expr, Item, Storage};
use super::types::{Constant, Type};
use crate::support::error::Result;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::{Domain, Latch, Occasion, Reads, Role, Variable};

/// Traces hold a value in this many bits.
const WIDEST_SHOWN: usize = 64;

impl Compiler {
    /// Compiles a flattened model, and returns the variables that traces show.
    pub fn build(&mut self, flat: &Flat) -> Result<Vec<Variable>> {
        for &(scope, item) in &flat.items {
            if let &Item::Assign(moment, target, value) = item {
                self.assign(Assignment { moment, target, value, scope })?;
            }
        }
        let (inputs, states): (Vec<_>, Vec<_>) =
            (0..self.variables.len()).partition(|&index| self.variables[index].storage == Storage::Input);
        let mut shown = Vec::from_iter(self.add_scheduler(&flat.processes));
        for index in inputs {
            let bits = self.inputs(self.variables[index].ty.width());
            self.variables[index].bits = Some(bits.clone());
            shown.extend(self.shown(index, bits, Role::Input));
        }
        self.check_assigned_arrays()?;
        // This frame goes first because it refuses inputs and `next` in a plain `:=`.
        for &index in &states {
            self.read_unwatched(Quantity::Variable(index), Frame::Initial, self.variables[index].declared)?;
        }
        for index in states {
            let bits = self.add_state(index)?;
            shown.extend(self.shown(index, bits, Role::State));
        }
        for &(scope, item) in &flat.items {
            match *item {
                Item::Constrain(constraint, expr) => self.constrain(constraint, expr, scope)?,
                Item::Compassion(request, response) => self.add_compassion([request, response], scope)?,
                _ => {}
            }
        }
        // A definition must make sense even if only a formula will use it.
        for (index, definition) in self.definitions.clone().into_iter().enumerate() {
            if !definition.is_parameter {
                self.read_unwatched(Quantity::Definition(index), Frame::Now, definition.body)?;
            }
        }
        Ok(shown)
    }

    fn read_unwatched(&mut self, quantity: Quantity, frame: Frame, expr: Expr) -> Result<()> {
        self.budget.check()?;
        self.watch(|compiler| compiler.read(quantity, frame, expr)).map(drop)
    }

    /// A wide word is shown in slices.
    fn shown(&self, index: usize, bits: Vec<Lit>, role: Role) -> Vec<Variable> {
        let variable = &self.variables[index];
        if bits.len() <= WIDEST_SHOWN {
            return vec![Variable { name: variable.name.clone(), bits, domain: variable.ty.domain(), role }];
        }
        let slice = |(low, bits): (usize, &[Lit])| Variable {
            name: format!("{}[{}:{low}]", variable.name, low + bits.len() - 1),
            bits: bits.to_vec(),
            domain: Domain::Word { width: bits.len() as u32, is_signed: false },
            role,
        };
        (0..).step_by(WIDEST_SHOWN).zip(bits.chunks(WIDEST_SHOWN)).map(slice).collect()
    }

    /// Adds the inputs that say which process takes the step, if there is more than one.
    fn add_scheduler(&mut self, processes: &[String]) -> Option<Variable> {
        let ty = Type::Listed(processes.iter().map(|name| Constant::Symbol(name.as_str().into())).collect());
        let bits = self.inputs(ty.width());
        self.running = ty.conditions(self.aig(), &bits);
        (processes.len() > 1).then(|| Variable {
            name: "running".into(),
            bits,
            domain: ty.domain(),
            role: Role::Input,
        })
    }

    /// The code of a variable in `frame`. The faults on the way are reported.
    fn code(&mut self, index: usize, frame: Frame) -> Result<Vec<Lit>> {
        self.budget.check()?;
        let declared = self.variables[index].declared;
        let (_, faults) = self.watch(|compiler| compiler.read(Quantity::Variable(index), frame, declared))?;
        self.report(&faults, frame.occasion());
        Ok(self.codes[&(index, frame)].clone())
    }

    /// Adds the latches of a state variable, if it needs any, and returns its bits.
    fn add_state(&mut self, index: usize) -> Result<Vec<Lit>> {
        let now = self.code(index, Frame::Now)?;
        if self.variables[index].bits.is_none() {
            return Ok(now);
        }
        let (first, next) = (self.code(index, Frame::Initial)?, self.code(index, Frame::Next)?);
        if first == now && !self.variables[index].is_free() {
            let past_the_end =
                bits::exceeds(&mut self.circuit.aig, &now, self.variables[index].ty.last_code());
            self.require(!past_the_end, Frame::Initial);
        }
        for ((&value, first), next) in now.iter().zip(first).zip(next) {
            let reset = (first.node() == 0).then_some(first == Lit::TRUE);
            if reset.is_none() {
                let same = self.aig().iff(value, first);
                self.require(same, Frame::Initial);
            }
            self.circuit.latches.push(Latch { value, next, reset });
        }
        Ok(now)
    }

    fn constrain(&mut self, constraint: Constraint, expr: Expr, scope: usize) -> Result<()> {
        let (keyword, frames): (_, &[_]) = match constraint {
            Constraint::Init => ("`INIT`", &[Frame::Initial]),
            Constraint::Invar => ("`INVAR`", &[Frame::Initial, Frame::Next]),
            Constraint::Trans => ("`TRANS`", &[Frame::Now]),
            Constraint::Fairness => ("`FAIRNESS`", &[Frame::Now]),
        };
        let path = &self.names.scopes[scope].path;
        let subject = if path.is_empty() { keyword.to_owned() } else { format!("{keyword} of `{path}`") };
        for &frame in frames {
            let occasion =
                if constraint == Constraint::Fairness { Occasion::Fairness } else { frame.occasion() };
            let (holds, is_faulty) =
                self.observe(subject.clone(), expr, Context { scope, frame }, occasion)?;
            if constraint == Constraint::Fairness {
                self.circuit.fair.push(holds);
                self.fairness.push(Fairness::Justice(expr, scope));
            } else {
                let allowed = self.aig().or(holds, is_faulty);
                self.require(allowed, frame);
            }
        }
        Ok(())
    }

    /// Reduces "if `request` recurs, so does `response`" to one condition that must recur.
    ///
    /// A run may promise at any time that no request will follow. It is fair if responses recur, or if it
    /// makes that promise and keeps it. A broken promise blocks no step, so no deadlock is added.
    fn add_compassion(&mut self, conditions: [Expr; 2], scope: usize) -> Result<()> {
        self.reads = Reads::State;
        let context = Context { scope, frame: Frame::Now };
        let [request, response] =
            conditions.map(|expr| self.observe("`COMPASSION`".into(), expr, context, Occasion::Fairness));
        let (request, response, promises) = (request?.0, response?.0, self.circuit.add_input());
        let aig = self.aig();
        let (promised, broken) = (aig.variable(), aig.variable());
        let breaks = aig.and(promised, request);
        let (will_be_promised, will_be_broken) = (aig.or(promised, promises), aig.or(broken, breaks));
        let kept = aig.and(promised, !will_be_broken);
        let recurs = aig.or(response, kept);
        // An initial state may be a deadlock, and has had no step on which to promise.
        self.circuit.latches.push(Latch { value: promised, next: will_be_promised, reset: None });
        self.circuit.latches.push(Latch { value: broken, next: will_be_broken, reset: Some(false) });
        self.circuit.fair.push(recurs);
        self.fairness.push(Fairness::Compassion(recurs, self.reads));
        Ok(())
    }

    /// Whether a condition holds, and whether it runs into a fault. The faults are reported.
    pub fn observe(
        &mut self,
        subject: String,
        expr: Expr,
        context: Context,
        occasion: Occasion,
    ) -> Result<(Lit, Lit)> {
        let (holds, faults) =
            self.about(subject, |compiler| compiler.watch(|compiler| compiler.condition(expr, context)))?;
        self.report(&faults, occasion);
        Ok((holds, self.aig().any(faults.into_values())))
    }

    /// Restricts the initial states, or in any other frame the steps.
    pub fn require(&mut self, condition: Lit, frame: Frame) {
        let circuit = &mut self.circuit;
        let so_far = if frame == Frame::Initial { &mut circuit.initial } else { &mut circuit.constraint };
        *so_far = circuit.aig.and(*so_far, condition);
    }
}
