//! What every layer needs and none owns: the text of inputs, bit sets, tables and gates.

pub mod aig;
pub mod bits;
pub mod file;
pub mod input;
pub mod pairs;
pub mod text;
pub mod version;

/// A set that numbers its members in order of arrival.
pub type Interner<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;

/// The number of `item` in `interner`, which gains it if it is new.
pub fn intern<T: std::hash::Hash + Eq>(interner: &mut Interner<T>, item: T) -> u32 {
    interner.insert_full(item).0 as u32
}

/// Runs one level of a recursion whose depth the input decides, growing the stack on demand.
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

/// Stands for infinity in counts and at the ends of ranges.
pub const ENDLESS: usize = usize::MAX;
