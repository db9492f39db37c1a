//! Works out the bits that encode each variable, from its assignments: in the initial state, in the
//! present one and in the next.
//!
//! | Variable | Held in | Next value |
//! |---|---|---|
//! | `IVAR` | inputs | none |
//! | `FROZENVAR` | latches | the same |
//! | with `next(x) := e` | latches | `e` of the process that runs, or the same if that has none |
//! | with `x := e`, `e` a set | latches | a member of `e`, read in the next state |
//! | with `x := e` otherwise | gates | `e`, read in the next state |
//! | any other | latches | fresh inputs |

use super::bits;
use super::compiler::{Assignment, Compiler, Context, Frame, Variable};
use super::names::{Entity, Quantity};
use super::sort::Sort;
use super::syntax::{Expr, Moment, Storage};
use super::term::Term;
use super::types::Type;
use super::writer::Writer;
use crate::support::error::Result;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::circuit::Reads;

impl Variable {
    pub fn assignment(&self, moment: Moment) -> Option<Assignment> {
        self.assignments.iter().copied().find(|assignment| assignment.moment == moment)
    }

    /// Whether it takes any value at every step. Only then can its code be past the end.
    pub fn is_free(&self) -> bool {
        self.storage != Storage::Frozen
            && self.assignments.iter().all(|assignment| assignment.moment == Moment::Init)
    }

    fn describe(&self, moment: Moment) -> String {
        match moment {
            Moment::Init => format!("`init({})`", self.name),
            Moment::Next => format!("`next({})`", self.name),
            Moment::Always => format!("`{}`", self.name),
        }
    }
}

impl Compiler {
    /// Files an assignment under its variable.
    pub fn assign(&mut self, assignment: Assignment) -> Result<()> {
        let Assignment { moment, target, scope, .. } = assignment;
        let index = match self.fixed_target(target, scope)? {
            Entity::Quantity(Quantity::Variable(index)) => index,
            Entity::Array(low, high) => return self.assign_elements(assignment, (low, high)),
            _ => {
                return Err(self
                    .error(target, "only a variable can be assigned", "this is no variable")
                    .into());
            }
        };
        let variable = &self.variables[index];
        let refusal = match (variable.storage, moment) {
            (Storage::Input, _) => Some("an `IVAR` takes any value at every step"),
            (Storage::Frozen, Moment::Next | Moment::Always) => Some("a `FROZENVAR` takes only `init`"),
            _ => None,
        };
        if let Some(reason) = refusal {
            return Err(self
                .error(target, format!("{} cannot be assigned", variable.describe(moment)), reason)
                .into());
        }
        let conflicts = |earlier: &&Assignment| match (earlier.moment, moment) {
            (Moment::Init, Moment::Next) | (Moment::Next, Moment::Init) => false,
            (Moment::Next, Moment::Next) => self.process(earlier) == self.process(&assignment),
            _ => true,
        };
        if let Some(earlier) = variable.assignments.iter().find(conflicts) {
            let error =
                self.error(target, format!("{} is assigned twice", variable.describe(moment)), "here");
            return Err(error.at(self.span(earlier.target), "and here").into());
        }
        self.variables[index].assignments.push(assignment);
        Ok(())
    }

    fn process(&self, assignment: &Assignment) -> usize {
        self.names.scopes[assignment.scope].process
    }

    /// The term of a variable, which `expr` mentions. This runs once for each frame.
    pub fn variable(&mut self, index: usize, frame: Frame, expr: Expr) -> Result<Term> {
        let variable = self.variables[index].clone();
        let code = match (frame, variable.storage) {
            (Frame::Now, Storage::Input) => {
                self.note(Reads::Inputs);
                self.bits(index)
            }
            (_, Storage::Input) => {
                return Err(self.misplaced(expr, &format!("the input `{}`", variable.name), frame));
            }
            (Frame::Constant, _) if variable.ty.width() == 0 => Vec::new(),
            (Frame::Constant, _) => {
                return Err(self.misplaced(expr, &format!("the variable `{}`", variable.name), frame));
            }
            _ => match (frame, variable.assignment(Moment::Always), variable.assignment(Moment::Init)) {
                (_, Some(assignment), _) | (Frame::Initial, _, Some(assignment)) => {
                    self.assigned(index, assignment, frame)?
                }
                (Frame::Next, ..) if variable.is_free() => self.inputs(variable.ty.width()),
                (Frame::Next, ..) => self.stepped(index)?,
                _ => self.bits(index),
            },
        };
        self.codes.insert((index, frame), code.clone());
        Ok(self.terms.coded(&variable.ty, code, !variable.is_free()))
    }

