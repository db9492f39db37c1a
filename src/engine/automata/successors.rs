//! Enumerates the edges of one tableau state on one letter, with a SAT solver.
//!
//! Each solution is cut down to the promises that it needs in order to satisfy the state. A blocking
//! clause then excludes it, and with it every solution that promises more and so accepts less. When the
//! formula becomes unsatisfiable no edge is missing, and the learnt clauses prove that to the checker.
//! Only the gates that the state reads are loaded, so a long counter costs nothing.

use itertools::Itertools;

use super::dead_ends::DeadEnds;
use super::promises::State;
use super::roles::{Role, readers_of_the_past, roles};
use crate::sat::{Cone, Solver};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::Clause;
use crate::trusted::model::Letter;
use crate::trusted::verify::obligations::Tableau;

const FLAG_COST: u32 = 1 << 10;
const MOST_PROMISES_MINIMISED: usize = 12;

/// What one position does.
pub struct Solution {
    pub promises: Vec<Lit>,
    /// Sorted.
    pub flagged: Vec<u32>,
    /// What it needs of the propositions.
    pub letter: Letter,
}

pub struct Successors<'a> {
    tableau: &'a Tableau,
    roles: Vec<Role>,
    reads_past: Bits,
    needs_past: bool,
    cone: Cone,
    solver: Solver,
    /// The solver's variable for each node of the cone: the leaves, and then the gates.
    local: Vec<Lit>,
    demands: Vec<Lit>,
    preferred: Vec<Lit>,
    letter: Letter,
}

impl<'a> Successors<'a> {
    pub fn new(tableau: &'a Tableau) -> Self {
        Successors {
            tableau,
            roles: roles(tableau),
            reads_past: readers_of_the_past(tableau),
            needs_past: false,
            cone: Cone::new(&tableau.aig),
            solver: Solver::default(),
            local: vec![Lit::FALSE; tableau.aig.size()],
            demands: Vec::new(),
            preferred: Vec::new(),
            letter: Letter::default(),
        }
    }

    /// Poses the problem of a state, or of the first position. `turn` varies which eventuality is
    /// served first.
    pub fn load(&mut self, state: Option<&State>, letter: Letter, turn: usize) {
        self.load_gates(match state {
            None => self.tableau.start().collect(),
            Some(state) => self.tableau.demands(&state.promises, &state.tracked).collect(),
        });
        let read = letter.literals(&self.tableau.props).filter(|lit| self.local[lit.node()] != Lit::FALSE);
        read.chain(self.demands.iter().copied())
            .for_each(|lit| self.solver.add_clause([lit.mapped(&self.local)]));
        self.letter = letter;
        self.prefer_few_promises(turn);
    }

    /// A small part of `promises` from which every step, on any letter, leads to a dead end.
    pub fn unsatisfiable_core(
        &mut self,
        promises: &[Lit],
        dead_ends: &DeadEnds,
        budget: &Budget,
    ) -> Result<Option<Vec<Lit>>, Limit> {
        self.load_gates(self.tableau.demands(promises, &[]).collect());
        let Some(mut core) = self.refute(promises, dead_ends, budget)? else { return Ok(None) };
        for promise in core.clone() {
            let rest: Vec<Lit> = core.iter().copied().filter(|&other| other != promise).collect();
            if rest.len() < core.len() && core.len() <= MOST_PROMISES_MINIMISED {
                core = self.refute(&rest, dead_ends, budget)?.unwrap_or(core);
            }
        }
        // The core must fail by itself too, with only the links that it reads.
        self.load_gates(self.tableau.demands(&core, &[]).collect());
        Ok(Some(if self.refute(&core, dead_ends, budget)?.is_some() { core } else { promises.to_vec() }))
    }

    fn refute(
        &mut self,
        promises: &[Lit],
        dead_ends: &DeadEnds,
        budget: &Budget,
    ) -> Result<Option<Vec<Lit>>, Limit> {
        let assumptions: Vec<Lit> =
            self.tableau.demands(promises, &[]).map(|lit| lit.mapped(&self.local)).collect();
        while self.is_satisfiable(&assumptions, budget)? {
            let Some(core) = dead_ends.within(&self.assigned_links(), None) else { return Ok(None) };
            self.block(&Letter::default(), &core, &Bits::default());
        }
        let needed =
            promises.iter().zip(&assumptions).filter(|&(_, &assumption)| self.solver.needed(assumption));
        Ok(Some(needed.map(|(&promise, _)| promise).collect()))
    }

