//! Gates for what Verilog leaves undefined.
//!
//! There are only two values here. Each `x` is a variable of its own, an *unknown*, which takes any value
//! at each step. Where a result may be `x`, it is an ordinary result with an unknown bit added, so that
//! nothing of that is left in the gates if the unknown turns out never to show.

use std::sync::Arc;

use itertools::chain;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::sat::circuit::{Netlist, Solver};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::expression::Word;

/// What may be spent on one question to the SAT solver.
pub const EFFORT: i64 = 20_000;

pub struct Gates<'a> {
    pub aig: Aig,
    pub unknowns: FxHashSet<Lit>,
    pub budget: &'a Budget,
    /// The answers of [`Gates::is_possible`].
    possible: FxHashMap<Lit, bool>,
}

impl<'a> Gates<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Gates { aig: Aig::default(), unknowns: FxHashSet::default(), budget, possible: FxHashMap::default() }
    }

    pub fn unknown(&mut self) -> Lit {
        let unknown = self.aig.variable();
        self.unknowns.insert(unknown);
        unknown
    }

    /// `value`, or any value where `is_undefined`.
    pub fn unless(&mut self, is_undefined: Lit, value: Lit) -> Lit {
        match is_undefined {
            Lit::FALSE => value,
            Lit::TRUE => self.unknown(),
            _ => {
                let unknown = self.unknown();
                let flips = self.aig.and(is_undefined, unknown);
                self.aig.xor(flips, value)
            }
        }
    }

    /// The quotient or the remainder. Both are undefined if the divisor is zero.
    pub fn divide(
        &mut self,
        dividend: &Word,
        divisor: &Word,
        wants_remainder: bool,
        width: usize,
    ) -> Result<Vec<Lit>, Limit> {
        let (quotient, remainder) = dividend.divided(divisor, &mut self.aig, self.budget)?;
        let by_zero = divisor.is_zero(&mut self.aig);
        let result = if wants_remainder { remainder } else { quotient };
        Ok(result.bits(width).into_iter().map(|bit| self.unless(by_zero, bit)).collect())
    }

    /// By repeated squaring. With a negative exponent, only 1 and -1 give more than 0, and 0 gives `x`.
    pub fn power(
        &mut self,
        base: &Word,
        exponent: &[Lit],
        is_signed: bool,
        width: usize,
    ) -> Result<Vec<Lit>, Limit> {
        let aig = &mut self.aig;
        let one = Word::unsigned([Lit::TRUE]);
        let mut power = one.clone();
        let mut square = base.clone();
        let length = exponent.iter().rposition(|&bit| bit != Lit::FALSE).map_or(0, |last| last + 1);
        for &bit in &exponent[..length] {
            let product = Word::unsigned(power.times(&square, aig, self.budget)?.bits(width));
            power = Word::select(&[bit], &[power, product], aig);
            square = Word::unsigned(square.times(&square, aig, self.budget)?.bits(width));
        }
        let is_negative = Word::of(exponent, is_signed).is_negative();
        let is_unit = [base.equals(&one, aig), base.equals(&Word::of(&[Lit::TRUE], true), aig)];
        let is_kept = aig.any(chain(is_unit, [!is_negative]));
        let is_zero = base.is_zero(aig);
        let is_undefined = aig.and(is_negative, is_zero);
        let bit = |bit| {
            let kept = self.aig.and(is_kept, bit);
            self.unless(is_undefined, kept)
        };
        Ok(power.bits(width).into_iter().map(bit).collect())
    }

    /// Whether some values of the variables make `lit` true. If that is hard to tell, the answer is yes.
    pub fn is_possible(&mut self, lit: Lit) -> bool {
        if self.aig.gate(lit.node()).is_none() {
            return lit != Lit::FALSE;
        }
        *self.possible.entry(lit).or_insert_with(|| {
            let netlist = Arc::new(Netlist::new(&self.aig, [], &[lit]));
            let asked = [netlist.literal(lit)];
            Solver::new(netlist).solve(&asked, &self.budget.with_fuel(EFFORT)) != Ok(false)
        })
    }

    /// What the `roots` become where each of the `assumed` literals is true.
    pub fn assuming(&mut self, assumed: &[Lit], roots: &[Lit]) -> Vec<Lit> {
        let mut images: FxHashMap<usize, Lit> =
            assumed.iter().map(|lit| (lit.node(), Lit::constant(!lit.is_negated()))).collect();
        let image = |lit: Lit, images: &FxHashMap<usize, Lit>| {
            images.get(&lit.node()).map_or(lit, |image| image.negate_if(lit.is_negated()))
        };
        for node in self.aig.cone(roots.iter().copied()) {
            if let Some((a, b)) = self.aig.gate(node).filter(|_| !images.contains_key(&node)) {
                let gate = self.aig.and(image(a, &images), image(b, &images));
                images.insert(node, gate);
            }
        }
        roots.iter().map(|&root| image(root, &images)).collect()
    }

    /// That `lit` is true in three-valued logic, in which the unknowns from the node `first` on are `x`.
    pub fn is_surely(&mut self, lit: Lit, first: usize) -> Lit {
        // For each literal from that node on, when it is surely true.
        let mut sure: FxHashMap<Lit, Lit> = FxHashMap::default();
        for node in first..self.aig.size() {
            let own = Lit::of(node);
            let of = |lit: Lit| sure.get(&lit).copied().unwrap_or(lit);
            let [is_true, is_false] = match self.aig.gate(node) {
                Some((a, b)) => [self.aig.and(of(a), of(b)), self.aig.or(of(!a), of(!b))],
                None if self.unknowns.contains(&own) => [Lit::FALSE; 2],
                None => continue,
            };
            sure.extend([(own, is_true), (!own, is_false)]);
        }
        sure.get(&lit).copied().unwrap_or(lit)
    }

    /// The variables that the `roots` depend on.
    pub fn support(&self, roots: impl IntoIterator<Item = Lit>) -> FxHashSet<Lit> {
        let cone = self.aig.cone(roots).into_iter();
        cone.filter(|&node| node != 0 && self.aig.gate(node).is_none()).map(Lit::of).collect()
    }
}