    pub fn inputs(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.circuit.add_input()).collect()
    }

    /// The inputs or latches that hold a variable. Latches are made when they are first needed.
    pub fn bits(&mut self, index: usize) -> Vec<Lit> {
        let (variable, aig) = (&mut self.variables[index], &mut self.circuit.aig);
        variable
            .bits
            .get_or_insert_with(|| (0..variable.ty.width()).map(|_| aig.variable()).collect())
            .clone()
    }

    /// The code that `init(x) := e` or `x := e` gives in `frame`.
    fn assigned(&mut self, index: usize, assignment: Assignment, frame: Frame) -> Result<Vec<Lit>> {
        let ty = self.variables[index].ty.clone();
        self.about(self.variables[index].describe(assignment.moment), |compiler| {
            let (term, faults) = compiler.watch(|compiler| compiler.right_side(index, assignment, frame))?;
            let is_chosen_already = compiler.terms.sort(term).set && frame != Frame::Next;
            if is_chosen_already && frame == Frame::Now {
                // The step that led here, or the start, has answered for the faults.
                return Ok(compiler.bits(index));
            }
            compiler.raise_all(faults.clone(), Lit::TRUE);
            if !is_chosen_already {
                return compiler.write(&mut Writer::new(&ty), term, assignment.value);
            }
            let bits = compiler.bits(index);
            let aig = &mut compiler.circuit.aig;
            let value = ty.decode(aig, &bits);
            let (is_member, misfit) =
                (compiler.terms.contains(aig, term, &value), compiler.terms.exceeds(aig, term, &ty));
            let allowed = aig.any(faults.into_values().chain([misfit, is_member]));
            compiler.require(allowed, Frame::Initial);
            compiler.raise_misfit(misfit, &ty, assignment.value);
            Ok(bits)
        })
    }

    /// The next code of a variable that keeps its value unless the running process assigns it.
    fn stepped(&mut self, index: usize) -> Result<Vec<Lit>> {
        let variable = self.variables[index].clone();
        let (mut writer, mut branches) = (Writer::new(&variable.ty), Vec::new());
        for &assignment in variable.assignments.iter().filter(|assignment| assignment.moment == Moment::Next)
        {
            let running = self.running[self.process(&assignment)];
            let code = self.about(variable.describe(Moment::Next), |compiler| {
                compiler.only_if(running, |compiler| {
                    let term = compiler.right_side(index, assignment, Frame::Now)?;
                    compiler.write(&mut writer, term, assignment.value)
                })
            })?;
            branches.push((running, code));
        }
        branches.push((Lit::TRUE, self.bits(index)));
        Ok(bits::first(self.aig(), &branches, variable.ty.width()))
    }

    fn right_side(&mut self, index: usize, assignment: Assignment, frame: Frame) -> Result<Term> {
        let term = self.term(assignment.value, Context { scope: assignment.scope, frame })?;
        let (Variable { name, ty, .. }, sort) = (&self.variables[index], self.terms.sort(term));
        if !sort.suits(Sort::of(ty)) {
            let error = self.error(
                assignment.value,
                format!("cannot assign {sort} to `{name}`"),
                format!("this is {sort}"),
            );
            return Err(error.help(format!("the type of `{name}` is `{ty}`")).into());
        }
        Ok(term)
    }

    fn write(&mut self, writer: &mut Writer, term: Term, expr: Expr) -> Result<Vec<Lit>> {
        let (code, misfit) = writer.write(self, term)?;
        self.raise_misfit(misfit, &writer.ty, expr);
        Ok(code)
    }

    fn raise_misfit(&mut self, misfit: Lit, ty: &Type, expr: Expr) {
        self.raise(misfit, expr, format_args!("a value is outside {ty}"));
    }
}