    fn is_satisfiable(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<bool, Limit> {
        budget.spend(self.variables() / 4)?;
        self.solver.solve(assumptions, &self.preferred, budget)
    }

    fn variables(&self) -> usize {
        self.cone.leaves.len() + self.cone.gates.len()
    }

    /// The value of every link in the solution just found, sorted.
    pub fn assigned_links(&self) -> Vec<Lit> {
        let future = self.cone.leaves.iter().filter_map(|&leaf| match self.roles[leaf as usize] {
            Role::Promise(link) => Some(link),
            _ => None,
        });
        future.chain(self.past().iter().copied()).map(|link| self.value_of(link)).sorted_unstable().collect()
    }

    fn value_of(&self, link: u32) -> Lit {
        Lit::of(link as usize)
            .negate_if(!self.solver.value(self.tableau.links[link as usize].now.mapped(&self.local)))
    }

    fn load_gates(&mut self, demands: Vec<Lit>) {
        let aig = &self.tableau.aig;
        self.demands = demands;
        self.cone.leaves.iter().for_each(|&leaf| self.local[leaf as usize] = Lit::FALSE);
        self.cone.clear();
        self.needs_past = self.demands.iter().any(|demand| self.reads_past.contains(demand.node()));
        self.cone.extend(aig, self.demands.iter().copied().chain(self.remembered()));
        self.preferred.clear();
        for (variable, &node) in (1..).zip(self.cone.leaves.iter().chain(&self.cone.gates)) {
            self.local[node as usize] = Lit::of(variable);
        }

        self.solver.reset(1 + self.variables(), 1..=self.cone.leaves.len() as u32);
        self.solver.proof = Some(Vec::new());
        for &gate in &self.cone.gates {
            let Some((a, b)) = aig.gate(gate as usize) else { continue };
            self.solver.add_gate(self.local[gate as usize], a.mapped(&self.local), b.mapped(&self.local));
        }
    }

    /// Prefers to keep eventualities now, and then to promise nothing.
    fn prefer_few_promises(&mut self, turn: usize) {
        let mut helps = vec![false; 2 + 2 * self.variables()];
        let remembered = self.remembered().flat_map(|lit| [lit, !lit]);
        self.demands
            .iter()
            .copied()
            .chain(remembered)
            .for_each(|lit| helps[lit.mapped(&self.local).index()] = true);
        for &gate in self.cone.gates.iter().rev() {
            let Some((a, b)) = self.tableau.aig.gate(gate as usize) else { continue };
            for negated in [false, true] {
                if helps[self.local[gate as usize].negate_if(negated).index()] {
                    [a, b]
                        .iter()
                        .for_each(|lit| helps[lit.mapped(&self.local).negate_if(negated).index()] = true);
                }
            }
        }
        let with_role = |wanted: fn(Role) -> bool| {
            let (roles, local) = (&self.roles, &self.local);
            self.cone
                .leaves
                .iter()
                .filter(move |&&leaf| wanted(roles[leaf as usize]))
                .map(|&leaf| local[leaf as usize])
        };
        self.preferred.extend(with_role(|role| matches!(role, Role::Flag(_))).map(|flag| !flag));
        let flags = self.preferred.len();
        self.preferred.rotate_left(turn.checked_rem(flags).unwrap_or(0));
        let one_sided = with_role(|role| matches!(role, Role::Promise(_)))
            .filter(|&lit| helps[lit.index()] != helps[(!lit).index()]);
        self.preferred.extend(one_sided.map(|lit| lit.negate_if(helps[lit.index()])));
    }

    /// Rules out every solution that agrees with `letter` and that an edge to `target` covers.
    pub fn block(&mut self, letter: &Letter, target: &State, pending: &Bits) {
        let guard = self
            .tableau
            .guard(&target.promises, &target.tracked, pending)
            .chain(letter.literals(&self.tableau.props));
        self.solver.add_clause(guard.map(|lit| !lit.mapped(&self.local)));
    }

    pub fn solve(&mut self, budget: &Budget) -> Result<Option<Solution>, Limit> {
        if !self.is_satisfiable(&[], budget)? {
            return Ok(None);
        }
        let mut solution = self.justify(self.demands.clone());
        if solution
            .promises
            .iter()
            .any(|promise| self.reads_past.contains(self.tableau.links[promise.node()].now.node()))
        {
            solution = self.justify(self.demands.iter().copied().chain(self.remembered()).collect());
            solution.promises.extend(self.past().iter().map(|&link| self.value_of(link)));
        }
        Ok(Some(solution))
    }

    /// The links to the past, unless nothing will read them again.
    fn past(&self) -> &'a [u32] {
        if self.needs_past { &self.tableau.past } else { &[] }
    }

    fn remembered(&self) -> impl Iterator<Item = Lit> + use<'a> {
        self.tableau.remembered().take(self.past().len())
    }

    fn justify(&mut self, roots: Vec<Lit>) -> Solution {
        let value = |lit: Lit| self.solver.value(lit.mapped(&self.local));
        let cost = |node: usize| match self.roles[node] {
            Role::Given | Role::Prop(_) => 0,
            Role::Promise(_) => 1,
            Role::Flag(_) => FLAG_COST,
        };
        let mut solution =
            Solution { promises: Vec::new(), flagged: Vec::new(), letter: self.letter.clone() };
        for reason in self.cone.justify(&self.tableau.aig, roots, value, cost) {
            match self.roles[reason.node()] {
                Role::Prop(prop) if reason.is_negated() => solution.letter.fails.insert(prop as usize),
                Role::Prop(prop) => solution.letter.holds.insert(prop as usize),
                Role::Promise(link) => {
                    solution.promises.push(Lit::of(link as usize).negate_if(reason.is_negated()))
                }
                Role::Flag(link) => solution.flagged.push(link),
                Role::Given => {}
            }
        }
        solution.flagged.sort_unstable();
        solution
    }

    /// The proof that there is no further solution, in the tableau's literals.
    pub fn lemmas(&mut self) -> Vec<Clause> {
        let Cone { leaves, gates, .. } = &self.cone;
        let node = |index: usize| leaves.get(index).unwrap_or_else(|| &gates[index - leaves.len()]);
        let mut lemmas = self.solver.proof.take().unwrap_or_default();
        lemmas
            .iter_mut()
            .flatten()
            .for_each(|lit| *lit = Lit::of(*node(lit.node() - 1) as usize).negate_if(lit.is_negated()));
        lemmas
    }
}
