//! Seeded random formulas over the whole language, for tests.

use quickcheck::{Arbitrary, Gen};

use super::{
    Bound, Comparison, Connective, Direction, Formula, Id, Node, Quantifier, Relation, Temporal, Window,
    kinds,
};

const PROPS: [&str; 4] = ["p", "q", "r", "s"];
const PARAMS: [&str; 4] = ["u", "v", "w", "k"];

/// What a random formula may contain. A formula numbers the names that it uses in its own order.
#[derive(Clone, Debug)]
pub struct Options {
    /// At least one. They are named `p`, `q`, `r`, `s`, `p4`, `p5`, ...
    pub props: usize,
    /// They are named `u`, `v`, `w`, `k`, `u4`, `u5`, ...
    pub params: usize,
    /// The most operators above an atom.
    pub depth: usize,
    /// The relations of modalities. With none there is no `len`, `left` or `right` either.
    pub relations: Vec<Relation>,
    /// Whether `X F G U R W M` occur.
    pub future: bool,
    /// Whether `Y Z O H S T` occur.
    pub past: bool,
    pub bounds: bool,
    pub max_constant: usize,
    /// Whether a parameter may be used both upward and downward.
    pub mixed_kinds: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            props: 2,
            params: 0,
            depth: 3,
            relations: Relation::ALL.into(),
            future: true,
            past: true,
            bounds: true,
            max_constant: 3,
            mixed_kinds: false,
        }
    }
}

impl Options {
    /// Bounds that are long enough to be kept in counters. Those arise under `<A>` and `<Abar>` above all.
    pub fn with_counters(other: Relation) -> Options {
        Options { relations: vec![Relation::A, Relation::Abar, other], max_constant: 8, ..Options::default() }
    }

    /// The formula of a seed.
    pub fn seeded(&self, seed: u64) -> Formula {
        self.generate(&mut Gen::from_size_and_seed(self.depth, seed))
    }

    pub fn generate(&self, random: &mut Gen) -> Formula {
        loop {
            let mut arena = Formula::default();
            arena.props = names(PROPS, self.props).map(|name| super::Atom::read(&name)).collect();
            arena.params = names(PARAMS, self.params).collect();
            let mut generator = Generator { options: self, random, arena };
            let root = generator.formula(self.depth);
            let formula = generator.arena.subformula(root);
            if self.mixed_kinds || kinds(&formula).iter().all(Result::is_ok) {
                return formula;
            }
        }
    }
}

fn names(first: [&str; 4], count: usize) -> impl Iterator<Item = String> {
    (0..count).map(move |index| first.get(index).map_or(format!("{}{index}", first[0]), |&name| name.into()))
}

/// A number below `count`, without the bias to extremes that `usize::arbitrary` has.
pub fn below(random: &mut Gen, count: usize) -> usize {
    (0..count.ilog2() + 8).fold(0, |number, _| (2 * number + usize::from(bool::arbitrary(random))) % count)
}

struct Generator<'a> {
    options: &'a Options,
    random: &'a mut Gen,
    arena: Formula,
}

impl Generator<'_> {
    fn below(&mut self, count: usize) -> usize {
        below(self.random, count)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn formula(&mut self, depth: usize) -> Id {
        let operator = if depth == 0 || self.below(10) == 0 { self.atom() } else { self.operator() };
        let node = operator.map_operands(|_| self.formula(depth - 1));
        self.arena.add(node, 0..0)
    }

    fn atom(&mut self) -> Node {
        match self.below(10) {
            0 => Node::Const(self.pick(&[false, true])),
            1 | 2 if self.options.bounds && !self.options.relations.is_empty() => Node::Len(self.bound()),
            _ => Node::Prop(self.below(self.options.props) as u32),
        }
    }

    fn operator(&mut self) -> Node {
        use {Connective::*, Temporal::*};
        let Options { future, past, bounds, max_constant, ref relations, .. } = *self.options;
        let hole = super::spelling::HOLE;
        let quantifier = self.pick(&[Quantifier::Exists, Quantifier::Forall]);
        let bound = (bounds && self.below(2) == 0).then(|| self.bound());
        loop {
            return match self.below(24) {
                0 | 1 => Node::Not(hole),
                2..=7 => Node::Binary(self.pick(&[And, And, And, Or, Or, Implies, Iff, Xor]), hole, hole),
                8..=14 if !relations.is_empty() => Node::Modal(quantifier, self.pick(relations), bound, hole),
                15 if !relations.is_empty() => self.pick(&[Node::Left(hole), Node::Right(hole)]),
                16 if future && bound.is_some() => Node::Next(self.below(max_constant + 1) as u32, hole),
                16 if future => Node::Next(1, hole),
                17 | 18 if future => {
                    self.confined(Node::Scan(quantifier, Direction::Future, None, hole), bound)
                }
                19 if future && bound.is_some() => {
                    let operator = self.pick(&[Until, Release]);
                    self.confined(Node::Temporal(operator, hole, hole), bound)
                }
                19 | 20 if future => {
                    Node::Temporal(self.pick(&[Until, Release, WeakUntil, StrongRelease]), hole, hole)
                }
                21 if past => {
                    let steps = bound.map_or(1, |_| self.below(max_constant + 1) as u32);
                    self.pick(&[Node::Previous(steps, hole), Node::WeakPrevious(steps, hole)])
                }
                22 if past => self.confined(Node::Scan(quantifier, Direction::Past, None, hole), bound),
                23 if past => {
                    let operator = self.pick(&[Since, Trigger]);
                    self.confined(Node::Temporal(operator, hole, hole), bound)
                }
                _ => continue,
            };
        }
    }

    /// The operator with the bound in braces, or with a window that ends at its number.
    fn confined(&mut self, operator: Node, bound: Option<Bound>) -> Node {
        let Some(bound) = bound else { return operator };
        if self.below(3) > 0 {
            return operator.within(Window { first: None, bound });
        }
        let latest = if bound.param.is_some() { self.options.max_constant } else { bound.offset as usize };
        let first = Some(self.below(latest + 1) as u32);
        operator.within(Window { first, bound: Bound { comparison: Comparison::AtMost, ..bound } })
    }

    fn bound(&mut self) -> Bound {
        use Comparison::*;
        if self.options.params > 0 && self.below(3) > 0 {
            let param = Some(self.below(self.options.params) as u32);
            let offset = self.pick(&[0, 0, 0, 0, 1, -1]);
            return Bound { comparison: self.pick(&[Less, AtMost, AtLeast, Greater]), param, offset };
        }
        let offset = self.below(self.options.max_constant + 1) as i64;
        Bound { comparison: self.pick(&[Less, AtMost, Equal, AtLeast, Greater]), param: None, offset }
    }
}
