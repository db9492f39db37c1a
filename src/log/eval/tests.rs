//! The evaluator against two others: the checker's on lassos, and the definitions on a closed log with times.

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Assuming;
use crate::log::read::{self, Recording, Selection};
use crate::log::{End, Observed};
use crate::support::budget::Budget;
use crate::trace::Lasso;
use crate::trusted::base::bits::Bits;
use crate::trusted::eval::oracle::relates;
use crate::trusted::formula::{
    Atom, Bound, Comparison, Connective, Direction, Formula, Id, Node, Period, Quantifier, Relation,
    Temporal, Value, random,
};

/// The ticks of a step.
const STEP: i64 = 4;

/// A time, and the cells of `p` and `q`. A cell may be missing.
type Row = (i64, [Option<bool>; 2]);

struct Case {
    formula: Formula,
    valuation: Vec<Value>,
    rows: Vec<Row>,
}

impl Case {
    /// `gaps` are the distances that rows may have.
    fn random(seed: u64, gaps: &[i64], has_missing: bool) -> Case {
        let random = &mut Rng::with_seed(seed);
        let options = match seed % 3 {
            0 => random::Options {
                params: 1,
                mixed_kinds: true,
                ..random::Options::with_counters(Relation::ALL[seed as usize / 3 % 14])
            },
            1 => random::Options { future: false, past: false, depth: 4, ..Default::default() },
            _ => random::Options { params: 1, mixed_kinds: true, ..Default::default() },
        };
        let formula = options.seeded(seed);
        let valuation = formula.params.iter().map(|_| Value::Finite(random.u32(1..9))).collect();
        let length = if seed.is_multiple_of(50) && gaps.len() == 1 {
            random.usize(60..140)
        } else {
            random.usize(1..8)
        };
        let mut time = 0;
        let row = |_| {
            time += gaps[random.usize(..gaps.len())];
            (time, [(); 2].map(|()| (!has_missing || random.u8(..8) > 0).then(|| random.u8(..3) > 0)))
        };
        Case { formula, valuation, rows: (0..length).map(row).collect() }
    }

    /// The rows with their copies.
    fn held(&self) -> Vec<Row> {
        let (first, last) = (self.rows[0].0, self.rows[self.rows.len() - 1].0);
        let copy = |time| {
            let &(own, cells) = self.rows.iter().rfind(|row| row.0 <= time)?;
            (own < time).then_some((time, cells))
        };
        let copies = (first..last).step_by(STEP as usize).filter_map(copy);
        self.rows.iter().copied().chain(copies).sorted_by_key(|row| row.0).collect()
    }

    /// The truth at the first positions. Another key's rows stand among those of the case, and end with them.
    fn evaluated(&self, end: End, holds: bool, assuming: Assuming, positions: usize) -> Vec<bool> {
        let line = |key, &(time, cells): &Row| {
            let [p, q] = cells.map(|cell| cell.map_or(String::new(), |truth| truth.to_string()));
            format!("{time},{key},{p},{q}\n")
        };
        let lines =
            self.rows.iter().flat_map(|row| [line("other", &(row.0, [Some(true); 2])), line("own", row)]);
        let text = format!("time,key,p,q\n{}", lines.format(""));
        let budget = Budget::unlimited();
        let mut selection = Selection::new([&self.formula], Some("key"), &budget);
        selection.time = Some("time");
        selection.step = Period::read(&STEP.to_string());
        selection.holds = holds;
        let Ok(Recording::Log(log)) = read::text("log", &text, true, &selection) else { panic!("{text}") };
        let observed = Observed::new(&self.formula, &log, end, &budget).unwrap();
        let mut evaluator = observed.evaluator(&self.formula, &[self.formula.root()]);
        // What is kept from one run to the next must do no harm.
        let other = vec![Value::Finite(2); self.valuation.len()];
        for (key, valuation) in [(0, &other), (1, &other), (1, &self.valuation)] {
            evaluator.run(key, valuation, assuming).unwrap();
        }
        (0..positions as i64).map(|at| evaluator.runs(0, true).any(|run| run.contains(&at))).collect()
    }
}

