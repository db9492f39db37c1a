//! The search for the findings about a satisfiable set.
//!
//! Most questions have the answer that all is well, and one trace gives it for many of them. So triggers are asked
//! to occur in crowds, a crowd is halved only if it cannot, and each trace is read for all that it shows.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::findings::Findings;
use super::moments::Moments;
use super::set::Set;
use super::traces::{Patch, Reach, Traces};
use crate::solve::outcome::Outcome;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::certificate::review::Against;
use crate::trusted::formula::Node;

/// The share of the remaining time for each search in turn. The last has many more questions than the others.
const SHARE_FOR_TRIGGERS: f64 = 0.6;
const SHARE_FOR_REDUNDANCY: f64 = 0.5;
const SHARE_FOR_CLASHES: f64 = 0.9;
/// A patch for so many triggers becomes the base.
const LARGE_CROWD: usize = 8;

pub struct Reviewer<'a, 'f> {
    set: &'a Set<'a>,
    traces: Traces<'a>,
    moments: Moments,
    /// The questions that are answered, besides those that the moments answer.
    settled: FxHashSet<Against>,
    findings: &'a mut Findings<'f>,
}

impl<'a, 'f> Reviewer<'a, 'f> {
    pub fn new(set: &'a Set<'a>, verdict: &Outcome, findings: &'a mut Findings<'f>) -> Self {
        let traces = Traces::new(set, verdict.witness.as_ref());
        Reviewer {
            set,
            traces,
            moments: Moments::new(set.formulas.len()),
            settled: FxHashSet::default(),
            findings,
        }
    }

    /// Adds all findings, and returns the requirements whose triggers are known to occur.
    pub fn look(mut self, budget: &Budget) -> Result<Vec<usize>> {
        self.look_once(budget)?;
        // One search may have run out of its share, and the others not used theirs.
        if !self.findings.undecided.is_empty() && budget.check().is_ok() {
            self.findings.undecided.clear();
            self.look_once(budget)?;
        }
        Ok(self.live())
    }

    fn look_once(&mut self, budget: &Budget) -> Result<()> {
        budget.note(|| "looking for triggers that cannot occur".into());
        let all = self.set.triggers.iter().positions(Option::is_some).collect_vec();
        self.look_at_triggers(&all, &budget.share_of_time(SHARE_FOR_TRIGGERS))?;
        self.look_for_redundancy(&budget.share_of_time(SHARE_FOR_REDUNDANCY))?;
        // To drop a redundant requirement changes nothing, so it is in no clash.
        let found: FxHashSet<Against> = self.findings.list.iter().map(|finding| finding.against).collect();
        let mut suspects = self.live();
        suspects.retain(|&index| !found.contains(&Against::Violation(index)));
        self.look_for_clashes(&suspects, &budget.share_of_time(SHARE_FOR_CLASHES))
    }

    fn live(&self) -> Vec<usize> {
        self.set.everyone().into_iter().filter(|&index| self.moments.has_seen(index)).collect()
    }

    /// Takes note of the answer to a question. If these `members` have no trace, that is a finding.
    fn settle(&mut self, against: Against, members: Option<Vec<usize>>, budget: &Budget) -> Result<()> {
        self.settled.insert(against);
        members.map_or(Ok(()), |members| self.findings.add(self.set, members, against, budget))
    }

    /// Asks for a trace of the set on which these triggers coincide, and takes note of all others on it.
    fn set_off(&mut self, indices: &[usize], budget: &Budget) -> Result<Reach> {
        if budget.check().is_err() {
            return Ok(Reach::Open);
        }
        let reach = self.traces.reach(&self.set.coincidence(indices), None, budget)?;
        if let Reach::Reached(patch, touched) = &reach {
            self.moments.add(indices);
            if let Some((patch, base)) = patch.as_ref().zip(self.traces.base.as_ref()) {
                let positions = |&index: &usize| self.positions_of_trigger(index, patch, base, budget);
                let triggers = touched.iter().filter_map(positions).collect_vec();
                self.moments.add_trace(triggers);
                if indices.len() >= LARGE_CROWD {
                    self.traces.rebase(patch);
                }
            }
        }
        Ok(reach)
    }

    fn positions_of_trigger(
        &self,
        index: usize,
        patch: &Patch,
        base: &Patch,
        budget: &Budget,
    ) -> Option<(usize, Vec<usize>)> {
        let trigger = self.set.triggers[index].as_ref().filter(|_| budget.check().is_ok())?;
        Some((index, patch.positions(Some(base), trigger, |length| 2 * length + 1, budget)?))
    }

    fn look_at_triggers(&mut self, indices: &[usize], budget: &Budget) -> Result<()> {
        let is_open = |&index: &usize| {
            !self.moments.has_seen(index) && !self.settled.contains(&Against::Trigger(index))
        };
        let crowd = indices.iter().copied().filter(is_open).collect_vec();
        if crowd.is_empty() {
            return Ok(());
        }
        match (self.set_off(&crowd, budget)?, &crowd[..]) {
            (Reach::Reached(..), _) => {}
            (Reach::Prevented(members), &[only]) => {
                self.settle(Against::Trigger(only), Some(members), budget)?
            }
            (Reach::Open, &[only]) => self
                .findings
                .undecided
                .push(format!("whether the trigger of {} can occur", self.set.names[only])),
            _ => {
                for half in crowd.chunks(crowd.len().div_ceil(2)) {
                    self.look_at_triggers(half, budget)?;
                }
            }
        }
        Ok(())
    }

