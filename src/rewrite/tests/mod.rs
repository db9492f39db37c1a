//! Each form keeps the meaning that is claimed for it, on random formulas and traces.

mod families;
mod hybrid;

use quickcheck::Gen;
use rustc_hash::FxHashMap;

use super::*;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trace::Lasso;
use crate::trace::random::lasso;
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::random::{Options, below};
use crate::trusted::formula::*;

type Form = fn(&Formula) -> Result<Formula>;

fn parse(text: &str) -> Formula {
    parse_property("test", text).unwrap_or_else(|error| panic!("{error}")).formula
}

/// A formula, a trace, and values for the parameters.
struct Case {
    formula: Formula,
    trace: Lasso,
    values: FxHashMap<String, u32>,
}

fn cases(options: Options, count: u64) -> impl Iterator<Item = Case> {
    (0..count).map(move |seed| {
        let random = &mut Gen::from_size_and_seed(1, seed);
        let formula = options.generate(random);
        let trace = lasso(random, &["p", "q"], 6);
        let values = formula.params.iter().map(|name| (name.clone(), 1 + below(random, 4) as u32)).collect();
        Case { formula, trace, values }
    })
}

fn parametric(mixed_kinds: bool) -> impl Iterator<Item = Case> {
    cases(Options { params: 2, mixed_kinds, ..Options::default() }, 1500)
}

impl Case {
    fn valuation(&self, formula: &Formula) -> Vec<Value> {
        formula.params.iter().map(|name| Value::Finite(self.values[name])).collect()
    }

    fn satisfies(&self, formula: &Formula) -> bool {
        self.trace.satisfies(formula, &self.valuation(formula), &Budget::unlimited()).unwrap()
    }

    /// The truth of `formula` on each interval near the start.
    fn truths(&self, formula: &Formula) -> Vec<bool> {
        let mut evaluator = self.trace.evaluator(formula, &self.valuation(formula), &Budget::unlimited());
        let intervals = (0..5).flat_map(|x| (x..x + 5).map(move |y| (x, y)));
        intervals.map(|(x, y)| evaluator.truth(formula.root(), x, y).unwrap()).collect()
    }

    fn assert_equivalent(&self, result: &Formula) {
        assert_eq!(self.truths(&self.formula), self.truths(result), "{} became {result}", self.formula);
        assert_eq!(&parse(&result.to_string()), result);
    }

    /// Gives the `upward` parameters a value, if any, and the downward ones 1.
    fn set(&mut self, upward: Option<u32>) {
        for (name, kind) in self.formula.params.iter().zip(kinds(&self.formula)) {
            let value = if kind.unwrap() == Kind::Upward { upward } else { Some(1) };
            self.values.extend(value.map(|value| (name.clone(), value)));
        }
    }

    /// Colours the trace with blocks whose lengths repeat.
    fn color(&mut self, blocks: [usize; 2]) {
        let (trace, cycle) = (&self.trace, blocks[0] + blocks[1]);
        let letter = |position: usize| {
            let color = (position % cycle < blocks[0]).then_some(2);
            trace.letter(position).iter().filter(|&prop| prop < 2).chain(color).collect()
        };
        let letters = (0..trace.loop_start + trace.period() * cycle).map(letter).collect();
        self.trace = Lasso { props: ["p", "q", "c"].map(Into::into).into(), letters, ..*trace };
    }
}

fn all_nodes(formula: &Formula, test: impl Fn(Node) -> bool) -> bool {
    formula.nodes().all(|(_, node)| test(node))
}

fn is_ltl(node: Node) -> bool {
    use Node::*;
    matches!(
        node,
        Next(..)
            | Previous(..)
            | WeakPrevious(..)
            | ScanWindow(..)
            | TemporalWindow(..)
            | Scan(..)
            | Temporal(..)
    )
}

fn is_normal(formula: &Formula) -> bool {
    all_nodes(formula, |node| match node {
        Node::Not(a) => matches!(formula[a], Node::Prop(_) | Node::Len(Bound { param: None, .. })),
        _ => !matches!(node, Node::Binary(Connective::Implies, ..)),
    })
}

