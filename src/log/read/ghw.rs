//! Reads GHDL's waveforms, through the crate `wellen`. Unlike VCD, they keep VHDL's records and enumerations.

use std::io::Cursor;

use itertools::Itertools;
use wellen::{Hierarchy, SignalRef, SignalValue, Var, VarType};

use super::decimal::Decimal;
use super::signals::{Declared, Kind};
use super::taps::Change;
use super::waves::Sampler;
use super::{Recording, Selection, fst, unreadable};
use crate::support::error::Result;

pub fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(b"GHDLwave\n")
}

pub fn read(origin: &str, bytes: Vec<u8>, selection: &Selection<'_>) -> Result<Recording> {
    let mut waves =
        wellen::simple::read_from_reader(Cursor::new(bytes)).map_err(|error| unreadable(origin, error))?;
    let hierarchy = waves.hierarchy();
    let signals = hierarchy.iter_vars().map(|variable| declared(variable, hierarchy)).collect_vec();
    let scale =
        hierarchy.timescale().and_then(|it| Some(fst::scale(it.unit.to_exponent()?).times(it.factor)));
    let mut sampler = Sampler::new(origin, &signals, selection)?;
    let wanted = signals.iter().map(|signal| signal.id).filter(|&id| sampler.wants(id)).unique();
    let wanted = wanted.filter_map(SignalRef::from_index).collect_vec();
    waves.load_signals(&wanted);
    let of_signal = |&id: &SignalRef| {
        let changes = waves.get_signal(id).into_iter().flat_map(|signal| signal.iter_changes());
        changes.map(move |(moment, value)| (moment as usize, id.index(), value))
    };
    let mut changes = wanted.iter().map(of_signal).kmerge_by(|one, other| one.0 < other.0).peekable();
    for (moment, &time) in waves.time_table().iter().enumerate() {
        sampler.advance(Decimal::from(time))?;
        while let Some((_, id, value)) = changes.next_if(|&(own, ..)| own <= moment) {
            let text = value.to_string();
            let is_text = matches!(value, SignalValue::String(_) | SignalValue::Real(_));
            sampler.change(
                id,
                if is_text { Change::Text(&text) } else { Change::Bits(text.as_bytes()) },
                false,
            );
        }
    }
    sampler.finish(scale)
}

fn declared(variable: &Var, hierarchy: &Hierarchy) -> Declared {
    let kind = match variable.var_type() {
        _ if !variable.is_bit_vector() => Kind::Text,
        VarType::Integer => Kind::Signed,
        _ if variable
            .vhdl_type_name(hierarchy)
            .is_some_and(|it| ["signed", "unresolved_signed"].contains(&it)) =>
        {
            Kind::Signed
        }
        _ => Kind::Unsigned,
    };
    let path = variable.full_name(hierarchy).replace(".[", "[");
    let width = variable.length().unwrap_or(1) as usize;
    let mut signal = Declared::new(&[], &path, variable.signal_ref().index(), width, kind);
    if let Some(index) = variable.index() {
        signal.range = (index.msb(), index.lsb());
    }
    let members = variable.enum_type(hierarchy).map(|(_, members)| members.into_iter());
    signal.members = members.map(|all| all.map(|(bits, name)| (name.to_owned(), bits.to_owned())).collect());
    signal
}
