//! Random assertions, and their meaning word for word as annex F of IEEE 1800 gives it.
//!
//! A quantifier over the future looks a fixed distance ahead. Too short a one would show as a failed test.

use std::fmt;

use fastrand::Rng;
use itertools::Itertools;

/// How far a quantifier looks, and how long a match may be.
const SIGHT: usize = 14;
const LONGEST: usize = 60;
pub const NAMES: [&str; 3] = ["a", "b", "c"];

#[derive(Clone, Copy, PartialEq)]
pub enum Letter {
    /// A bit for each name.
    Real(u8),
    Top,
    Bottom,
}

/// It is finite if it has no cycle.
#[derive(Clone)]
pub struct Word {
    pub prefix: Vec<Letter>,
    pub cycle: Vec<Letter>,
}

impl Word {
    fn get(&self, index: usize) -> Option<Letter> {
        let in_cycle = || self.cycle.get((index - self.prefix.len()).checked_rem(self.cycle.len())?);
        self.prefix.get(index).or_else(in_cycle).copied()
    }

    /// The positions that a quantifier tries.
    fn positions(&self) -> std::ops::Range<usize> {
        0..self.prefix.len() + if self.cycle.is_empty() { 0 } else { SIGHT }
    }

    /// One position for each distinct suffix.
    fn starts(&self) -> std::ops::Range<usize> {
        0..self.prefix.len() + self.cycle.len()
    }

    fn from(&self, start: usize) -> Word {
        let mut cycle = self.cycle.clone();
        cycle.rotate_left(start.saturating_sub(self.prefix.len()).checked_rem(self.cycle.len()).unwrap_or(0));
        Word { prefix: self.prefix.iter().skip(start).copied().collect(), cycle }
    }

    pub fn cut(&self, length: usize, rest: Letter) -> Word {
        Word { prefix: (0..length).filter_map(|index| self.get(index)).collect(), cycle: vec![rest] }
    }

    fn dual(&self) -> Word {
        let swap = |letter: &Letter| match letter {
            Letter::Top => Letter::Bottom,
            Letter::Bottom => Letter::Top,
            real => *real,
        };
        Word { prefix: self.prefix.iter().map(swap).collect(), cycle: self.cycle.iter().map(swap).collect() }
    }
}

/// Its text, and its truth for each value of the names.
#[derive(Clone)]
pub struct Boolean(String, u8);

impl Boolean {
    fn random(random: &mut Rng) -> Boolean {
        let mut literal = |name: usize| {
            let table = [0xAA, 0xCC, 0xF0][name];
            if random.bool() {
                Boolean(NAMES[name].into(), table)
            } else {
                Boolean(format!("!{}", NAMES[name]), !table)
            }
        };
        let [a, b, c] = [0, 1, 2].map(&mut literal);
        let [one, other] = random.choice([[a.clone(), b.clone()], [b, c.clone()], [c, a]]).unwrap();
        match random.u8(..5) {
            0 => Boolean(format!("({} && {})", one.0, other.0), one.1 & other.1),
            1 | 2 => Boolean(format!("({} || {})", one.0, other.0), one.1 | other.1),
            _ => one,
        }
    }

    fn one() -> Boolean {
        Boolean("1".into(), 0xFF)
    }

    fn negated(&self) -> Boolean {
        Boolean(format!("!({})", self.0), !self.1)
    }

    fn holds(&self, letter: Option<Letter>) -> bool {
        match letter {
            Some(Letter::Real(bits)) => self.1 >> bits & 1 == 1,
            other => other == Some(Letter::Top),
        }
    }
}

/// The least and the greatest number. With the flag the greatest is written as the parameter `u`.
#[derive(Clone, Copy)]
pub struct Range(usize, Option<usize>, bool);

impl Range {
    fn random(random: &mut Rng) -> Range {
        let first = random.usize(..3);
        Range(
            first,
            random.choice([Some(0), Some(0), Some(1), Some(2), None]).unwrap().map(|it| first + it),
            false,
        )
    }

    fn numbers(self, endless: usize) -> std::ops::RangeInclusive<usize> {
        self.0..=self.1.unwrap_or(endless)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Range(first, _, true) => write!(f, "{first}:u"),
            Range(first, None, _) => write!(f, "{first}:$"),
            Range(first, Some(last), _) => write!(f, "{first}:{last}"),
        }
    }
}

