//! A memory as one register for each bit, with reads that take no time.
//!
//! A read outside the memory gives any value, and a write there does nothing. So does Verilog. Two
//! writes to one bit have an order only if they come from one block.

use itertools::{Itertools, izip};
use smallvec::SmallVec;

use super::netlist::Cell;
use crate::support::error::{Error, Result};
use crate::trusted::base::aig::Lit;
use crate::trusted::expression::Word;
use crate::verilog::wiring::{Register, SMALL_MEMORY, Signal, Wiring, Write};

/// The ports of a memory's cell that [`build`] needs.
pub const PORTS: [&str; 5] = ["WR_CLK", "WR_ADDR", "WR_EN", "WR_DATA", "RD_ADDR"];

/// Adds the registers and their names, and returns the bits of `RD_DATA`. If there is a list of the
/// `memories` to build, a large one that is not in it is omitted.
pub fn build(
    cell: &Cell,
    ports: [Vec<Lit>; 5],
    memories: Option<&[String]>,
    wiring: &mut Wiring<'_>,
) -> Result<Vec<Lit>> {
    let name = cell.parameters.text("MEMID").trim_start_matches('\\');
    let size = |name| cell.parameters.number(name).max(0) as usize;
    let width = size("WIDTH").max(1);
    let address_bits = size("ABITS");
    let writers = size("WR_PORTS");
    let is_clocked =
        cell.parameters.bits("WR_CLK_ENABLE").into_iter().take(writers).all(|it| it == Some(true));
    if !is_clocked || cell.parameters.flag("RD_CLK_ENABLE") {
        return Err(Error::input(format!("the memory `{name}` is written without a clock")));
    }
    if size("SIZE") * width > SMALL_MEMORY && memories.is_some_and(|built| built.iter().all(|it| it != name))
    {
        let omitted = wiring.omit(name);
        return Ok(cell.port("RD_DATA").iter().map(|_| wiring.read_omitted(omitted)).collect());
    }
    let [clocks, write_addresses, enables, data, read_addresses] = ports;
    let clocks = izip!(clocks, cell.parameters.bits("WR_CLK_POLARITY"));
    let clocks = clocks.map(|(clock, rises)| clock.negate_if(rises != Some(true))).collect_vec();
    let initial = cell.parameters.bits("INIT");
    let priorities = cell.parameters.bits("WR_PRIORITY_MASK");
    let offset = cell.parameters.number("OFFSET");
    let points_at = |wiring: &mut Wiring<'_>, addresses: &[Lit], port: usize, address: i64| {
        let bits = addresses.get(port * address_bits..(port + 1) * address_bits).unwrap_or_default();
        Word::of(bits, offset < 0).equals(&Word::constant(&address.into()), &mut wiring.gates.aig)
    };

    let mut words = Vec::new();
    for (index, address) in (offset..).take(size("SIZE")).enumerate() {
        wiring.gates.budget.spend(width)?;
        let selects =
            (0..writers).map(|port| points_at(wiring, &write_addresses, port, address)).collect_vec();
        let nets = (0..width).map(|_| wiring.gates.aig.variable()).collect_vec();
        for (bit, &net) in nets.iter().enumerate() {
            let aig = &mut wiring.gates.aig;
            let mut writes = SmallVec::<[Write; 1]>::new();
            for (port, &is_selected, &clock) in izip!(0.., &selects, &clocks) {
                let is_enabled = aig.and(is_selected, enables[port * width + bit]);
                for (rival, earlier) in writes.iter_mut().enumerate() {
                    if priorities.get(port * writers + rival) == Some(&Some(true)) {
                        earlier.is_enabled = aig.and(earlier.is_enabled, !is_enabled);
                    }
                }
                writes.push(Write { clock: Some(clock), is_enabled, data: data[port * width + bit] });
            }
            wiring.registers.push(Register { net, writes, overrides: Vec::new(), is_auxiliary: false });
            let start = initial.get(index * width + bit).copied().flatten();
            wiring.initial.extend(start.map(|start| (net, Lit::constant(start))));
        }
        let name = format!("{name}[{address}]");
        let range = Some((width as i64 - 1, 0));
        wiring.signals.push(Signal {
            path: Some(name.clone()),
            name,
            bits: nets.clone(),
            range,
            ..Signal::default()
        });
        words.push((address, nets));
    }

    let mut read = Vec::new();
    for port in 0..cell.port("RD_DATA").len() / width {
        let selects =
            words.iter().map(|&(address, _)| points_at(wiring, &read_addresses, port, address)).collect_vec();
        let gates = &mut wiring.gates;
        let is_inside = gates.aig.any(selects.iter().copied());
        for bit in 0..width {
            gates.budget.spend(words.len())?;
            let options =
                selects.iter().zip(&words).map(|(&select, (_, nets))| gates.aig.and(select, nets[bit]));
            let options = options.collect_vec();
            let value = gates.aig.any(options);
            read.push(gates.unless(!is_inside, value));
        }
    }
    Ok(read)
}