    fn look_for_redundancy(&mut self, budget: &Budget) -> Result<()> {
        budget.note(|| "looking for redundant requirements".into());
        for (index, formula) in self.set.formulas.iter().enumerate() {
            let against = Against::Violation(index);
            if self.settled.contains(&against) {
                continue;
            }
            let question = format!("whether others imply {}", self.set.names[index]);
            if budget.check().is_err() {
                self.findings.undecided.push(question);
                continue;
            }
            let violation = formula.clone().under(Node::Not);
            match self.traces.reach(&violation, Some(index), budget)? {
                Reach::Reached(..) => self.settle(against, None, budget)?,
                Reach::Prevented(members) => self.settle(against, Some(members), budget)?,
                Reach::Open if self.traces.is_monotone(&violation, Some(index)) => {
                    self.findings.undecided.push(question)
                }
                Reach::Open => {
                    self.findings.undecided.push(question + "; that needs values for its parameters")
                }
            }
        }
        Ok(())
    }

    /// Clashes are likeliest within a component, and traces found there settle most other pairs.
    fn look_for_clashes(&mut self, suspects: &[usize], budget: &Budget) -> Result<()> {
        budget.note(|| "looking for clashes".into());
        let component = |index: &usize| self.traces.links.component[*index];
        let components = suspects.iter().copied().into_group_map_by(component).into_values();
        let mut is_complete = true;
        for members in components.sorted() {
            is_complete &= self.look_at_pairs(&members, &members, Pairs::WithinComponents, budget)?;
        }
        is_complete &= self.look_at_pairs(suspects, suspects, Pairs::AcrossComponents, budget)?;
        if !is_complete {
            self.findings.undecided.push("whether there are further clashes".into());
        }
        Ok(())
    }

    fn is_open(&self, first: usize, second: usize, pairs: Pairs) -> bool {
        let component = &self.traces.links.component;
        let counts = match pairs {
            Pairs::WithinComponents => first != second,
            Pairs::AcrossComponents => {
                component[first] != component[second] && !self.moments.share_a_position(first, second)
            }
        };
        counts
            && !self.moments.have_met(first, second)
            && !self.settled.contains(&Against::Clash(first.min(second), first.max(second)))
    }

    /// Settles each pair of one of `these` and one of `those`, and says whether there was time to. The two
    /// lists are equal, or else all of `these` come first.
    fn look_at_pairs(
        &mut self,
        these: &[usize],
        those: &[usize],
        pairs: Pairs,
        budget: &Budget,
    ) -> Result<bool> {
        let with_open_pairs = |these: &[usize], those: &[usize]| {
            let has_one = |&one: &usize| {
                budget.check().is_err() || those.iter().any(|&other| self.is_open(one, other, pairs))
            };
            these.iter().copied().filter(has_one).collect_vec()
        };
        let is_square = these == those;
        let these = with_open_pairs(these, those);
        let those = if is_square { these.clone() } else { with_open_pairs(those, &these) };
        let crowd = these.iter().chain(&those).copied().unique().collect_vec();
        if crowd.len() < 2 || budget.check().is_err() {
            return Ok(crowd.len() < 2);
        }
        let blocks = match (self.set_off(&crowd, budget)?, &crowd[..]) {
            (Reach::Reached(..), _) => Vec::new(),
            (reach, &[first, second]) => {
                self.judge(first, second, reach, budget)?;
                Vec::new()
            }
            _ if is_square => {
                let (early, late) = these.split_at(these.len() / 2);
                vec![(early, early), (late, late), (early, late)]
            }
            _ if these.len() > those.len() => {
                these.chunks(these.len().div_ceil(2)).map(|half| (half, &those[..])).collect()
            }
            _ => those.chunks(those.len().div_ceil(2)).map(|half| (&these[..], half)).collect(),
        };
        let mut is_complete = true;
        for (these, those) in blocks {
            is_complete &= self.look_at_pairs(these, those, pairs, budget)?;
        }
        Ok(is_complete)
    }

    /// Two triggers that cannot coincide are a clash only if each of the two requirements is to blame.
    fn judge(&mut self, first: usize, second: usize, reach: Reach, budget: &Budget) -> Result<()> {
        let against = Against::Clash(first, second);
        if let Reach::Prevented(members) = reach {
            if !members.contains(&first) || !members.contains(&second) {
                return self.settle(against, None, budget);
            }
            let goal = self.set.coincidence(&[first, second]);
            let mut is_open = false;
            for dropped in [first, second] {
                match self.traces.reach(&goal, Some(dropped), budget)? {
                    Reach::Reached(..) => {}
                    Reach::Prevented(_) => return self.settle(against, None, budget),
                    Reach::Open => is_open = true,
                }
            }
            if !is_open {
                return self.settle(against, Some(members), budget);
            }
        }
        let names = &self.set.names;
        self.findings.undecided.push(format!("whether {} and {} clash", names[first], names[second]));
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Pairs {
    WithinComponents,
    AcrossComponents,
}
