//! Weakens an inductive invariant to a part of it that is still one, and still excludes the target.
//!
//! IC3 learns much that its final proof does not need. Beginning with no clause, this asks for a state
//! that reaches the target or breaks a chosen clause, and chooses a clause that excludes that state.

use super::Ic3;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::Clause;

impl Ic3 {
    pub fn weaken(&mut self, invariant: &[Clause], target: Lit) -> Result<Vec<Clause>, Limit> {
        let encoding = &self.encoding;
        let own = |clause: &Clause| clause.iter().map(|&lit| encoding.latch(lit)).collect::<Clause>();
        let (mut unused, mut chosen): (Vec<Clause>, _) = (invariant.iter().map(own).collect(), Vec::new());
        let (mut solver, mut questions) = (encoding.solver(), vec![vec![encoding.netlist.literal(target)]]);
        while let Some(question) = questions.pop() {
            while solver.solve(&question, &self.budget)? {
                // A clause is the more to the point, the fewer of its latches the solution left open.
                let open = |clause: &Clause| clause.iter().filter(|&&lit| !solver.is_true(!lit)).count();
                let excluding =
                    (0..unused.len()).filter(|&at| !unused[at].iter().any(|&lit| solver.value(lit)));
                let Some(best) = excluding.min_by_key(|&at| (open(&unused[at]), unused[at].len())) else {
                    return Ok(invariant.to_vec());
                };
                let clause = unused.swap_remove(best);
                solver.add_clause(clause.iter().copied());
                questions.push(clause.iter().map(|&lit| !encoding.next(lit)).collect());
                chosen.push(clause.into_iter().map(|lit| encoding.numbered(lit)).collect());
            }
        }
        Ok(chosen)
    }
}
