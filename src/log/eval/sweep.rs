//! Finds, for each position, the intervals of a region that have one of their ends there.
//!
//! That end is the *near* one, and moves from the start of the log to its end. Most tests then cut the positions
//! of the *far* end in two, so together they cut them into a few *bands*. What is left open within a band are the
//! tests that are read at the far end. For those the same is done once with the two ends exchanged, which gives
//! a list of *zones*. A zone is *active* while the near end is within it, so the first or the last interval is
//! found by one search among the active zones. All that takes time `n log n` in the rows.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Scene;
use super::line::{ENDLESS, Finger, Horizon, Line, moved};
use super::program::{Region, Side, Test, Wanted};
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;

/// The truth of each test, where it is known.
type Truths = Vec<Option<bool>>;

/// Tells `found` about each stretch of positions. The far end is given for its first, and is as `wanted` says.
pub fn sweep(
    scene: &Scene<'_>,
    near: Side,
    wanted: Wanted,
    region: &Region,
    mut found: impl FnMut(Range<i64>, Option<Line>),
) -> Result<(), Limit> {
    let mut cutter = Cutter::new(scene, near, region, &vec![None; region.tests.len()]);
    let mut open: FxHashMap<Truths, Zones> = FxHashMap::default();
    let mut position = 0;
    while position < scene.axis.end {
        scene.budget.check()?;
        let horizon = &mut Horizon(moved(scene.axis.end, -position));
        let (mut from, to) = match near {
            Side::Left => (Line::rising(position), Line::flat(scene.axis.end)),
            Side::Right => (Line::flat(0), Line::rising(position + 1)),
        };
        cutter.move_to(position, horizon);
        let mut far = None;
        while (far.is_none() || wanted == Wanted::PastLast) && horizon.less(from, to) {
            let (truth, end) = cutter.band(from, to, horizon);
            let in_band = match truth {
                Some(truth) => truth.then_some(if wanted == Wanted::PastLast { end } else { from }),
                None => {
                    let zones = match open.get_mut(cutter.truths()) {
                        Some(zones) => zones,
                        None => {
                            let zones = Zones::new(scene, near, region, cutter.truths())?;
                            open.entry(cutter.truths().to_vec()).or_insert(zones)
                        }
                    };
                    zones.find(position, wanted, [from, end], horizon)
                }
            };
            far = in_band.or(far);
            from = end;
        }
        let next = moved(horizon.0, position);
        found(position..next, far);
        position = next;
    }
    Ok(())
}

/// Cuts the positions of the far end into bands, by the tests that are read at the near end.
struct Cutter<'a> {
    scene: &'a Scene<'a>,
    near: Side,
    region: &'a Region,
    cuts: Vec<Cut>,
    /// Of each node of the region, in the latest band.
    values: Vec<Option<bool>>,
}

/// A test that has one truth value while the far end is before a position, and the other from there on.
struct Cut {
    test: usize,
    at: Line,
    is_true_before: bool,
    fingers: [Finger; 2],
}

impl<'a> Cutter<'a> {
    /// Tests whose truth is `given` keep it.
    fn new(scene: &'a Scene<'a>, near: Side, region: &'a Region, given: &[Option<bool>]) -> Self {
        let is_cut = |&test: &usize| match region.tests[test] {
            Test::At(side, _) | Test::Before { side, .. } => side == near,
            _ => given[test].is_none(),
        };
        let cut = |test| Cut { test, at: Line::flat(0), is_true_before: true, fingers: Default::default() };
        let cuts = (0..given.len()).filter(is_cut).map(cut).collect();
        let values = [&[Some(false)], given, &vec![None; region.gates.len()]].concat();
        Cutter { scene, near, region, cuts, values }
    }

    fn truths(&self) -> &[Option<bool>] {
        &self.values[1..=self.region.tests.len()]
    }

    fn move_to(&mut self, position: i64, horizon: &mut Horizon) {
        let Scene { axis, .. } = self.scene;
        let looks_ahead = self.near == Side::Left;
        for Cut { test, at, is_true_before, fingers: [finger, far_finger] } in &mut self.cuts {
            let test = self.region.tests[*test];
            *is_true_before = looks_ahead || matches!(test, Test::At(..) | Test::Before { .. });
            *at = match test {
                Test::At(_, signal) | Test::Throughout(signal) => {
                    let (truth, run) = self.scene.signal(signal).around(position, finger);
                    horizon.until(position, run.end);
                    Line::flat(match test {
                        _ if !truth => {
                            if *is_true_before {
                                0
                            } else {
                                ENDLESS
                            }
                        }
                        Test::At(..) => ENDLESS,
                        _ if looks_ahead => run.end,
                        _ => run.start,
                    })
                }
                Test::Point => Line::rising(position + i64::from(looks_ahead)),
                Test::Lasts { extra, ceiling } if looks_ahead => {
                    let latest = axis.time(position, finger, horizon) + self.scene.ticks(ceiling);
                    axis.first_after(latest, far_finger, horizon).plus(-extra)
                }
                Test::Lasts { extra, ceiling } => {
                    let earliest = axis.time(position + extra, finger, horizon) - self.scene.ticks(ceiling);
                    axis.first_after(earliest - 1, far_finger, horizon)
                }
                Test::Before { operation, offset, .. } => {
                    self.scene.staircase(operation).at(position, finger, horizon).plus(offset)
                }
            };
        }
    }