/// For a node with a parameter, whether its bound is an upper one.
fn parametric_upper(node: Node) -> Option<bool> {
    let bound = node.bound().filter(|bound| bound.param.is_some())?;
    Some(matches!(bound.comparison, Comparison::Less | Comparison::AtMost))
}

#[test]
fn hs_is_equivalent_and_has_no_ltl() {
    for case in parametric(true) {
        let result = hs(&case.formula).unwrap();
        case.assert_equivalent(&result);
        assert!(all_nodes(&result, |node| !is_ltl(node)), "{result}");
    }
}

#[test]
fn core_is_equivalent_and_keeps_to_its_operators() {
    use Relation::*;
    for case in parametric(true) {
        let result = core(&case.formula).unwrap();
        case.assert_equivalent(&result);
        let is_allowed = |node| match node {
            Node::Modal(Quantifier::Forall, ..) if parametric_upper(node) == Some(false) => false,
            Node::Modal(_, relation, ..) => matches!(relation, B | Bbar | Bbarw | E | Ebar | Ebarw),
            _ => !is_ltl(node) && !matches!(node, Node::Left(_) | Node::Right(_)),
        };
        assert!(is_normal(&result) && all_nodes(&result, is_allowed), "{result}");
    }
}

#[test]
fn negated_is_the_negation_and_swaps_the_kinds() {
    for mut case in parametric(true) {
        let result = negated(&case.formula).unwrap();
        assert!(is_normal(&result), "{result}");
        for (name, before) in case.formula.params.iter().zip(kinds(&case.formula)) {
            let after = kinds(&result).remove(result.params.get_index_of(name).unwrap());
            let is_upward = |kind: Result<Kind, _>| kind.ok().map(|kind| kind == Kind::Upward);
            assert_eq!(is_upward(after), is_upward(before).map(|upward| !upward), "{result}");
        }
        case.formula = case.formula.clone().under(Node::Not);
        case.assert_equivalent(&result);
    }
}

#[test]
fn values_become_constants() {
    for case in parametric(true) {
        let first = case.formula.params.first();
        let only_first = |name| (Some(name) == first).then(|| case.values[name]);
        let result = with_values(&case.formula, &Vec::from_iter(case.formula.params.iter().map(only_first)));
        case.assert_equivalent(&result);
        assert!(result.params.iter().eq(case.formula.params.iter().skip(1)));
    }
    assert_eq!(with_values(&parse("F{<=u-3} p & G{>u-3} q"), &[Some(1)]), parse("F{<0} p & G{>=0} q"));
}

#[test]
fn a_parameter_helps_in_the_direction_of_its_kind() {
    for mut case in parametric(false) {
        for (name, kind) in case.formula.params.iter().zip(kinds(&case.formula)) {
            let smaller = case.truths(&case.formula);
            case.values.insert(name.clone(), case.values[name] + 1);
            let (larger, is_upward) = (case.truths(&case.formula), kind.unwrap() == Kind::Upward);
            let helps = |(&smaller, &larger)| smaller == larger || larger == is_upward;
            assert!(smaller.iter().zip(&larger).all(helps), "{name} in {}", case.formula);
        }
    }
}

#[test]
fn prompt_is_equivalent_with_downward_parameters_at_one() {
    for mut case in parametric(false) {
        let result = prompt(&case.formula).unwrap();
        case.set(None);
        case.assert_equivalent(&result);
        let is_allowed = |node| {
            parametric_upper(node)
                .is_none_or(|upper| upper && matches!(node, Node::Modal(Quantifier::Exists, ..)))
        };
        assert!(is_normal(&result) && all_nodes(&result, is_allowed), "{result}");
    }
}