#[derive(Clone)]
pub enum Sequence {
    Is(Boolean),
    Delay(Option<Box<Sequence>>, Range, Box<Sequence>),
    Repeat(Box<Sequence>, Range),
    /// `[->` or `[=`.
    Count(&'static str, Boolean, Range),
    Join(&'static str, Box<Sequence>, Box<Sequence>),
    Throughout(Boolean, Box<Sequence>),
    FirstMatch(Box<Sequence>),
}

/// A set of positions.
type Ends = u64;

fn each(ends: Ends) -> impl Iterator<Item = usize> {
    (0..=LONGEST).filter(move |end| ends >> end & 1 == 1)
}

/// The set with all later positions up to which the word has no ⊥.
fn padded(ends: Ends, word: &Word) -> Ends {
    Sequence::Is(Boolean::one()).repeated(Range(0, None, false), word, ends)
}

impl Sequence {
    fn random(random: &mut Rng, depth: usize, parameter: Option<usize>) -> Sequence {
        let (boolean, plain) = (Boolean::random(random), Range::random(random));
        let range = parameter
            .filter(|_| random.bool())
            .map_or(plain, |value| Range(random.usize(..2), Some(value), true));
        let kind = if depth == 0 { 0 } else { random.u8(..14) };
        let join = random.choice(["or", "or", "and", "intersect", "within"]).unwrap();
        let mut inner = |parameter| Box::new(Sequence::random(random, depth - 1, parameter));
        match kind {
            0 | 1 => Sequence::Is(boolean),
            2..=4 => Sequence::Delay(Some(inner(parameter)), range, inner(parameter)),
            5 => Sequence::Delay(None, range, inner(parameter)),
            6 => Sequence::Repeat(Sequence::Is(boolean).into(), range),
            7 => Sequence::Repeat(inner(parameter), plain),
            8 => Sequence::Count(random.choice(["[->", "[="]).unwrap(), boolean, plain),
            9 => Sequence::Count("[->", boolean, Range(1, Some(1), false)),
            10 => Sequence::Throughout(boolean, inner(parameter)),
            11 => Sequence::FirstMatch(inner(None)),
            _ => Sequence::Join(join, inner(parameter), inner(parameter)),
        }
    }

    /// Where the matches end that begin at one of the `starts`. An end is the position after the last.
    fn ends(&self, word: &Word, starts: Ends) -> Ends {
        let from_each =
            |ends: &dyn Fn(Ends) -> Ends| each(starts).fold(0, |all, start| all | ends(1 << start));
        match self {
            Sequence::Is(boolean) => {
                each(starts).filter(|&at| at < LONGEST && boolean.holds(word.get(at))).map(|at| 2 << at).sum()
            }
            Sequence::Delay(None, range, b) => {
                b.ends(word, Sequence::Is(Boolean::one()).repeated(*range, word, starts))
            }
            Sequence::Delay(Some(a), range, b) => {
                let gap = Range(range.0.max(1) - 1, range.1.map(|last| last.max(1) - 1), false);
                let apart =
                    b.ends(word, Sequence::Is(Boolean::one()).repeated(gap, word, a.ends(word, starts)));
                let nonempty = |it: &Sequence, starts| {
                    each(starts).fold(0, |all, at| all | it.ends(word, 1 << at) & !(1 << at))
                };
                let fused = if range.0 == 0 { nonempty(b, nonempty(a, starts) >> 1) } else { 0 };
                fused | if range.1 == Some(0) { 0 } else { apart }
            }
            Sequence::Repeat(a, range) => a.repeated(*range, word, starts),
            Sequence::Count(operator, boolean, range) => {
                let wait = Sequence::Repeat(Sequence::Is(boolean.negated()).into(), Range(0, None, false));
                let next = Sequence::Delay(
                    Some(wait.clone().into()),
                    Range(1, Some(1), false),
                    Sequence::Is(boolean.clone()).into(),
                );
                let goto = next.repeated(*range, word, starts);
                if *operator == "[->" { goto } else { wait.ends(word, goto) }
            }
            Sequence::Join(operator, a, b) => from_each(&|start| {
                let [first, second] = [a, b].map(|it| it.ends(word, start));
                match *operator {
                    "or" => first | second,
                    "intersect" => first & second,
                    "and" => padded(first, word) & second | first & padded(second, word),
                    _ => padded(a.ends(word, padded(start, word)), word) & second,
                }
            }),
            Sequence::Throughout(boolean, a) => from_each(&|start| {
                Sequence::Is(boolean.clone()).repeated(Range(0, None, false), word, start)
                    & a.ends(word, start)
            }),
            Sequence::FirstMatch(a) => from_each(&|start| {
                let earliest = each(a.ends(&word.dual(), start)).next().unwrap_or(LONGEST);
                a.ends(word, start) & ((2 << earliest) - 1)
            }),
        }
    }

    fn repeated(&self, range: Range, word: &Word, starts: Ends) -> Ends {
        let mut ends = (0..range.0).fold(starts, |ends, _| self.ends(word, ends));
        let mut all = ends;
        for _ in range.numbers(LONGEST).skip(1) {
            ends = self.ends(word, ends) & !all;
            all |= ends;
            if ends == 0 {
                break;
            }
        }
        all
    }

    /// The last positions of its nonempty matches.
    fn matches(&self, word: &Word) -> impl Iterator<Item = usize> + use<> {
        each(self.ends(word, 1) >> 1)
    }

    /// The standard forbids a sequence that can never match, where a property needs one.
    fn can_match(&self) -> bool {
        self.matches(&Word { prefix: Vec::new(), cycle: vec![Letter::Top] }).next().is_some()
    }
}

impl fmt::Display for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sequence::Is(boolean) => f.write_str(&boolean.0),
            Sequence::Delay(a, range, b) => write!(f, "({} ##[{range}] {b})", a.iter().join("")),
            Sequence::Repeat(a, range) => write!(f, "({a}[*{range}])"),
            Sequence::Count(operator, boolean, range) => write!(f, "({}{operator}{range}])", boolean.0),
            Sequence::Join(operator, a, b) => write!(f, "({a} {operator} {b})"),
            Sequence::Throughout(boolean, a) => write!(f, "({} throughout {a})", boolean.0),
            Sequence::FirstMatch(a) => write!(f, "first_match({a})"),
        }
    }
}

