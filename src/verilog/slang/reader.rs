//! The state of the walk over slang's tree, and what all its parts share: variables and branches.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::store::{Slot, Store};
use super::tree::{Node, Result, Symbols, unsupported};
use super::types::{Type, Types};
use crate::support::budget::Budget;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::deeper;
use crate::verilog::sources::Sources;
use crate::verilog::wiring::{Driver, Register, Wiring};

pub struct Reader<'t, 'a> {
    pub symbols: &'t Symbols<'t>,
    pub types: Types<'t>,
    pub sources: &'t mut Sources,
    pub wiring: Wiring<'a>,
    /// By the address of the symbol.
    pub variables: FxHashMap<u64, Rc<Variable>>,
    pub nets: Nets,
    pub process: Process<'t>,
}

pub struct Variable {
    pub of_type: Rc<Type>,
    pub nets: Vec<Lit>,
    /// For a memory that is not built, and so has no nets, what stands for it.
    pub omitted: Option<Lit>,
    /// It is automatic, or belongs to a function or a task. It has no name, and keeps no value.
    pub is_temporary: bool,
}

/// What has been learnt about the nets, for when all blocks have been read.
#[derive(Default)]
pub struct Nets {
    pub drives: IndexMap<Lit, SmallVec<[Drive; 1]>, FxBuildHasher>,
    /// For a net, the one that says whether it is `z`.
    pub floating: IndexMap<Lit, Lit, FxBuildHasher>,
    /// What a net is pulled to while it floats.
    pub pulls: FxHashMap<Lit, Lit>,
    /// Something that could not be read may write these.
    pub spoiled: FxHashMap<Lit, Driver>,
    /// Something outside the design may drive these.
    pub open: FxHashSet<Lit>,
    /// These keep their first value, if nothing drives them.
    pub kept: FxHashSet<Lit>,
    /// The constant that a net is given where it is declared.
    pub declared: FxHashMap<Lit, bool>,
    /// The nets of input ports, at any level.
    pub of_inputs: FxHashSet<Lit>,
    pub of_memories: FxHashSet<Lit>,
    pub of_temporaries: FxHashSet<Lit>,
    /// The nets that a clocked block writes with `=`, and those that one reads without writing them.
    pub written_at_once: FxHashSet<Lit>,
    pub sampled: FxHashSet<Lit>,
}

pub enum Drive {
    Continuous { value: Lit, floats: Lit },
    Combinational(Driver),
    Clocked(Box<Register>),
}

/// Where in the hierarchy something stands.
#[derive(Clone, Default)]
pub struct Scope<'t> {
    /// Empty, or with a dot at its end.
    pub prefix: String,
    /// The same for a simulator, if tools agree on it.
    pub path: Option<String>,
    /// The clocking block that is the default, or else any.
    pub clocking: Option<Node<'t>>,
    /// The condition of `default disable iff`.
    pub disable: Option<Node<'t>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Timing {
    #[default]
    Combinational,
    Clocked,
    Initial,
}

/// The block or the continuous assignment that is being run.
#[derive(Default)]
pub struct Process<'t> {
    pub scope: Rc<Scope<'t>>,
    pub timing: Timing,
    /// Such as "the block at fifo.sv:12", for messages.
    pub title: String,
    /// Its file and its line, if they are known.
    pub place: Option<(String, String)>,
    /// It is never hardware, since it stands under `translate_off` or `` `ifdef FORMAL ``.
    pub is_for_verification: bool,
    pub store: Store,
    /// When the statement at hand is *not* reached.
    pub is_skipped: Lit,
    /// What a jump can leave, the innermost last, each with the key under which the store notes the jump.
    pub exits: Vec<(Exit, Lit)>,
    /// The functions and tasks that are running.
    pub calls: Vec<Node<'t>>,
    /// The addresses of the variables that the enclosing `for` loops count with.
    pub counters: Vec<u64>,
    /// What is read now is the value before the block began, as in `$past`.
    pub is_sampling: bool,
    /// It is part of a concurrent assertion or cover. In an assumption, `$stable(x)` must not rule out every run.
    pub is_checked: bool,
    /// What the tree leaves implicit: the old value in `a += b`, or the value that a port passes out.
    pub implicit: Vec<Lit>,
    /// The nets whose value was read before it was written, and whether that was ever outside a function.
    pub reads: FxHashMap<Lit, bool>,
    /// The indices of the registers of `$past` that wait to learn their clock.
    pub pasts: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    /// A named block, a function or a task, by its address.
    Named(u64),
    Loop,
    Iteration,
}

