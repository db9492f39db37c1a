//! The obligations of an invariant in DIMACS, so that any SAT solver can give a second opinion on them.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use itertools::{Itertools, chain};

use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::Clause;
use crate::trusted::verify::obligations::Obligation;

/// A Boolean formula that is unsatisfiable just if one obligation of a certificate is met.
pub struct Dimacs {
    pub(super) name: String,
    pub(super) obligation: Obligation,
}

impl Dimacs {
    /// A name for its file, such as `fact0-initiation.cnf`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Writes it to a file, whole or not at all.
    pub fn save(self, path: impl AsRef<Path>) -> io::Result<()> {
        crate::support::output::write_whole(path.as_ref(), |file| write(self.obligation, file))
    }
}

/// Node `n` is variable `n + 1`. After the nodes, each goal has a variable that says that it is false.
pub(super) fn write(mut obligation: Obligation, output: impl Write) -> io::Result<()> {
    obligation.prune(&[]);
    let failures = (obligation.gates.len()..).map(Lit::of).take(obligation.goals.len()).collect_vec();
    let denials = failures
        .iter()
        .zip(&obligation.goals)
        .flat_map(|(&fails, goal)| goal.iter().map(move |&lit| vec![!fails, !lit]));
    let premises = obligation.premises().map(|clause| clause.to_vec());
    let clauses: Vec<Clause> = chain!([vec![Lit::TRUE]], premises, denials, [failures.clone()]).collect();

    let mut output = BufWriter::new(output);
    writeln!(output, "p cnf {} {}", obligation.gates.len() + failures.len(), clauses.len())?;
    for clause in clauses {
        for lit in clause {
            write!(output, "{}{} ", if lit.is_negated() { "-" } else { "" }, lit.node() + 1)?;
        }
        writeln!(output, "0")?;
    }
    output.flush()
}