/// Gives each occurrence of an atom its polarity in its name, as in `p+`.
fn polarised(formula: &Formula, id: Id, is_positive: bool, arena: &mut Formula) -> Id {
    let mut operand = |id, is_same: bool| polarised(formula, id, is_positive == is_same, arena);
    let node = match formula[id] {
        Node::Prop(prop) => {
            let name = format!("{}{}", formula.props[prop as usize], if is_positive { '+' } else { '-' });
            return arena.add_atom(Atom::proposition(&name), 0..0);
        }
        Node::Not(f) => Node::Not(operand(f, false)),
        Node::Binary(Connective::Implies, f, g) => {
            Node::Binary(Connective::Implies, operand(f, false), operand(g, true))
        }
        Node::Binary(connective @ (Connective::Iff | Connective::Xor), f, g) => {
            let [[f, not_f], [g, not_g]] = [f, g].map(|id| {
                let [same, opposite] =
                    [is_positive, !is_positive].map(|it| polarised(formula, id, it, arena));
                [same, arena.add(Node::Not(opposite), 0..0)]
            });
            let cases = if connective == Connective::Iff {
                [(f, g), (not_f, not_g)]
            } else {
                [(f, not_g), (not_f, g)]
            };
            let [one, other] = cases.map(|(f, g)| arena.add(Node::Binary(Connective::And, f, g), 0..0));
            Node::Binary(Connective::Or, one, other)
        }
        node => node.map_operands(|id| operand(id, true)),
    };
    arena.add(node, 0..0)
}

