//! Samples a waveform. With a clock there is a position for each of its edges, with the values just before it.
//! Without one there is a position for each time in the file, with the values from then on.
//!
//! An event is true at the first position that comes of it. While nothing is dumped, any number of edges may pass.
//! One position at which all is unknown stands for those, so an answer that depends on them is refused.

use std::ops::Range;
use std::sync::Arc;

use super::decimal::{Decimal, TickList};
use super::signals::{Declared, Directory, Kind};
use super::taps::{Change, Tap};
use super::{Recording, Selection, arrange};
use crate::log::ticks::Style;
use crate::log::{Column, Content, Table, Times, listed};
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::wording::Wording;
use crate::trusted::expression::Number;
use crate::trusted::formula::Period;

pub struct Sampler<'a> {
    origin: &'a str,
    selection: &'a Selection<'a>,
    table: Table,
    pub warnings: Vec<Diagnostic>,
    /// For each signal, the taps on it, and which of their bits it has.
    listeners: Vec<Vec<(usize, Range<usize>)>>,
    /// The clock's is the first, if there is a clock.
    taps: Vec<Tap>,
    /// The clock's levels before and after an edge.
    edge: Option<[&'static str; 2]>,
    /// The taps that have changed at the present time, and those of events.
    changed: Vec<usize>,
    events: Vec<usize>,
    /// Nothing before the first time.
    pub time: Option<Decimal>,
    /// Since when nothing has been dumped.
    gap: Option<Decimal>,
    /// How many positions there have been, with those that are skipped.
    count: usize,
    times: TickList,
}

impl<'a> Sampler<'a> {
    pub fn new(origin: &'a str, signals: &[Declared], selection: &'a Selection<'a>) -> Result<Self> {
        if selection.time.is_some() {
            return Err(Error::input(format!("{origin} is a waveform, and needs no column of times")));
        }
        let short =
            |signal: &Declared| signal.path.split_once('.').map_or(&*signal.path, |it| it.1).to_owned();
        let headings = signals.iter().map(short).collect();
        let mut this = Sampler {
            origin,
            selection,
            table: Table { skipped: selection.skip, is_waveform: true, headings, ..Table::default() },
            warnings: Vec::new(),
            listeners: vec![Vec::new(); signals.iter().map(|signal| signal.id + 1).max().unwrap_or(0)],
            taps: Vec::new(),
            edge: None,
            changed: Vec::new(),
            events: Vec::new(),
            time: None,
            gap: None,
            count: 0,
            times: TickList::default(),
        };
        let directory = Directory::new(signals);
        if let Some((clock, falls)) = clock(origin, selection)? {
            this.listen(&directory, clock);
            if let Some(ambiguous) = this.table.ambiguous.swap_remove(clock) {
                return Err(ambiguous.into());
            } else if !this.taps.first().is_some_and(Tap::is_one_bit) {
                return Err(no_clock(format!("{origin} has no signal `{clock}` of one bit"), signals));
            }
            this.edge = Some(if falls { ["1", "0"] } else { ["0", "1"] });
        }
        if let Some(likely) =
            signals.iter().find(|it| this.edge.is_none() && it.width == 1 && is_like_a_clock(&it.path))
        {
            let warning = format!("no clock is named, so bounds count the time of {origin}, and not cycles");
            let help =
                Wording::new(|it| format!("to count cycles, give {}", it.setting("clock", &likely.path)));
            this.warnings.extend(selection.step.is_none().then(|| Diagnostic::new(warning).help(help)));
        }
        for name in &selection.names {
            selection.budget.check()?;
            this.listen(&directory, name);
        }
        Ok(this)
    }

