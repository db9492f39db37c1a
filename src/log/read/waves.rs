//! Samples a waveform: one position for each rising edge of a clock, with the values just before it.
//!
//! A signal answers to its full path, and to every end of that which starts at a scope. A name that
//! fits several signals fits none.

use itertools::Itertools;
use num_bigint::BigInt;

use super::{Recording, Selection, listed, log};
use crate::log::{Column, Content, Table, Times};
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::wording::Wording;

/// A signal as the file declares it.
pub struct Declared {
    /// With its scopes, and without its range.
    path: String,
    /// The same for all names of one signal.
    pub id: usize,
    width: usize,
    range: (i64, i64),
    is_signed: bool,
}

/// A value as the file gives it.
#[derive(Clone, Copy)]
pub enum Change<'a> {
    /// The most significant first. Zeros, or more of a leading `x`, may be left out.
    Bits(&'a [u8]),
    Text(&'a str),
}

pub struct Sampler<'a> {
    origin: &'a str,
    selection: &'a Selection<'a>,
    table: Table,
    /// For each signal, the taps on it. The clock's is the first of all.
    listeners: Vec<Vec<usize>>,
    taps: Vec<Tap>,
    /// The taps that have changed at the present time.
    changed: Vec<usize>,
    time: u64,
    edges: usize,
    ticks: Vec<u64>,
}

/// A column in the making.
struct Tap {
    name: String,
    column: Column,
    /// The bit that it takes, counted from the least significant, or else the signal's width and sign.
    bit: Option<usize>,
    width: usize,
    is_signed: bool,
    /// The codes of its value before the present time, and now.
    before: u32,
    now: u32,
}

impl Declared {
    /// `name` may end in a range, or in the index of the one bit that it is.
    pub fn new(scopes: &[String], name: &str, id: usize, width: usize, is_signed: bool) -> Declared {
        let name = name.trim_start_matches('\\').replace(' ', "");
        let ranged =
            name.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).and_then(|(name, range)| {
                let (most, least) = range.split_once(':')?;
                Some((name, (most.parse::<i32>().ok()?.into(), least.parse::<i32>().ok()?.into())))
            });
        let (name, range) = ranged.unwrap_or((&name, (width as i64 - 1, 0)));
        Declared {
            path: scopes.iter().map(String::as_str).chain([name]).join("."),
            id,
            width,
            range,
            is_signed,
        }
    }

    fn answers_to(&self, name: &str) -> bool {
        self.path.strip_suffix(name).is_some_and(|scopes| scopes.is_empty() || scopes.ends_with('.'))
    }
}

/// The signals that `name` may mean, each with the bit of it if the name takes one.
fn find<'a>(signals: &'a [Declared], name: &str) -> Vec<(&'a Declared, Option<usize>)> {
    let mut found =
        signals.iter().filter(|signal| signal.answers_to(name)).map(|signal| (signal, None)).collect_vec();
    let indexed = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    if let Some((bus, Ok(index))) =
        indexed.filter(|_| found.is_empty()).map(|(bus, index)| (bus, index.parse::<i64>()))
    {
        let has_bit = |&&Declared { range: (most, least), .. }: &&Declared| {
            (most.min(least)..=most.max(least)).contains(&index)
        };
        let buses = signals.iter().filter(|signal| signal.answers_to(bus)).filter(has_bit);
        found.extend(buses.map(|signal| (signal, Some(index.abs_diff(signal.range.1) as usize))));
    }
    if let Some(&exact) = found.iter().find(|(signal, _)| signal.path == name) {
        return vec![exact];
    }
    found.into_iter().unique_by(|&(signal, bit)| (signal.id, bit)).collect()
}

impl<'a> Sampler<'a> {
    pub fn new(origin: &'a str, signals: &[Declared], selection: &'a Selection<'a>) -> Result<Self> {
        let table = Table { skipped: selection.skip, ..Table::default() };
        let listeners = vec![Vec::new(); signals.iter().map(|signal| signal.id + 1).max().unwrap_or(0)];
        let (taps, changed, ticks) = Default::default();
        let mut this =
            Sampler { origin, selection, table, listeners, taps, changed, time: 0, edges: 0, ticks };
        let rising = selection.stated_clock.and_then(|clock| clock.strip_prefix("posedge "));
        // The two may give one signal by longer and shorter paths.
        let is_alike = |one: &str, other: &str| one == other || one.ends_with(&format!(".{other}"));
        let is_same = |own| selection.clock.is_none_or(|given| is_alike(given, own) || is_alike(own, given));
        if let Some(stated) = selection.stated_clock.filter(|_| !rising.is_some_and(is_same)) {
            let given = selection
                .clock
                .map_or("its rising edges".into(), |clock| format!("the rising edges of `{clock}`"));
            return Err(Error::input(format!(
                "the assertion is clocked by `{stated}`, but {origin} is sampled by {given}"
            )));
        }
        let clock = selection.clock.or(rising).ok_or_else(|| {
            no_clock(format!("{origin} is a waveform, and needs a clock to sample it by"), signals)
        })?;
        this.listen(signals, clock);
        match (this.table.absent.swap_remove(clock), this.taps.first()) {
            (Some((true, ambiguous)), _) => return Err(ambiguous.into()),
            (_, Some(tap)) if tap.width == 1 || tap.bit.is_some() => {}
            _ => return Err(no_clock(format!("{origin} has no signal `{clock}` of one bit"), signals)),
        }
        selection.names.iter().for_each(|name| this.listen(signals, name));
        Ok(this)
    }

