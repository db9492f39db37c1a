//! Reads GTKWave's compressed waveforms, through the crate `fst-reader`.

use std::io::{BufRead, Seek};

use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarType, ReadSignalsError,
};
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::decimal::Decimal;
use super::signals::{Declared, Kind, Members};
use super::taps::Change;
use super::waves::Sampler;
use super::{Recording, Selection, unreadable};
use crate::support::error::Result;
use crate::trusted::expression::Number;
use crate::trusted::formula::Period;

/// A file starts with the type and the length of its header, or else is gzipped within a block.
pub fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0, 0, 0, 0, 0, 0, 0, 1, 0x49]) || bytes.starts_with(&[254, 0, 0])
}

/// The unit of ten to this power of a second.
pub fn scale(exponent: i8) -> Period {
    Period { amount: Number::from(BigInt::from(10)).pow(exponent.into()), has_unit: true }
}

pub fn read(origin: &str, input: impl BufRead + Seek, selection: &Selection<'_>) -> Result<Recording> {
    let has_clock = selection.clock.or(selection.stated_clock).is_some();
    let reader = if has_clock { FstReader::open(input) } else { FstReader::open_and_read_time_table(input) };
    let mut reader = reader.map_err(|error| unreadable(origin, error))?;
    let header = reader.get_header();
    let signals = declarations(&mut reader).map_err(|error| unreadable(origin, error))?;
    if signals.iter().any(|signal| signal.id >= signals.len()) {
        return Err(unreadable(origin, "the file is damaged"));
    }
    let strings: FxHashSet<usize> =
        signals.iter().filter(|it| it.kind == Kind::Text).map(|it| it.id).collect();
    let mut sampler = Sampler::new(origin, &signals, selection)?;
    // Without a clock, the times at which only other signals change are rows too.
    let all_times = reader.get_time_table().unwrap_or_default().to_vec();
    let mut all_times = all_times.into_iter().peekable();
    let wanted = (0..signals.len()).filter(|&id| sampler.wants(id)).map(FstSignalHandle::from_index);
    let filter = FstFilter::filter_signals(wanted.collect());
    let change = |time, handle: FstSignalHandle, value: FstSignalValue<'_>| {
        (selection.progress)(time as f64 / header.end_time.max(1) as f64);
        while let Some(earlier) = all_times.next_if(|&earlier| earlier <= time) {
            sampler.advance(Decimal::from(earlier))?;
        }
        sampler.advance(Decimal::from(time))?;
        let id = handle.get_index();
        let text = match value {
            FstSignalValue::Real(number) => number.to_string(),
            FstSignalValue::String(text) if strings.contains(&id) => {
                String::from_utf8_lossy(text).into_owned()
            }
            FstSignalValue::String(bits) => {
                sampler.change(id, Change::Bits(bits), time == header.start_time);
                return Ok(());
            }
        };
        sampler.change(id, Change::Text(&text), false);
        Ok(())
    };
    reader.read_signals(&filter, change).map_err(|error| match error {
        ReadSignalsError::CallbackError(error) => error,
        ReadSignalsError::ReadError(error) => unreadable(origin, error),
    })?;
    all_times.try_for_each(|time| sampler.advance(Decimal::from(time)))?;
    sampler.finish(Some(scale(header.timescale_exponent)))
}

fn declarations(
    reader: &mut FstReader<impl BufRead + Seek>,
) -> Result<Vec<Declared>, fst_reader::ReaderError> {
    let mut scopes = Vec::new();
    let mut signals = Vec::new();
    let mut enumerations = FxHashMap::<u64, Members>::default();
    let mut members = None;
    reader.read_hierarchy(|entry| match entry {
        FstHierarchyEntry::Scope { name, .. } => scopes.push(name),
        FstHierarchyEntry::UpScope => _ = scopes.pop(),
        FstHierarchyEntry::EnumTable { handle, mapping, .. } => {
            enumerations.insert(handle, mapping.into_iter().map(|(bits, name)| (name, bits)).collect());
        }
        FstHierarchyEntry::EnumTableRef { handle } => members = enumerations.get(&handle).cloned(),
        FstHierarchyEntry::Var { tpe, name, length, handle, .. } => {
            use FstVarType::{Byte, Event, GenericString, Int, Integer, LongInt, ShortInt};
            let kind = match tpe {
                Integer | Int | ShortInt | LongInt | Byte => Kind::Signed,
                Event => Kind::Event,
                GenericString => Kind::Text,
                _ => Kind::Unsigned,
            };
            let signal = Declared::new(&scopes, &name, handle.get_index(), length as usize, kind);
            signals.push(Declared { members: members.take(), ..signal });
        }
        _ => {}
    })?;
    Ok(signals)
}