impl<'t, 'a> Reader<'t, 'a> {
    pub fn new(symbols: &'t Symbols<'t>, sources: &'t mut Sources, budget: &'a Budget) -> Self {
        Reader {
            symbols,
            types: Types::new(symbols),
            sources,
            wiring: Wiring::new(budget),
            variables: FxHashMap::default(),
            nets: Nets::default(),
            process: Process::default(),
        }
    }

    pub fn aig(&mut self) -> &mut Aig {
        &mut self.wiring.gates.aig
    }

    pub fn fresh(&mut self, width: usize) -> Result<Vec<Lit>> {
        const MOST_BITS: usize = 1 << 28;
        if width > MOST_BITS {
            return unsupported(format!("a value of {width} bits"));
        }
        self.wiring.gates.budget.spend(width)?;
        Ok((0..width).map(|_| self.aig().variable()).collect())
    }

    /// One that the hierarchy has not declared is a temporary.
    pub fn variable(&mut self, symbol: Node<'t>) -> Result<Rc<Variable>> {
        if let Some(variable) = self.variables.get(&symbol.address()) {
            return Ok(variable.clone());
        }
        if !["Variable", "Net", "FormalArgument", "Iterator"].contains(&symbol.kind()) {
            return unsupported(format!("`{}`, which is no plain variable", symbol.name()));
        }
        let of_type = self.types.of(symbol)?;
        let nets = self.fresh(of_type.width)?;
        self.nets.of_temporaries.extend(&nets);
        let variable = Rc::new(Variable { of_type, nets, omitted: None, is_temporary: true });
        self.variables.insert(symbol.address(), variable.clone());
        Ok(variable)
    }

    /// The value that a net of a variable has at this point of the block.
    pub fn read_net(&mut self, net: Lit, is_temporary: bool, is_counter: bool) -> Lit {
        let is_sampled = self.process.is_sampling && !is_temporary && !is_counter;
        let Slot { is_written, value } =
            if is_sampled { Slot::default() } else { self.process.store.get(net) };
        if is_written == Lit::TRUE {
            return value;
        }
        // Reading the net would make a loop of a block that has in fact written it on every path.
        if is_written != Lit::FALSE && self.process.timing == Timing::Combinational {
            let is_skipped = self.process.is_skipped;
            let is_stale = self.aig().and(!is_skipped, !is_written);
            if !self.wiring.gates.is_possible(is_stale) {
                return value;
            }
        }
        let old = if is_temporary {
            self.wiring.gates.unknown()
        } else {
            *self.process.reads.entry(net).or_default() |= self.process.calls.is_empty();
            net
        };
        self.aig().ite(is_written, value, old)
    }

    /// Runs `side` for both values of `condition`, or for the one that it has, and merges what they write.
    /// The results are for true and for false.
    pub fn branch<R>(
        &mut self,
        condition: Lit,
        mut side: impl FnMut(&mut Self, bool) -> Result<R>,
    ) -> Result<[Option<R>; 2]> {
        match condition {
            Lit::TRUE => return Ok([Some(deeper(|| side(self, true))?), None]),
            Lit::FALSE => return Ok([None, Some(deeper(|| side(self, false))?)]),
            _ => {}
        }
        let is_skipped = self.process.is_skipped;
        let moment = self.process.store.now();
        let mut run = |is_taken: bool| {
            self.process.is_skipped = self.aig().or(is_skipped, condition.negate_if(is_taken));
            let result = deeper(|| side(self, is_taken));
            self.process.is_skipped = is_skipped;
            let written = self.process.store.rewind(moment);
            result.map(|result| (result, written))
        };
        let (yes, written_if_true) = run(true)?;
        let (no, written_if_false) = run(false)?;
        self.process.store.merge(condition, &written_if_true, &written_if_false, &mut self.wiring.gates.aig);
        Ok([Some(yes), Some(no)])
    }

    /// Runs `work` where `condition` holds.
    pub fn when<R>(
        &mut self,
        condition: Lit,
        mut work: impl FnMut(&mut Self) -> Result<R>,
    ) -> Result<Option<R>> {
        let [result, _] =
            self.branch(condition, |this, is_taken| is_taken.then(|| work(this)).transpose())?;
        Ok(result.flatten())
    }

    /// `work`, with [`Process::implicit`] set to `bits`.
    pub fn with_implicit<R>(&mut self, bits: Vec<Lit>, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.process.implicit, bits);
        let result = work(self);
        self.process.implicit = outer;
        result
    }
}