    fn listen(&mut self, signals: &[Declared], name: &str) {
        let paths = || signals.iter().map(|signal| signal.path.as_str());
        match find(signals, name)[..] {
            [] => self.table.lack(
                self.origin,
                "signal",
                name,
                paths().map(|path| path.split_once('.').map_or(path, |it| it.1)),
            ),
            [(&Declared { id, width, range, is_signed, .. }, bit)] => {
                let mut column = Column::default();
                let unknown = column.code("x");
                column.unknown = Some(unknown);
                column.range = Some(range).filter(|_| bit.is_none());
                column.is_whole = true;
                self.listeners[id].push(self.taps.len());
                self.taps.push(Tap {
                    name: name.to_owned(),
                    column,
                    bit,
                    width,
                    is_signed,
                    before: unknown,
                    now: unknown,
                });
            }
            ref several => {
                let help =
                    format!("name one of {}", listed(several.iter().map(|(signal, _)| signal.path.as_str())));
                let error =
                    Diagnostic::new(format!("{} has several signals `{name}`", self.origin)).help(help);
                self.table.absent.insert(name.to_owned(), (true, error));
            }
        }
    }

    pub fn wants(&self, id: usize) -> bool {
        self.listeners.get(id).is_some_and(|taps| !taps.is_empty())
    }

    /// Moves on to a later time.
    pub fn advance(&mut self, time: u64) -> Result<()> {
        if time != self.time {
            self.settle()?;
            self.time = time;
        }
        Ok(())
    }

    pub fn change(&mut self, id: usize, change: Change<'_>) {
        for &index in self.listeners.get(id).into_iter().flatten() {
            self.taps[index].take(change);
            self.changed.push(index);
        }
    }

    fn settle(&mut self) -> Result<()> {
        self.selection.budget.check()?;
        let Tap { column, before, now, .. } = &self.taps[0];
        if before != now && (column.value(*before), column.value(*now)) == ("0", "1") {
            self.edges += 1;
            if self.edges > self.selection.skip {
                self.ticks.push(self.time);
                self.taps[1..].iter_mut().for_each(|tap| tap.column.codes.push(tap.before));
            }
        }
        self.changed.drain(..).for_each(|index| self.taps[index].before = self.taps[index].now);
        Ok(())
    }

    /// A unit of time is ten to the `exponent` seconds.
    pub fn finish(mut self, exponent: Option<i32>) -> Result<Recording> {
        self.settle()?;
        if self.edges == 0 {
            return Err(Error::input(format!(
                "`{}` never rises from 0 to 1 in {}",
                self.taps[0].name, self.origin
            )));
        }
        let (length, columns) =
            (self.ticks.len(), self.taps.into_iter().skip(1).map(|tap| (tap.name, tap.column)));
        let table =
            Table { columns: columns.collect(), times: Times::Ticks(self.ticks, exponent), ..self.table };
        log(self.origin, length, Content::Table(Box::new(table)), Vec::new())
    }
}

impl Tap {
    fn take(&mut self, change: Change<'_>) {
        // VHDL has weak levels too.
        let level = |digit: &u8| match digit {
            b'0' | b'l' | b'L' => Some(0),
            b'1' | b'h' | b'H' => Some(1),
            _ => None,
        };
        let single = |digit: Option<u8>| digit.map_or("x", |digit| ["0", "1"][usize::from(digit)]);
        self.now = match (change, self.bit) {
            // Only reals and strings are dumped as text.
            (Change::Text(text), _) => {
                self.column.is_whole = false;
                self.column.code(text)
            }
            (Change::Bits(digits), Some(bit)) => {
                let filling = || digits.first().and_then(level).map(|_| 0);
                self.column.code(single(digits.iter().nth_back(bit).map_or_else(filling, level)))
            }
            (Change::Bits([digit]), None) => self.column.code(single(level(digit))),
            (Change::Bits(digits), None) => match digits.iter().map(level).collect::<Option<Vec<u8>>>() {
                None => self.column.code("x"),
                Some(digits) => {
                    let number =
                        BigInt::from_radix_be(num_bigint::Sign::Plus, &digits, 2).unwrap_or_default();
                    let is_negative =
                        self.is_signed && digits.len() == self.width && digits.first() == Some(&1);
                    let number = if is_negative { number - (BigInt::from(1) << self.width) } else { number };
                    self.column.code(&number.to_string())
                }
            },
        };
    }
}

fn no_clock(message: String, signals: &[Declared]) -> Error {
    let bits = signals.iter().filter(|signal| signal.width == 1).map(|signal| signal.path.as_str());
    let is_likely = |path: &&str| {
        ["clk", "clock"]
            .iter()
            .any(|word| path.rsplit('.').next().is_some_and(|it| it.to_lowercase().contains(word)))
    };
    let likely =
        if bits.clone().any(|path| is_likely(&path)) { listed(bits.filter(is_likely)) } else { listed(bits) };
    let help =
        Wording::new(|audience| format!("name it with {}; likely ones: {likely}", audience.option("clock")));
    Diagnostic::new(message).help(help).into()
}
