//! What a review has found so far, and what it has left open.
//!
//! Each finding is that some formula has no trace. Its members are cut down by dropping whole blocks of
//! them, and then ever smaller ones, as in delta debugging. A question that reaches a limit keeps its
//! members in, so what is reported is true, though perhaps not minimal.

use std::time::Instant;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::set::{Answer, Set};
use super::traces::Patch;
use crate::solve::answer::{rests_on_constants, with_variables};
use crate::solve::outcome::{Clash, Finding, Outcome, Review};
use crate::solve::witness::Witness;
use crate::support::budget::Budget;
use crate::support::error::{Result, WarningKind};
use crate::trusted::certificate::Verdict;
use crate::trusted::certificate::review::{Against, Contradiction};
use crate::trusted::formula::{Connective, Formula, Node};
use crate::trusted::values::Typing;

/// After telling the caller what is known, so many times as long passes before it is told again.
const PAUSE: u32 = 20;
const LONGEST_CONDITION: usize = 1000;

pub struct Findings<'a> {
    pub list: Vec<Contradiction>,
    pub undecided: Vec<String>,
    /// Whether every question has been put, or else is listed as undecided.
    pub is_complete: bool,
    examples: FxHashMap<Against, (Witness, usize)>,
    /// The undeclared names that some finding takes for constants.
    constants: IndexSet<String>,
    publish: &'a dyn Fn(&Findings<'_>),
    next_publication: Instant,
}

impl<'a> Findings<'a> {
    /// `publish` is called at once, and again as findings are added.
    pub fn new(publish: &'a dyn Fn(&Findings<'_>)) -> Findings<'a> {
        let findings = Findings {
            list: Vec::new(),
            undecided: Vec::new(),
            is_complete: false,
            examples: FxHashMap::default(),
            constants: IndexSet::new(),
            publish,
            next_publication: Instant::now(),
        };
        publish(&findings);
        findings
    }

    fn publish_if_due(&mut self) {
        let start = Instant::now();
        if start >= self.next_publication {
            (self.publish)(self);
            self.next_publication = start + PAUSE * start.elapsed();
        }
    }

    /// Says that the search has ended, and tells the caller.
    pub fn complete(&mut self) {
        self.is_complete = true;
        (self.publish)(self);
    }

    /// Records that the `members`, or fewer, have no trace.
    pub fn add(
        &mut self,
        set: &Set<'_>,
        members: Vec<usize>,
        against: Against,
        budget: &Budget,
    ) -> Result<()> {
        // It stands as it is while it is being cut down.
        self.list.push(Contradiction { members: members.iter().copied().collect(), against, minimal: false });
        self.publish_if_due();
        let finding = cut_down(set, members, against, budget)?;
        self.constants.extend(constants_behind(set, &finding, budget)?);
        self.examples.extend(example(set, &finding, budget)?.map(|example| (against, example)));
        self.list.pop();
        self.list.push(finding);
        self.publish_if_due();
        Ok(())
    }

    pub fn add_to(&self, outcome: &mut Outcome, set: &Set<'_>) {
        let name = |index: usize| set.names[index].clone();
        let texts = set.formulas.iter().map(|formula| formula.excerpt(formula.root(), usize::MAX / 2));
        let sentence = |formula: &Formula| {
            let caption = formula.captions.get(&formula.root());
            caption.filter(|_| !formula.is_assertion(formula.root())).map(|it| it.to_string())
        };
        let mut review = Review {
            requirements: set.names.iter().cloned().zip(texts).collect(),
            sentences: set.formulas.iter().map(sentence).collect(),
            without_trigger: set.triggers.iter().positions(Option::is_none).map(name).collect(),
            unread: set.given.unread.clone(),
            undecided: self.undecided.clone(),
            ..Review::default()
        };
        let open = match outcome.verdict {
            Verdict::Unknown => Some("whether they fit together"),
            Verdict::Sat if !self.is_complete => Some("whether there are further findings"),
            _ => None,
        };
        review.undecided.extend(open.map(str::to_owned));
        for Contradiction { members, against, minimal } in
            self.list.iter().sorted_by_key(|it| it.against.subjects())
        {
            let finding = Finding { members: members.iter().copied().map(name).collect(), minimal: *minimal };
            match *against {
                Against::Nothing => review.conflict = Some(finding),
                Against::Trigger(index) => review.never_triggered.push((name(index), finding)),
                Against::Violation(index) => review.redundant.push((name(index), finding)),
                Against::Clash(first, second) => review.clashes.push(Clash {
                    first: name(first),
                    second: name(second),
                    finding,
                    condition: without_repeats(&set.all_set_off(&[first, second])),
                    example: self.examples.get(against).cloned(),
                }),
            }
        }
        outcome.review = Some(review);
        if !self.constants.is_empty() {
            let constants = self.constants.iter().map(String::as_str).collect_vec();
            outcome.warn(WarningKind::Values, [rests_on_constants("a finding", &constants)]);
        }
    }
}