    /// The truth of the region in the band that begins at `from`, unless that is open, and where the band ends.
    fn band(&mut self, from: Line, mut end: Line, horizon: &mut Horizon) -> (Option<bool>, Line) {
        for cut in &self.cuts {
            let is_before = horizon.less(from, cut.at);
            self.values[1 + cut.test] = Some(is_before == cut.is_true_before);
            if is_before {
                end = horizon.min(end, cut.at);
            }
        }
        let value =
            |values: &[Option<bool>], lit: Lit| values[lit.node()].map(|truth| truth != lit.is_negated());
        for (node, &(f, g)) in (1 + self.region.tests.len()..).zip(&self.region.gates) {
            self.values[node] = match (value(&self.values, f), value(&self.values, g)) {
                (Some(false), _) | (_, Some(false)) => Some(false),
                (f, g) => f.and(g),
            };
        }
        (value(&self.values, self.region.root), end)
    }
}

/// The intervals whose far end is in a range, and whose near end is from `low` up to `high`, which are lines over
/// that range.
struct Zone {
    far: Range<i64>,
    low: Line,
    high: Line,
}

impl Zone {
    /// The far ends, from and up to, that go with a near end for which the zone is active.
    fn slice(&self, near: i64, horizon: &mut Horizon) -> [Line; 2] {
        let [mut from, mut to] = [self.far.start, self.far.end].map(Line::flat);
        let passing = |line: Line| Line::rising(self.far.start + near - line.value + 1);
        if self.high.rises {
            from = horizon.max(from, passing(self.high));
        }
        if self.low.rises {
            to = horizon.min(to, passing(self.low));
        }
        [from, to]
    }
}

/// A region in which only the tests at the far end are left open.
struct Zones {
    /// Those that are active together are in the order of their slices.
    zones: Vec<Zone>,
    /// The near ends at which a zone becomes active or ceases to be, the latest first.
    events: Vec<(i64, usize)>,
    active: BTreeSet<usize>,
    finger: Finger,
}

impl Zones {
    fn new(scene: &Scene<'_>, near: Side, region: &Region, given: &[Option<bool>]) -> Result<Zones, Limit> {
        let mut cutter = Cutter::new(scene, near.other(), region, given);
        let mut zones = Vec::new();
        let mut bands: Vec<[Line; 2]> = Vec::new();
        let mut position = 0;
        while position < scene.axis.end {
            scene.budget.check()?;
            let horizon = &mut Horizon(moved(scene.axis.end, -position));
            cutter.move_to(position, horizon);
            let mut low = Line::flat(0);
            while low.value < ENDLESS {
                let (truth, high) = cutter.band(low, Line::flat(ENDLESS), horizon);
                bands.extend((truth == Some(true)).then_some([low, high]));
                low = high;
            }
            let far = position..moved(horizon.0, position);
            position = far.end;
            // No line falls, so a near end meets a higher band at an earlier far end.
            zones.extend(bands.drain(..).rev().map(|[low, high]| Zone { far: far.clone(), low, high }));
        }
        let mut events = Vec::new();
        for (index, Zone { far, low, high }) in zones.iter().enumerate() {
            let is_endless = high.rises && far.end == ENDLESS;
            let end = if is_endless { ENDLESS } else { high.after(far.end - far.start - 1).value };
            let changes = [low.value, end].into_iter().filter(|change| (1..ENDLESS).contains(change));
            events.extend(changes.map(|change| (change, index)));
        }
        events.sort_unstable_by(|one, other| other.cmp(one));
        let active = (0..zones.len()).filter(|&index| zones[index].low.value == 0).collect();
        Ok(Zones { zones, events, active, finger: Finger::default() })
    }

    /// The `wanted` far end within a band. `near` never goes back from one call to the next.
    fn find(
        &mut self,
        near: i64,
        wanted: Wanted,
        [from, to]: [Line; 2],
        horizon: &mut Horizon,
    ) -> Option<Line> {
        while let Some((_, index)) = self.events.pop_if(|(change, _)| *change <= near) {
            if !self.active.remove(&index) {
                self.active.insert(index);
            }
        }
        if let Some(&(change, _)) = self.events.last() {
            horizon.until(near, change);
        }
        if wanted == Wanted::PastLast {
            let reached = self.finger.count(&self.zones, |zone| zone.far.start < to.value);
            if let Some(next) = self.zones.get(reached) {
                horizon.less(Line::flat(next.far.start), to);
            }
            let end = self.active.range(..reached).rev().find_map(|&index| {
                let [start, end] = self.zones[index].slice(near, horizon);
                horizon.less(start, to).then_some(end)
            })?;
            return horizon.less(from, end).then(|| horizon.min(end, to));
        }
        let passed = self.finger.count(&self.zones, |zone| zone.far.end <= from.value);
        let start = self.active.range(passed..).find_map(|&index| {
            let [start, end] = self.zones[index].slice(near, horizon);
            horizon.less(from, end).then_some(start)
        })?;
        horizon.less(start, to).then(|| horizon.max(start, from))
    }
}
