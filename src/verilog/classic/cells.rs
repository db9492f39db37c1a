//! Gates for the combinational cells of Yosys.

use itertools::Itertools;

use super::netlist::Cell;
use crate::support::error::Limit;
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::expression::Word;
use crate::verilog::gates::Gates;

impl Gates<'_> {
    /// The bits of the output `Y`, given those of `A`, `B` and `S`. Nothing if the cell is of no
    /// combinational kind.
    pub(super) fn output(
        &mut self,
        cell: &Cell,
        [a, b, select]: [Vec<Lit>; 3],
    ) -> Result<Option<Vec<Lit>>, Limit> {
        let width = cell.port("Y").len();
        let [a_signed, b_signed] = ["A_SIGNED", "B_SIGNED"].map(|name| cell.parameters.flag(name));
        // Two operands are signed only together. A shift and a power have the sign of the first.
        let first = Word::of(&a, a_signed);
        let [x, y] = [&a, &b].map(|bits| Word::of(bits, a_signed && b_signed));
        let budget = self.budget;
        let aig = &mut self.aig;
        budget.spend(width)?;
        let mut bitwise = |gate: fn(&mut Aig, Lit, Lit) -> Lit| {
            (0..width).map(|index| gate(aig, x.bit(index), y.bit(index))).collect()
        };
        Ok(Some(match cell.kind.as_str() {
            "$and" => bitwise(Aig::and),
            "$or" => bitwise(Aig::or),
            "$xor" => bitwise(Aig::xor),
            "$xnor" => bitwise(Aig::iff),
            "$pos" | "$buf" => first.bits(width),
            "$not" => first.bits(width).into_iter().map(|bit| !bit).collect(),
            "$neg" => first.negated_if(Lit::TRUE, aig).bits(width),
            "$add" => x.plus(&y, aig).bits(width),
            "$sub" => x.minus(&y, aig).bits(width),
            "$mul" => x.times(&y, aig, budget)?.bits(width),
            kind @ ("$div" | "$mod") => self.divide(&x, &y, kind == "$mod", width)?,
            "$pow" => self.power(&first, &b, b_signed, width)?,
            "$shl" | "$sshl" => first.shifted(&b, true, width, aig),
            "$sshr" => first.shifted(&b, false, width, aig),
            "$shr" => Word::unsigned(first.bits(width.max(a.len()))).shifted(&b, false, width, aig),
            "$shift" => self.shift(&first.bits(width.max(a.len())), &b, b_signed, width),
            "$shiftx" => {
                let inside = self.shift(&vec![Lit::TRUE; a.len()], &b, b_signed, width);
                let shifted = self.shift(&a, &b, b_signed, width);
                inside.into_iter().zip(shifted).map(|(inside, bit)| self.unless(!inside, bit)).collect()
            }
            "$mux" if select.len() == 1 => {
                a.iter().zip(&b).map(|(&no, &yes)| aig.ite(select[0], yes, no)).collect()
            }
            "$pmux" => self.parallel_choice(&a, &b, &select),
            kind => match truth(kind, [&a, &b], [&x, &y], aig) {
                Some(truth) => Word::unsigned([truth]).bits(width),
                None => return Ok(None),
            },
        }))
    }

    /// To the right, or to the left by a negative amount. Zeros come in.
    fn shift(&mut self, bits: &[Lit], amount: &[Lit], is_signed: bool, width: usize) -> Vec<Lit> {
        let (aig, word, signed) = (&mut self.aig, Word::of(bits, false), Word::of(amount, is_signed));
        let distance = signed.negated_if(Lit::TRUE, aig).bits(amount.len());
        let (left, right) =
            (word.shifted(&distance, true, width, aig), word.shifted(amount, false, width, aig));
        left.into_iter().zip(right).map(|(left, right)| aig.ite(signed.is_negative(), left, right)).collect()
    }

    /// The case that is selected, the default if none is, and any value if several are.
    fn parallel_choice(&mut self, default: &[Lit], cases: &[Lit], select: &[Lit]) -> Vec<Lit> {
        let (mut some, mut several) = (Lit::FALSE, Lit::FALSE);
        for &selected in select {
            let again = self.aig.and(some, selected);
            (some, several) = (self.aig.or(some, selected), self.aig.or(several, again));
        }
        let bit = |(index, &otherwise): (usize, &Lit)| {
            let options = select.iter().zip(cases.iter().skip(index).step_by(default.len()));
            let options = options
                .chain([(&!some, &otherwise)])
                .map(|(&when, &bit)| self.aig.and(when, bit))
                .collect_vec();
            let chosen = self.aig.any(options);
            self.unless(several, chosen)
        };
        default.iter().enumerate().map(bit).collect()
    }
}

/// The result of a cell that gives one bit.
fn truth(kind: &str, [a, b]: [&[Lit]; 2], [x, y]: [&Word; 2], aig: &mut Aig) -> Option<Lit> {
    let [any_a, any_b] = [a, b].map(|bits| aig.any(bits.iter().copied()));
    let mut parity = || a.iter().fold(Lit::FALSE, |parity, &bit| aig.xor(parity, bit));
    Some(match kind {
        "$reduce_xor" => parity(),
        "$reduce_xnor" => !parity(),
        "$reduce_and" => aig.all(a.iter().copied()),
        "$reduce_or" | "$reduce_bool" => any_a,
        "$logic_not" => !any_a,
        "$logic_and" => aig.and(any_a, any_b),
        "$logic_or" => aig.or(any_a, any_b),
        "$eq" | "$eqx" => x.equals(y, aig),
        "$ne" | "$nex" => !x.equals(y, aig),
        "$lt" => x.minus(y, aig).is_negative(),
        "$ge" => !x.minus(y, aig).is_negative(),
        "$gt" => y.minus(x, aig).is_negative(),
        "$le" => !y.minus(x, aig).is_negative(),
        _ => return None,
    })
}