fn cut_down(set: &Set<'_>, members: Vec<usize>, against: Against, budget: &Budget) -> Result<Contradiction> {
    // That the two of a clash are needed is known already.
    let needed = if let Against::Clash(..) = against { against.subjects() } else { Vec::new() };
    let mut others = members.into_iter().filter(|member| !needed.contains(member)).collect_vec();
    let with_needed = |others: &[usize]| others.iter().chain(&needed).copied().sorted().collect_vec();
    let mut block = others.len();
    let mut minimal = true;
    while block > 0 {
        block = block.div_ceil(2);
        let mut start = 0;
        while start < others.len() {
            if budget.check().is_err() {
                minimal = false;
                break;
            }
            let fewer = [&others[..start], others.get(start + block..).unwrap_or_default()].concat();
            match set.answer(&set.formula(&with_needed(&fewer), against)?, budget)? {
                Answer::NoTrace => others = fewer,
                Answer::Trace(_) => start += block,
                Answer::Open => {
                    // Only the last round, with single members, shows that each is needed.
                    minimal &= block > 1;
                    start += block;
                }
            }
        }
        block = if block == 1 { 0 } else { block };
    }
    Ok(Contradiction { members: with_needed(&others).into_iter().collect(), against, minimal })
}

/// The names that are taken for constants, unless the finding is known to hold even if they are variables.
fn constants_behind(set: &Set<'_>, finding: &Contradiction, budget: &Budget) -> Result<Vec<String>> {
    // A conflict has the warning of the verdict.
    if finding.against == Against::Nothing {
        return Ok(Vec::new());
    }
    let formula = set.formula(&finding.members, finding.against)?;
    let constants = Typing::new(&formula)?.assumed_constants();
    if constants.is_empty()
        || matches!(set.answer(&with_variables(&formula, &constants), budget)?, Answer::NoTrace)
    {
        return Ok(Vec::new());
    }
    Ok(constants.into_iter().map_into().collect())
}

/// For a clash, a trace of all its members but the second, and a position at which both are set off.
fn example(set: &Set<'_>, finding: &Contradiction, budget: &Budget) -> Result<Option<(Witness, usize)>> {
    let Against::Clash(first, second) = finding.against else { return Ok(None) };
    let others = finding.members.iter().copied().filter(|&member| member != second).collect_vec();
    let formula = set.formula(&others, finding.against)?;
    let Answer::Trace(Some(witness)) = set.answer(&formula, budget)? else { return Ok(None) };
    // What looks back may be true only in a later turn of the loop.
    let both = set.all_set_off(&[first, second]);
    let steps =
        Patch::new(&formula, &witness).and_then(|it| it.positions(None, &both, |length| 8 * length, budget));
    Ok(steps.and_then(|steps| Some((*witness, *steps.first()?))))
}

/// A conjunction in print, with each of its parts once.
fn without_repeats(conjunction: &Formula) -> String {
    let mut arena = conjunction.clone();
    let mut parts = Vec::new();
    let mut seen = vec![false; conjunction.size()];
    let mut todo = vec![conjunction.root()];
    while let Some(id) = todo.pop() {
        match conjunction[id] {
            _ if std::mem::replace(&mut seen[id.index()], true) => {}
            Node::Binary(Connective::And, left, right) if conjunction.edge(id).is_none() => {
                todo.extend([right, left])
            }
            _ => parts.push(id),
        }
    }
    let all =
        parts.into_iter().reduce(|one, other| arena.add(Node::Binary(Connective::And, one, other), 0..0));
    arena.excerpt(all.unwrap_or(conjunction.root()), LONGEST_CONDITION)
}
