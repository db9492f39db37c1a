//! Puts the cells of a table into its columns, on a second core while the first goes on cutting the file.

use std::panic::resume_unwind;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};

use super::stamps::{Fault, Stamps};
use crate::log::Column;
use crate::log::cores::WORTHWHILE;

/// A batch is also full with so many bytes.
const MOST_BYTES: usize = 1 << 22;

/// The cells of some rows, one after the other. A row has one for each column, and then perhaps its time.
#[derive(Default)]
struct Batch {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

#[derive(Default)]
pub struct Filled {
    pub columns: Vec<Column>,
    pub stamps: Option<Stamps>,
    /// The batch that is being worked on, or else an empty one.
    batch: Batch,
    fault: Option<Fault>,
}

impl Filled {
    fn take_batch(&mut self) {
        let Filled { columns, stamps, batch: Batch { bytes, ends }, fault } = self;
        let width = columns.len() + usize::from(stamps.is_some());
        let cell = |index: usize| &bytes[index.checked_sub(1).map_or(0, |before| ends[before])..ends[index]];
        let cells = |column: usize| (column..ends.len()).step_by(width).map(cell);
        for (index, column) in columns.iter_mut().enumerate() {
            cells(index).for_each(|cell| column.push(cell));
        }
        if let Some(stamps) = stamps.as_mut().filter(|_| fault.is_none()) {
            *fault = cells(width - 1).try_for_each(|cell| stamps.push(cell)).err();
        }
        bytes.clear();
        ends.clear();
    }
}

#[derive(Default)]
pub struct Filler {
    batch: Batch,
    filled: Arc<Mutex<Filled>>,
    helper: Option<JoinHandle<()>>,
}

impl Filler {
    #[inline]
    pub fn push(&mut self, cell: &[u8]) {
        self.batch.bytes.extend_from_slice(cell);
        self.batch.ends.push(self.batch.bytes.len());
    }

    /// The fault may be that of an earlier row.
    #[inline]
    pub fn end_row(&mut self) -> Result<(), Fault> {
        if self.batch.ends.len() < WORTHWHILE && self.batch.bytes.len() < MOST_BYTES {
            return Ok(());
        }
        if let Some(fault) = self.hand_over().fault.take() {
            return Err(fault);
        }
        let filled = self.filled.clone();
        self.helper = Builder::new().spawn(move || lock(&filled).take_batch()).ok();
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
