//! Clauses for varisat, with constants folded away, and a way to stop it.
//!
//! varisat cannot be interrupted, but it gives up when it fails to write its proof. So it is given a
//! proof writer that discards everything, and fails once the budget has ended.

use std::io;

use varisat::{ExtendFormula, ProofFormat, Solver};

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;

pub struct Cnf {
    solver: Solver<'static>,
    variables: usize,
    contradictory: bool,
    scratch: Vec<varisat::Lit>,
}

/// The value of each variable.
pub struct Model(Vec<bool>);

impl Model {
    pub fn value(&self, lit: Lit) -> bool {
        lit.value(&self.0)
    }
}

struct InterruptingWriter(Budget);

impl io::Write for InterruptingWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.spend(bytes.len() / 16).map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Cnf {
    pub fn new(budget: &Budget) -> Cnf {
        let mut solver = Solver::new();
        solver.write_proof(InterruptingWriter(budget.clone()), ProofFormat::Varisat);
        Cnf { solver, variables: 0, contradictory: false, scratch: Vec::new() }
    }

    /// Whether the clauses were seen to have no solution under any assumption.
    pub fn is_contradictory(&self) -> bool {
        self.contradictory
    }

    pub fn variable(&mut self) -> Lit {
        self.variables += 1;
        Lit::of(self.variables)
    }

    pub fn clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.scratch.clear();
        for lit in clause {
            match lit {
                Lit::TRUE => return,
                Lit::FALSE => {}
                _ => self.scratch.push(external(lit)),
            }
        }
        self.solver.add_clause(&self.scratch);
    }

    pub fn equal_if(&mut self, condition: Lit, these: &[Lit], those: &[Lit]) {
        for (&a, &b) in these.iter().zip(those) {
            self.clause([!condition, !a, b]);
            self.clause([!condition, a, !b]);
        }
    }

    pub fn and(&mut self, operands: &[Lit]) -> Lit {
        let mut open: Vec<Lit> = operands.iter().copied().filter(|&lit| lit != Lit::TRUE).collect();
        open.sort_unstable();
        open.dedup();
        match open[..] {
            [] => Lit::TRUE,
            [only] | [only @ Lit::FALSE, ..] => only,
            _ => {
                let gate = self.variable();
                open.iter().for_each(|&operand| self.clause([!gate, operand]));
                self.clause(open.iter().map(|&operand| !operand).chain([gate]));
                gate
            }
        }
    }

    pub fn ite(&mut self, condition: Lit, yes: Lit, no: Lit) -> Lit {
        match (condition, yes, no) {
            (Lit::TRUE, ..) => yes,
            (Lit::FALSE, ..) => no,
            _ if yes == no => yes,
            (_, Lit::FALSE | Lit::TRUE, _) => {
                self.and(&[!condition, no.negate_if(yes == Lit::TRUE)]).negate_if(yes == Lit::TRUE)
            }
            (.., Lit::FALSE | Lit::TRUE) => self.ite(!condition, no, yes),
            _ => {
                let gate = self.variable();
                self.equal_if(condition, &[gate], &[yes]);
                self.equal_if(!condition, &[gate], &[no]);
                gate
            }
        }
    }

    pub fn solve(&mut self, assumption: Lit, budget: &Budget) -> Result<Option<Model>, Limit> {
        if self.variables >= varisat::Var::max_count() {
            return Err(Limit::Other("the unrolling has too many variables".into()));
        }
        self.solver.assume(&[external(assumption)]);
        match self.solver.solve() {
            Ok(true) => {
                let mut values = vec![false; self.variables + 1];
                self.solver
                    .model()
                    .into_iter()
                    .flatten()
                    .for_each(|lit| values[lit.index() + 1] = lit.is_positive());
                Ok(Some(Model(values)))
            }
            Ok(false) => {
                self.contradictory = self.solver.failed_core().is_none_or(<[_]>::is_empty);
                Ok(None)
            }
            Err(_) => Err(budget.check().err().unwrap_or(Limit::Memory)),
        }
    }
}

fn external(lit: Lit) -> varisat::Lit {
    varisat::Lit::from_index(lit.node() - 1, !lit.is_negated())
}