#[test]
fn an_open_log_is_a_lasso_whose_unknown_values_are_all_good_or_all_bad() {
    let budget = Budget::unlimited();
    let mut verdicts = [0; 2];
    for seed in 0..3000 {
        let holds = seed % 2 == 0;
        let case = Case::random(seed, if holds { &[STEP, 2 * STEP, 7 * STEP] } else { &[STEP] }, true);
        let assuming = [Assuming::THE_BEST, Assuming::THE_WORST, Assuming::BAD_REST, Assuming::BAD_VALUES]
            [seed as usize / 6 % 4];
        let mut arena = case.formula.without_nodes();
        let root = polarised(&case.formula, case.formula.root(), true, &mut arena);
        let formula = arena.subformula(root);
        let letter = |cells: [Option<bool>; 2], is_good: bool| {
            let truth = |name: &Atom| {
                cells[usize::from(name.starts_with('q'))].unwrap_or(name.ends_with('+') == is_good)
            };
            Bits::from_bools(formula.props.iter().map(truth))
        };
        let mut letters =
            case.held().into_iter().map(|(_, cells)| letter(cells, assuming.bad_before == 0)).collect_vec();
        let loop_start = letters.len();
        letters.push(letter([None; 2], assuming.good_rest));
        let trace = Lasso { props: formula.props.iter().cloned().collect(), letters, loop_start };
        let mut tables = trace.evaluator(&formula, &case.valuation, &budget);
        let found = case.evaluated(End::Open, holds, assuming, loop_start + 20);
        for (position, found) in found.into_iter().enumerate().rev() {
            let truth = tables.truth(formula.root(), position, position).unwrap();
            assert_eq!(found, truth, "{seed}: {formula} at {position} of {trace}");
            verdicts[usize::from(truth)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 20_000), "{verdicts:?}");
}

#[test]
fn on_a_closed_log_with_times_each_operator_means_what_it_is_defined_to() {
    let mut verdicts = [0; 2];
    for seed in 0..6000 {
        let holds = seed % 2 == 0;
        let case = Case::random(seed, &[0, 1, 2, STEP, STEP, 6, 2 * STEP, 13], false);
        let rows = if holds { case.held() } else { case.rows.clone() };
        let found = case.evaluated(End::Closed, holds, Assuming::THE_BEST, rows.len());
        let mut definitions = Definitions { case: &case, rows, known: FxHashMap::default() };
        for (position, found) in found.into_iter().enumerate() {
            let truth = definitions.truth(case.formula.root(), position, position);
            assert_eq!(found, truth, "{seed}: {} at {position} of {:?}", case.formula, definitions.rows);
            verdicts[usize::from(truth)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 8000), "{verdicts:?}");
}

struct Definitions<'a> {
    case: &'a Case,
    rows: Vec<Row>,
    known: FxHashMap<(Id, usize, usize), bool>,
}

impl Definitions<'_> {
    fn time(&self, position: usize) -> i64 {
        self.rows.get(position).map_or(self.rows[self.rows.len() - 1].0 + STEP, |row| row.0)
    }

    fn meets(&self, bound: Option<Bound>, from: usize, to: usize) -> bool {
        bound.is_none_or(|bound| {
            let order = (self.time(to) - self.time(from))
                .abs()
                .cmp(&(STEP * bound.limit(&self.case.valuation).unwrap()));
            match bound.comparison {
                Comparison::Less => order.is_lt(),
                Comparison::AtMost => order.is_le(),
                Comparison::Equal => order.is_eq(),
                Comparison::AtLeast => order.is_ge(),
                Comparison::Greater => order.is_gt(),
            }
        })
    }

    fn truth(&mut self, id: Id, x: usize, y: usize) -> bool {
        if let Some(&truth) = self.known.get(&(id, x, y)) {
            return truth;
        }
        let truth = self.define(id, x, y);
        *self.known.entry((id, x, y)).or_insert(truth)
    }

    fn define(&mut self, id: Id, x: usize, y: usize) -> bool {
        let (formula, length) = (&self.case.formula, self.rows.len());
        match formula[id] {
            Node::Const(truth) => truth,
            Node::Prop(prop) => {
                let column = usize::from(formula.props[prop as usize].name() == "q");
                self.rows[x..=y].iter().all(|(_, cells)| cells[column] == Some(true))
            }
            Node::Len(bound) => self.meets(Some(bound), x, y + 1),
            Node::Not(f) => !self.truth(f, x, y),
            Node::Binary(connective, f, g) => connective.apply(self.truth(f, x, y), self.truth(g, x, y)),
            Node::Left(f) => self.truth(f, x, x),
            Node::Right(f) => self.truth(f, y, y),
            Node::Next(steps, f) => {
                y + (steps as usize) < length && self.truth(f, y + steps as usize, y + steps as usize)
            }
            Node::Previous(steps, f) => y.checked_sub(steps as usize).is_some_and(|z| self.truth(f, z, z)),
            Node::WeakPrevious(steps, f) => y.checked_sub(steps as usize).is_none_or(|z| self.truth(f, z, z)),
            Node::Modal(quantifier, relation, bound, f) => {
                let wanted = quantifier == Quantifier::Exists;
                let mut all = (0..length).flat_map(|v| (v..length).map(move |z| (v, z)));
                let is_found = all.any(|(v, z)| {
                    relates(relation, [x, y], [v, z])
                        && self.meets(bound, v, z + 1)
                        && self.truth(f, v, z) == wanted
                });
                is_found == wanted
            }
            node @ (Node::Scan(quantifier, direction, _, g)
            | Node::ScanWindow(quantifier, direction, _, g)) => {
                self.until(node, direction, quantifier, None, g, y)
            }
            Node::Temporal(Temporal::WeakUntil, f, g) => (y..length)
                .all(|z| self.truth(f, z, z) || (y..=z).any(|before| self.truth(g, before, before))),
            Node::Temporal(Temporal::StrongRelease, f, g) => (y..length)
                .any(|z| self.truth(f, z, z) && (y..=z).all(|before| self.truth(g, before, before))),
            node @ (Node::Temporal(operator, f, g) | Node::TemporalWindow(operator, _, f, g)) => {
                self.until(node, operator.direction(), operator.quantifier(), Some(f), g, y)
            }
            Node::Attempt(..) | Node::Sequence(_) => unreachable!("no assertion is generated"),
        }
    }

    fn until(
        &mut self,
        node: Node,
        direction: Direction,
        quantifier: Quantifier,
        f: Option<Id>,
        g: Id,
        y: usize,
    ) -> bool {
        let wanted = quantifier == Quantifier::Exists;
        let delay = STEP * i64::from(node.window().map_or(0, |window| window.delay()));
        let way = if direction == Direction::Future {
            (y..self.rows.len()).collect_vec()
        } else {
            (0..=y).rev().collect()
        };
        for z in way {
            let is_in_window = self.meets(node.bound(), y, z) && (self.time(z) - self.time(y)).abs() >= delay;
            if is_in_window && self.truth(g, z, z) == wanted {
                return wanted;
            } else if f.is_some_and(|f| self.truth(f, z, z) != wanted) {
                break;
            }
        }
        !wanted
    }
}