#[test]
fn colored_obeys_the_colour_lemma() {
    // Random offsets are -1 to 1, and a bound on steps adds 1 to that.
    for mut case in parametric(false).filter(|case| !case.formula.params.is_empty()) {
        let result = colored(&case.formula).unwrap();
        assert!(result.params.is_empty());
        let spacing = *case.values.values().max().unwrap() as usize + 2;
        case.color([spacing, spacing + 1]);
        assert!(!case.satisfies(&case.formula) || case.satisfies(&result), "spaced: {}", case.formula);
        case.color([2, 1]);
        case.set(Some(2 * 2 + 2));
        assert!(!case.satisfies(&result) || case.satisfies(&case.formula), "bounded: {}", case.formula);
    }
}

#[test]
fn colored_allows_one_change_and_needs_infinitely_many() {
    let satisfies = |colors: &str, loop_start| {
        let letter = |color| Bits::from_bools([color == '1']);
        let trace =
            Lasso { props: vec!["c_".into()], letters: colors.chars().map(letter).collect(), loop_start };
        trace
            .satisfies(&colored(&parse("!c & <A>{<=u} len{=4}")).unwrap(), &[], &Budget::unlimited())
            .unwrap()
    };
    assert!(satisfies("0011", 0) && satisfies("1000", 0));
    assert!(!satisfies("0010", 0) && !satisfies("0011", 3));
}

#[test]
fn forms_are_readable() {
    let forms: [(&str, Form); 5] =
        [("hs", hs), ("core", core), ("prompt", prompt), ("colored", colored), ("negated", negated)];
    let mut lines = Vec::new();
    for text in ["G (req -> F{<=u} grant)", "[L]{>u} <D>{>l} p"] {
        lines.push(text.to_owned());
        lines.extend(forms.map(|(name, form)| format!("  {name}: {}", form(&parse(text)).unwrap())));
    }
    lines.extend(
        ["<A>{<=3} <B> x", "<Ebar> p"].map(|text| format!("{text}\n  hl: {}", hl(&parse(text)).unwrap())),
    );
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn refusals_say_what_to_do() {
    let message = |result: Result<Formula>| result.unwrap_err().to_string();
    assert!(message(prompt(&parse("F{<=u} p & G{<=u} q"))).contains("the option `set`"));
    assert!(message(hs(&parse("F{<=4000000000} p"))).contains("above the limit"));
    assert!(hl(&parse("F{<=u} p")).unwrap_err().to_string().contains("the option `set`"));
}

#[test]
fn deep_formulas_stay_linear() {
    let depth = 20_000;
    let formula = parse(&format!("{}p", "<A>{<=u} ".repeat(depth)));
    for form in [core, colored] as [Form; 2] {
        assert!(form(&formula).unwrap().to_string().len() < 150 * depth);
    }
    let mixed = with_values(&parse(&format!("{}p", "<Abar>{<=u} ".repeat(depth))), &[Some(2)]);
    assert!(hl(&mixed).unwrap().to_string().len() < 300 * depth);
}

#[test]
fn fragments_are_named_with_their_classes() {
    for (text, expected) in [
        ("G (p -> F q)", "LTL: PSPACE-complete"),
        ("G (p -> O{<=5} q)", "LTL with past: PSPACE-complete (constants in unary)"),
        ("G (p -> F{<=u} q)", "parametric LTL: PSPACE-complete"),
        ("[A] <L> p", "HS(A, L): in EXPSPACE"),
        ("[B] <A>{<u} p", "PHS(A, B): EXPSPACE-complete"),
        ("p U <Bbar> q", "HS(Bbar) and LTL: EXPSPACE-complete"),
        ("<A> Y p", "HS(A) and LTL with past: decidable by a non-elementary procedure"),
        ("<A> [B] <E> p", "HS(A, B, E): EXPSPACE-hard, and decidable by a non-elementary procedure"),
    ] {
        assert_eq!(fragment(&parse(text)).to_string(), expected);
    }
}

#[test]
fn the_manual_shows_what_the_forms_give() {
    let formula = parse("G (req -> F{<=u} grant)");
    for (name, form) in [("hs", hs), ("prompt", prompt), ("negated", negated)] as [(&str, Form); 3] {
        let line = format!("{name:10}{}", form(&formula).unwrap());
        assert!(include_str!("../../../docs/logic.md").contains(&line), "{line}");
    }
}
