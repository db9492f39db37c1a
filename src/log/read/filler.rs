//! Puts the cells of a table into its columns, on a second core while the first goes on cutting the file.

use std::panic::resume_unwind;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};

use super::stamps::{Fault, Stamps};
use crate::log::Column;
use crate::log::cores::WORTHWHILE;
use crate::support::budget::Budget;

/// A batch is also full with so many bytes.
const MOST_BYTES: usize = 1 << 22;
/// A short cell has fewer bytes than this.
const SHORT: usize = 16;
const RECENT_BITS: u32 = 14;
/// The golden ratio, which spreads a word over its upper bits.
const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The cells of some rows. A row has one for each column, and then perhaps its time.
#[derive(Default)]
pub struct Batch {
    pub bytes: Vec<u8>,
    /// Where each begins and ends. It may have space around it.
    pub cells: Vec<[u32; 2]>,
}

/// A short cell that was seen lately: its bytes and its length in two words, its column, and its code there.
type Recent = ([u64; 2], u32, u32);

#[derive(Default)]
pub struct Filled {
    pub columns: Vec<Column>,
    pub stamps: Option<Stamps>,
    /// The batch that is being worked on, or else an empty one.
    batch: Batch,
    /// By their hashes. Most cells are found here, without a comparison of texts.
    recent: Vec<Recent>,
    fault: Option<Fault>,
}

impl Filled {
    fn take_batch(&mut self) {
        let Filled { columns, stamps, batch: Batch { bytes, cells }, recent, fault } = self;
        if cells.is_empty() {
            return;
        }
        let width = columns.len() + usize::from(stamps.is_some());
        // No cell has this length, and a short one can now be loaded at once.
        recent.resize(1 << RECENT_BITS, ([u64::MAX; 2], 0, 0));
        bytes.extend([0; SHORT]);
        let text = |[start, end]: [u32; 2]| bare(&bytes[start as usize..end as usize]);
        for (index, column) in columns.iter_mut().enumerate() {
            for row in cells.chunks_exact(width) {
                let cell @ [start, end] = row[index];
                let length = (end - start) as usize;
                let Some(&loaded) = bytes[start as usize..].first_chunk::<SHORT>().filter(|_| length < SHORT)
                else {
                    column.push(text(cell));
                    continue;
                };
                let packed =
                    u128::from_le_bytes(loaded) & ((1 << (8 * length)) - 1) | (length as u128) << 120;
                let words = [packed as u64, (packed >> 64) as u64];
                let mixed =
                    (words[0] ^ words[1].rotate_left(29)).wrapping_add(index as u64).wrapping_mul(MIXER);
                let slot = &mut recent[(mixed >> (64 - RECENT_BITS)) as usize];
                if slot.0 != words || slot.1 != index as u32 {
                    *slot = (words, index as u32, column.code(text(cell)));
                }
                column.codes.push(slot.2);
            }
        }
        if let Some(stamps) = stamps.as_mut().filter(|_| fault.is_none()) {
            *fault = cells.chunks_exact(width).try_for_each(|row| stamps.push(text(row[width - 1]))).err();
        }
        bytes.clear();
        cells.clear();
    }
}

/// A cell without the space around it.
#[inline(always)]
pub fn bare(cell: &[u8]) -> &[u8] {
    match cell {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => str::from_utf8(cell).map_or(cell.trim_ascii(), |text| text.trim().as_bytes()),
    }
}

#[derive(Default)]
pub struct Filler {
    pub batch: Batch,
    filled: Arc<Mutex<Filled>>,
    helper: Option<JoinHandle<()>>,
}

impl Filler {
    #[inline]
    pub fn push(&mut self, cell: &[u8]) {
        let Batch { bytes, cells } = &mut self.batch;
        cells.push([bytes.len(), bytes.len() + cell.len()].map(|at| at as u32));
        bytes.extend_from_slice(cell);
    }

    /// The fault may be that of an earlier row.
    #[inline]
    pub fn end_row(&mut self, budget: &Budget) -> Result<(), Fault> {
        if self.batch.cells.len() < 2 * WORTHWHILE && self.batch.bytes.len() < MOST_BYTES {
            return Ok(());
        }
        if let Some(fault) = self.hand_over().fault.take() {
            return Err(fault);
        }
        let filled = self.filled.clone();
        let start = || Builder::new().spawn(move || lock(&filled).take_batch()).ok();
        self.helper = (budget.cores() > 1).then(start).flatten();
        if self.helper.is_none() {
            lock(&self.filled).take_batch();
        }
        Ok(())
    }

    /// Waits until the batch before is done.
    fn hand_over(&mut self) -> MutexGuard<'_, Filled> {
        if let Some(Err(panic)) = self.helper.take().map(JoinHandle::join) {
            resume_unwind(panic);
        }
        let mut filled = lock(&self.filled);
        std::mem::swap(&mut filled.batch, &mut self.batch);
        filled
    }

    /// The columns, with all rows so far.
    pub fn filled(&mut self) -> MutexGuard<'_, Filled> {
        let mut filled = self.hand_over();
        filled.take_batch();
        filled
    }

    pub fn finish(&mut self) -> Result<Filled, Fault> {
        let mut filled = std::mem::take(&mut *self.filled());
        filled.fault.take().map_or(Ok(filled), Err)
    }
}

fn lock(filled: &Mutex<Filled>) -> MutexGuard<'_, Filled> {
    filled.lock().unwrap_or_else(PoisonError::into_inner)
}
