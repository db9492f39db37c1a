//! A memory as one register for each word, with reads that take no time.
//!
//! A read outside the memory gives any value, and a write there does nothing. So does Verilog. Two
//! writes to one bit at one edge give any value, unless they come from one block and so have an order.

use itertools::{Itertools, izip};

use super::cells::Gates;
use super::netlist::{Bit, Cell};
use crate::support::error::{Error, Result};
use crate::trusted::base::aig::Lit;
use crate::trusted::expression::Word;
use crate::trusted::model::circuit::Latch;

pub struct Memory {
    /// The address and the latches of each word.
    pub words: Vec<(i64, Vec<Latch>)>,
    /// Each net that a read drives, and its value.
    pub reads: Vec<(Bit, Lit)>,
}

/// `name` is for messages.
pub fn build(cell: &Cell, name: &str, gates: &mut Gates<'_>) -> Result<Memory> {
    let size = |name| cell.parameters.number(name).max(0) as usize;
    let (width, address_bits, ports) = (size("WIDTH").max(1), size("ABITS"), size("WR_PORTS"));
    let is_clocked = cell.parameters.bits("WR_CLK_ENABLE").into_iter().take(ports).all(|it| it == Some(true));
    if !is_clocked || cell.parameters.flag("RD_CLK_ENABLE") {
        return Err(Error::input(format!("the memory `{name}` is written without a clock")));
    }
    let [write_addresses, enables, data, read_addresses] =
        ["WR_ADDR", "WR_EN", "WR_DATA", "RD_ADDR"].map(|port| gates.bits(cell.port(port)));
    let (initial, priorities) = (cell.parameters.bits("INIT"), cell.parameters.bits("WR_PRIORITY_MASK"));
    let offset = cell.parameters.number("OFFSET");
    let points_at = |gates: &mut Gates<'_>, addresses: &[Lit], port: usize, address: i64| {
        let bits = addresses.get(port * address_bits..(port + 1) * address_bits).unwrap_or_default();
        Word::of(bits, offset < 0).equals(&Word::constant(&address.into()), &mut gates.aig)
    };

    let mut words = Vec::new();
    for (index, address) in (offset..).take(size("SIZE")).enumerate() {
        gates.budget.spend(width)?;
        let latch = |bit: usize| {
            let value = gates.aig.variable();
            Latch { value, next: value, reset: initial.get(index * width + bit).copied().flatten() }
        };
        let (mut word, mut written) = ((0..width).map(latch).collect_vec(), Vec::<Vec<Lit>>::new());
        for (port, enables, data) in izip!(0.., enables.chunks(width), data.chunks(width)) {
            let is_addressed = points_at(gates, &write_addresses, port, address);
            let writes = enables.iter().map(|&enable| gates.aig.and(is_addressed, enable)).collect_vec();
            let rivals =
                (0..port).filter(|earlier| priorities.get(port * ports + earlier) != Some(&Some(true)));
            for (bit, latch, &writes, &data) in izip!(0.., &mut word, &writes, data) {
                let clashes = gates.aig.any(rivals.clone().map(|rival| written[rival][bit]));
                let data = gates.unless(clashes, data);
                latch.next = gates.aig.ite(writes, data, latch.next);
            }
            written.push(writes);
        }
        words.push((address, word));
    }

    let mut reads = Vec::new();
    for (port, outputs) in cell.port("RD_DATA").chunks(width).enumerate() {
        let selects =
            words.iter().map(|&(address, _)| points_at(gates, &read_addresses, port, address)).collect_vec();
        let is_inside = gates.aig.any(selects.iter().copied());
        for (bit, &output) in outputs.iter().enumerate() {
            gates.budget.spend(words.len())?;
            let options =
                selects.iter().zip(&words).map(|(&select, (_, word))| gates.aig.and(select, word[bit].value));
            let options = options.collect_vec();
            let value = gates.aig.any(options);
            reads.push((output, gates.unless(!is_inside, value)));
        }
    }
    Ok(Memory { words, reads })
}