#[derive(Clone)]
pub enum Property {
    /// `strong`, `weak`, or nothing.
    Of(&'static str, Sequence),
    Not(Box<Property>),
    Binary(&'static str, Box<Property>, Box<Property>),
    After(&'static str, Sequence, Box<Property>),
    Ranged(&'static str, Range, Box<Property>),
    Abort(&'static str, Boolean, Box<Property>),
    If(Boolean, Box<Property>, Box<Property>),
}

impl Property {
    /// `parameter` is the value of `u`, which then stands only where a larger one helps.
    pub fn random(random: &mut Rng, depth: usize, parameter: Option<usize>) -> Property {
        let mut sequence = |parameter| {
            std::iter::repeat_with(|| Sequence::random(random, 2, parameter))
                .find(Sequence::can_match)
                .unwrap()
        };
        let (positive, plain) = (sequence(parameter), sequence(None));
        let (boolean, Range(first, last, _)) = (Boolean::random(random), Range::random(random));
        let kind = if depth == 0 { 0 } else { random.u8(..14) };
        let choice = random.usize(..);
        let pick = |words: &[&'static str]| words[choice % words.len()];
        let mut inner = |parameter| Box::new(Property::random(random, depth - 1, parameter));
        match kind {
            0 => Property::Of(pick(&["", "", "weak", "strong"]), positive),
            1 => Property::Not(inner(None)),
            2 => Property::Binary(pick(&["implies", "iff"]), inner(None), inner(None)),
            3 | 4 => {
                let operator = pick(&["and", "or", "until", "s_until", "until_with", "s_until_with"]);
                Property::Binary(operator, inner(parameter), inner(parameter))
            }
            5..=8 => {
                Property::After(pick(&["|->", "|=>", "|->", "|=>", "#-#", "#=#"]), plain, inner(parameter))
            }
            9 => Property::Ranged(
                pick(&["always", "s_eventually"]),
                Range(first, last, false),
                inner(parameter),
            ),
            10 => {
                let operator = pick(&["s_always", "eventually", "nexttime", "s_nexttime"]);
                let last = if operator.ends_with("nexttime") { first } else { last.unwrap_or(3) };
                Property::Ranged(operator, Range(first, Some(last), false), inner(parameter))
            }
            11 => Property::If(boolean, inner(parameter), inner(parameter)),
            _ => Property::Abort(pick(&["accept_on", "reject_on", "disable iff"]), boolean, inner(parameter)),
        }
    }

    /// Whether it holds from each position of the word.
    pub fn is_asserted_on(&self, word: &Word) -> bool {
        word.starts().all(|start| self.holds(&word.from(start)))
    }

    fn fails(&self, word: &Word) -> bool {
        !self.holds(&word.dual())
    }

    fn holds(&self, word: &Word) -> bool {
        let at = |property: &Property, position: usize| property.holds(&word.from(position));
        let exists = |position: usize| word.get(position).is_some();
        match self {
            Property::Of("strong", sequence) => sequence.matches(word).next().is_some(),
            Property::Of(_, sequence) => word
                .positions()
                .all(|last| sequence.matches(&word.cut(last + 1, Letter::Top)).next().is_some()),
            Property::Not(p) => p.fails(word),
            Property::Binary("and", p, q) => p.holds(word) && q.holds(word),
            Property::Binary("or", p, q) => p.holds(word) || q.holds(word),
            Property::Binary("implies", p, q) => p.fails(word) || q.holds(word),
            Property::Binary("iff", p, q) => {
                (p.fails(word) || q.holds(word)) && (q.fails(word) || p.holds(word))
            }
            Property::Binary(until, p, q) => {
                let decide = |position| match (at(p, position), at(q, position)) {
                    (p, true) if p || !until.ends_with("_with") => Some(true),
                    (p, _) => (!p).then_some(false),
                };
                word.starts().find_map(decide).unwrap_or(!until.starts_with("s_"))
            }
            Property::After(operator, sequence, p) => {
                let one_more = Sequence::Delay(
                    Some(sequence.clone().into()),
                    Range(1, Some(1), false),
                    Sequence::Is(Boolean::one()).into(),
                );
                let sequence = if operator.contains('=') { &one_more } else { sequence };
                let first_of_its_suffix = |&end: &usize| {
                    end.min(
                        word.prefix.len() + end.saturating_sub(word.prefix.len()) % word.cycle.len().max(1),
                    )
                };
                if operator.starts_with('#') {
                    sequence.matches(word).unique_by(first_of_its_suffix).any(|end| at(p, end))
                } else {
                    sequence.matches(&word.dual()).unique_by(first_of_its_suffix).all(|end| at(p, end))
                }
            }
            Property::Ranged(operator, range, p) => {
                let beyond_the_end = !operator.starts_with("s_");
                let last = if word.cycle.is_empty() {
                    word.prefix.len().max(range.0)
                } else {
                    range.0 + word.starts().end
                };
                let mut truths =
                    range.numbers(last).map(|step| if exists(step) { at(p, step) } else { beyond_the_end });
                if operator.ends_with("eventually") {
                    truths.any(|truth| truth)
                } else {
                    truths.all(|truth| truth)
                }
            }
            Property::Abort("reject_on", condition, p) => {
                Property::Abort("accept_on", condition.clone(), Property::Not(p.clone()).into()).fails(word)
            }
            Property::Abort(_, condition, p) => {
                let first = word.starts().find(|&position| condition.holds(word.get(position)));
                p.holds(word) || first.is_some_and(|position| p.holds(&word.cut(position, Letter::Top)))
            }
            Property::If(condition, p, q) => {
                let [is_true, is_triggered] = [word, &word.dual()].map(|word| condition.holds(word.get(0)));
                (!is_triggered || p.holds(word)) && (is_true || q.holds(word))
            }
        }
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Property::Of(strength, sequence) => write!(f, "{strength}({sequence})"),
            Property::Not(p) => write!(f, "(not {p})"),
            // Of two sequences these would make a sequence.
            Property::Binary(operator @ ("and" | "or"), p, q) => write!(f, "({p} {operator} (not not {q}))"),
            Property::Binary(operator, p, q) => write!(f, "({p} {operator} {q})"),
            Property::After(operator, sequence, p) => write!(f, "({sequence} {operator} {p})"),
            Property::Ranged(operator, range, p) => write!(f, "({operator} [{range}] {p})"),
            Property::Abort(operator, condition, p) => write!(f, "({operator} ({}) {p})", condition.0),
            Property::If(condition, p, q) => write!(f, "(if ({}) {p} else {q})", condition.0),
        }
    }
}
