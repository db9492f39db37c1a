//! Reads GTKWave's compressed waveforms, through the crate `fst-reader`.

use std::io::{BufRead, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};

use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarType, ReadSignalsError,
};

use super::waves::{Change, Declared, Sampler};
use super::{Recording, Selection, unreadable};
use crate::support::error::Result;

/// A file starts with the type and the length of its header, or else is gzipped within a block.
pub fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0, 0, 0, 0, 0, 0, 0, 1, 0x49]) || bytes.starts_with(&[254, 0, 0])
}

pub fn read(origin: &str, input: impl BufRead + Seek, selection: &Selection<'_>) -> Result<Recording> {
    // The crate asserts what a sound file guarantees.
    catch_unwind(AssertUnwindSafe(|| sample(origin, input, selection)))
        .unwrap_or_else(|_| Err(unreadable(origin, "the file is damaged")))
}

fn sample(origin: &str, input: impl BufRead + Seek, selection: &Selection<'_>) -> Result<Recording> {
    let mut reader = FstReader::open(input).map_err(|error| unreadable(origin, error))?;
    let (header, mut scopes, mut signals, mut strings) =
        (reader.get_header(), Vec::new(), Vec::new(), Vec::new());
    let declare = |entry| match entry {
        FstHierarchyEntry::Scope { name, .. } => scopes.push(name),
        FstHierarchyEntry::UpScope => _ = scopes.pop(),
        FstHierarchyEntry::Var { tpe, name, length, handle, .. } => {
            use FstVarType::{Byte, GenericString, Int, Integer, LongInt, ShortInt};
            let is_signed = matches!(tpe, Integer | Int | ShortInt | LongInt | Byte);
            strings.extend((tpe == GenericString).then(|| handle.get_index()));
            signals.push(Declared::new(&scopes, &name, handle.get_index(), length as usize, is_signed));
        }
        _ => {}
    };
    reader.read_hierarchy(declare).map_err(|error| unreadable(origin, error))?;
    if signals.iter().any(|signal| signal.id >= signals.len()) {
        return Err(unreadable(origin, "the file is damaged"));
    }

    let mut sampler = Sampler::new(origin, &signals, selection)?;
    let wanted = (0..signals.len()).filter(|&id| sampler.wants(id)).map(FstSignalHandle::from_index);
    let filter = FstFilter::filter_signals(wanted.collect());
    let change = |time, handle: FstSignalHandle, value: FstSignalValue<'_>| {
        (selection.progress)(time as f64 / header.end_time.max(1) as f64);
        sampler.advance(time)?;
        let id = handle.get_index();
        match value {
            FstSignalValue::Real(number) => sampler.change(id, Change::Text(&number.to_string())),
            FstSignalValue::String(text) if strings.contains(&id) => {
                sampler.change(id, Change::Text(&String::from_utf8_lossy(text)))
            }
            FstSignalValue::String(bits) => sampler.change(id, Change::Bits(bits)),
        }
        Ok(())
    };
    reader.read_signals(&filter, change).map_err(|error| match error {
        ReadSignalsError::CallbackError(error) => error,
        ReadSignalsError::ReadError(error) => unreadable(origin, error),
    })?;
    sampler.finish(Some(header.timescale_exponent.into()))
}