    fn listen(&mut self, directory: &Directory<'_>, name: &str) {
        match &directory.find(name)[..] {
            [] => {}
            [found] => {
                let mut first = 0;
                for piece in &found.pieces {
                    self.listeners[piece.id].push((self.taps.len(), first..first + piece.width));
                    first += piece.width;
                }
                self.events.extend((found.pieces[0].kind == Kind::Event).then_some(self.taps.len()));
                let column =
                    if self.selection.by == Some(name) { Column::of_keys() } else { Column::default() };
                self.taps.push(Tap::new(name, found, column));
            }
            several => {
                let paths = listed(several.iter().map(|found| found.pieces[0].path.as_str()));
                let error = Diagnostic::new(format!("{} has several signals `{name}`", self.origin));
                self.table.ambiguous.insert(name.to_owned(), error.help(format!("name one of {paths}")));
            }
        }
    }

    pub fn wants(&self, id: usize) -> bool {
        self.listeners.get(id).is_some_and(|taps| !taps.is_empty())
    }

    /// Moves on to a time that is no earlier.
    pub fn advance(&mut self, time: Decimal) -> Result<()> {
        if let Some(now) = self.time.filter(|&now| now != time) {
            self.settle(now, Some(time))?;
        }
        self.time = Some(time);
        Ok(())
    }

    /// `is_listing` if the file only lists the values that all signals have. That sets off no event.
    pub fn change(&mut self, id: usize, change: Change<'_>, is_listing: bool) {
        // Values may be listed before the first time.
        self.time.get_or_insert_default();
        for (index, bits) in self.listeners.get(id).into_iter().flatten() {
            let tap = &mut self.taps[*index];
            tap.take(bits.clone(), change);
            if is_listing {
                tap.end_event();
            }
            self.changed.push(*index);
        }
    }

    /// Nothing is dumped from now on.
    pub fn forget(&mut self) -> Result<()> {
        // An edge at this very time still counts.
        if let Some(now) = self.time.filter(|_| self.gap.is_none()) {
            self.settle(now, Some(now))?;
        }
        self.taps.iter_mut().for_each(Tap::forget);
        self.changed.extend(0..self.taps.len());
        self.gap = self.gap.or(self.time).filter(|_| self.count > 0);
        Ok(())
    }

    /// Ends the time `now`.
    fn settle(&mut self, now: Decimal, next: Option<Decimal>) -> Result<()> {
        self.selection.budget.check()?;
        let is_dark = |tap: &mut Tap| Some(tap.now()) == tap.column.unknown || tap.kind == Kind::Event;
        let Some([from, to]) = self.edge else {
            self.pass_changes();
            // A dump that is switched off for good has ended.
            if self.gap.take().is_none() || next.is_some() {
                self.sample(now)?;
            }
            let after = Decimal { digits: now.digits + 1, ..now };
            if self.end_events() && self.selection.holds && next.is_some_and(|next| after.is_before(next)) {
                self.pass_changes();
                self.sample(after)?;
            }
            return Ok(());
        };
        let level = self.taps[0].now();
        let Tap { column, before, .. } = &self.taps[0];
        if level != *before && [column.value(*before), column.value(level)] == [from, to] {
            self.sample_before_edge(now)?;
        } else if self.count > 0 && level != *before && self.taps.iter_mut().all(is_dark) {
            self.gap.get_or_insert(now);
        }
        self.pass_changes();
        Ok(())
    }

    fn sample_before_edge(&mut self, now: Decimal) -> Result<()> {
        if let Some(since) = self.gap.take() {
            self.table.gaps.extend(self.count.checked_sub(self.selection.skip));
            self.sample_as(since, |tap| tap.column.unknown.unwrap_or(tap.before))?;
        }
        self.sample(now)?;
        // An event at the very time of the edge is for the next one.
        for &index in self.events.iter().filter(|index| !self.changed.contains(index)) {
            self.taps[index].end_event();
            self.taps[index].before = self.taps[index].now();
        }
        Ok(())
    }

    /// Returns whether one had happened.
    fn end_events(&mut self) -> bool {
        for &index in &self.events {
            let tap = &mut self.taps[index];
            if tap.column.value(tap.before) == "1" {
                tap.end_event();
                self.changed.push(index);
            }
        }
        !self.changed.is_empty()
    }

    fn pass_changes(&mut self) {
        self.changed.drain(..).for_each(|index| self.taps[index].before = self.taps[index].now());
    }

    fn sample(&mut self, time: Decimal) -> Result<()> {
        self.sample_as(time, |tap| tap.before)
    }

    fn sample_as(&mut self, time: Decimal, code: impl Fn(&Tap) -> u32) -> Result<()> {
        self.count += 1;
        if self.count > self.selection.skip {
            let too_late =
                || Error::input(format!("{} has a time that is too far from its first", self.origin));
            self.times.push(time).ok_or_else(too_late)?;
            for tap in &mut self.taps[usize::from(self.edge.is_some())..] {
                tap.column.codes.push(code(tap));
            }
        }
        Ok(())
    }

    /// `scale` is the unit of the file's times.
    pub fn finish(mut self, scale: Option<Period>) -> Result<Recording> {
        self.settle(self.time.unwrap_or_default(), None)?;
        if let Some([from, to]) = self.edge {
            let clock = self.taps.remove(0).name;
            if self.count == 0 {
                let way = if from == "0" { "rises" } else { "falls" };
                return Err(Error::input(format!(
                    "`{clock}` never {way} from {from} to {to} in {}",
                    self.origin
                )));
            }
        }
        let style = if scale.is_some() { Style::Scaled } else { Style::Number(None) };
        let scale = scale.unwrap_or(Period { amount: Number::ONE, has_unit: false });
        let ticks = self.times.finish(&scale, style);
        if let Some(&first) = self.table.gaps.first() {
            let since = ticks.text(ticks.ticks[first]);
            let warning =
                format!("{} has a gap from time {since} on, whose cycles count as one", self.origin);
            self.warnings
                .push(Diagnostic::new(warning).help("nothing was dumped there, as after `$dumpoff`"));
        }
        let length = ticks.ticks.len();
        self.table.times = Times::Ticks(ticks.into());
        self.table.columns = self.taps.into_iter().map(|tap| (tap.name, Arc::new(tap.column))).collect();
        arrange::log(self.origin, length, Content::Table(Box::new(self.table)), self.warnings, self.selection)
    }
}

/// The clock of the options or of the assertions, and whether its falling edges count.
fn clock<'a>(origin: &str, selection: &Selection<'a>) -> Result<Option<(&'a str, bool)>> {
    let given =
        selection.clock.map(|name| name.strip_prefix(['!', '~']).map_or((name, false), |name| (name, true)));
    let Some(stated) = selection.stated_clock else { return Ok(given) };
    let edge = |prefix, falls| Some((stated.strip_prefix(prefix)?, falls));
    // The two may give one signal by longer and shorter paths.
    let is_alike = |one: &str, other: &str| one == other || one.ends_with(&format!(".{other}"));
    match (edge("posedge ", false).or(edge("negedge ", true)), given) {
        (Some(own), None) => Ok(Some(own)),
        (Some((own, way)), Some((name, falls)))
            if way == falls && (is_alike(name, own) || is_alike(own, name)) =>
        {
            Ok(given)
        }
        _ => {
            let edges = given
                .map_or("the rising or the falling edges of a signal".into(), |(name, falls)| {
                    format!("the {} edges of `{name}`", if falls { "falling" } else { "rising" })
                });
            Err(Error::input(format!(
                "the assertion is clocked by `{stated}`, but {origin} is sampled by {edges}"
            )))
        }
    }
}

fn no_clock(message: String, signals: &[Declared]) -> Error {
    let bits = signals.iter().filter(|signal| signal.width == 1).map(|signal| signal.path.as_str());
    let likely = if bits.clone().any(is_like_a_clock) {
        listed(bits.filter(|it| is_like_a_clock(it)))
    } else {
        listed(bits)
    };
    let help =
        Wording::new(|audience| format!("name it with {}; likely ones: {likely}", audience.option("clock")));
    Diagnostic::new(message).help(help).into()
}

fn is_like_a_clock(path: &str) -> bool {
    let name = path.rsplit('.').next().unwrap_or(path).to_lowercase();
    name.contains("clk") || name.contains("clock")
}
