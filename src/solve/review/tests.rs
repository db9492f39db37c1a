//! A review against the definitions of its findings, each asked of the whole set with no sharing.

use std::cell::RefCell;
use std::time::Duration;

use itertools::Itertools;

use crate::{Interrupt, Journal, Options, Outcome, Properties, Review, Verdict};

/// Its text, and that of its trigger.
type Drawn = (String, Option<String>);

fn draw(random: &mut fastrand::Rng) -> Drawn {
    // The two groups share no name, so some sets have several components.
    let groups = [["a", "b", "c", "n = 1", "n > 1"], ["p", "q", "Y p", "k < prev(k)", "k = 0"]];
    let atoms = groups[usize::from(random.u8(..4) == 0)];
    let [m, a, b] =
        [(); 3].map(|()| format!("{}({})", ["", "", "!"][random.usize(..3)], atoms[random.usize(..5)]));
    let b = if random.bool() { ["x", "!x"][random.usize(..2)].to_owned() } else { b };
    let response = format!("{} {b}", ["", "", "X", "F[0,2]", "G[0,2]", "F", "Y"][random.usize(..7)]);
    match random.u8(..8) {
        0 => (format!("G !({m} & {a})"), None),
        1 => (format!("F {a} | {b}"), None),
        2 => (format!("G ({m} -> ({a} -> {response}))"), Some(format!("{m} & {a}"))),
        3 => (format!("G ({m} -> G ({a} -> {response}))"), Some(format!("{a} & O {m}"))),
        _ => (format!("G ({a} -> {response})"), Some(a)),
    }
}

const TYPES: &str = "var n : 0..3; var k : 0..2\n";

fn has_trace(set: &[Drawn], members: impl IntoIterator<Item = usize>, goal: &str) -> bool {
    let parts = members.into_iter().map(|index| format!("({}) & ", set[index].0)).join("");
    crate::sat(&format!("{TYPES}{parts}({goal})"), &Options::default()).unwrap().verdict == Verdict::Sat
}

fn index(name: &str) -> usize {
    name.parse::<usize>().unwrap() - 1
}

#[test]
fn random_sets_have_just_the_findings_of_the_definitions() {
    let mut random = fastrand::Rng::with_seed(26);
    let mut counts = [0; 3];
    for _ in 0..40 {
        let set = (0..random.usize(3..8)).map(|_| draw(&mut random)).collect_vec();
        let text = TYPES.to_owned() + &set.iter().map(|(text, _)| text).join("\n");
        let outcome = crate::review(&text, &Options::default()).unwrap();
        let review = outcome.review.as_ref().unwrap();
        assert!(review.undecided.is_empty(), "{text}");
        if outcome.verdict == Verdict::Unsat {
            continue;
        }
        let all = || 0..set.len();
        let without = |one| all().filter(move |&index| index != one);
        let occurs = |indices: &[usize]| {
            format!("F ({})", indices.iter().map(|&index| set[index].1.as_ref().unwrap()).join(" & "))
        };
        let violated = |index: usize| format!("!({})", set[index].0);
        let (live, dead): (Vec<_>, Vec<_>) =
            all().filter(|&it| set[it].1.is_some()).partition(|&it| has_trace(&set, all(), &occurs(&[it])));
        let redundant = all().filter(|&it| !has_trace(&set, without(it), &violated(it))).collect_vec();
        let clashes = live.iter().copied().tuple_combinations().filter(|&(first, second)| {
            let goal = occurs(&[first, second]);
            !has_trace(&set, all(), &goal)
                && [first, second].iter().all(|&it| has_trace(&set, without(it), &goal))
        });
        assert_eq!(review.never_triggered.iter().map(|it| index(&it.0)).collect_vec(), dead, "{text}");
        assert_eq!(review.redundant.iter().map(|it| index(&it.0)).collect_vec(), redundant, "{text}");
        let pairs = review.clashes.iter().map(|it| (index(&it.first), index(&it.second))).collect_vec();
        assert_eq!(pairs, clashes.collect_vec(), "{text}");

        let lists = review.never_triggered.iter().map(|(name, it)| (it, occurs(&[index(name)])));
        let lists = lists.chain(review.redundant.iter().map(|(name, it)| (it, violated(index(name)))));
        let of_clashes =
            review.clashes.iter().zip(&pairs).map(|(it, pair)| (&it.finding, occurs(&[pair.0, pair.1])));
        for (finding, goal) in lists.chain(of_clashes) {
            let members = || finding.members.iter().map(|name| index(name));
            assert!(finding.minimal && !has_trace(&set, members(), &goal), "{text}");
            assert!(members().all(|one| has_trace(&set, members().filter(|&it| it != one), &goal)), "{text}");
        }
        let is_true = |trace: &str, formula: &str| {
            crate::eval(trace, &format!("{TYPES}{formula}"), &Options::default()).unwrap().verdict
                == Verdict::True
        };
        for (clash, &(first, second)) in review.clashes.iter().zip(&pairs) {
            let (trace, step) = clash.example().unwrap();
            let shown =
                format!("X[{step}] ({}) & ({}) & {}", clash.condition, set[first].0, violated(second));
            assert!(is_true(&trace, &shown), "{text}\n{trace}");
        }
        let trace = outcome.trace().unwrap();
        assert!(review.triggered.iter().all(|name| is_true(&trace, &occurs(&[index(name)]))), "{text}");
        for (count, found) in counts.iter_mut().zip([dead.len(), redundant.len(), pairs.len()]) {
            *count += found;
        }
    }
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
}

fn reviewed(text: &str) -> Review {
    crate::review(text, &Options::default()).unwrap().review.unwrap()
}

fn pairs(review: &Review) -> Vec<String> {
    review.clashes.iter().map(|it| format!("{} {}", it.first, it.second)).collect()
}

#[test]
fn requirements_that_share_no_name_can_clash_over_the_position() {
    assert_eq!(pairs(&reviewed("G (a -> Z false)\nG (b -> Y true)")), ["1 2"]);
}

#[test]
fn triggers_that_others_keep_apart_are_no_clash() {
    assert!(reviewed("G (a -> x)\nG (!a -> !x)").is_clean());
    assert!(pairs(&reviewed("G (a -> x)\nG (b -> !x)\nG !(a & b)")).is_empty());
    // To drop the first would not help, as the third says as much.
    assert!(pairs(&reviewed("G (a -> x & y)\nG (b -> !x)\nG (!a | x)")).is_empty());
}

#[test]
fn a_clash_holds_at_the_values_that_are_set() {
    let text = "G (a -> F{<=u} x)\nG (b -> G{<=2} !x)";
    let at = |value| {
        let options = Options { set: vec![("u".into(), value)], certify: true, ..Options::default() };
        pairs(&crate::review(text, &options).unwrap().review.unwrap())
    };
    assert_eq!(at(2), ["1 2"]);
    assert!(at(3).is_empty());
    assert!(reviewed(text).is_clean());
}

#[test]
fn a_finding_that_rests_on_constants_says_so() {
    let warnings = |text| crate::review(text, &Options::default()).unwrap().warnings.concat();
    assert!(
        warnings("G (a -> x = low)\nG (b -> x = high)").contains("a finding rests on taking these names")
    );
    assert_eq!(warnings("G (a -> x = low)\nG (b -> !(x = low))"), "");
}

/// The outcome, and the number of questions that were put to the solver.
fn counting_questions(text: &str) -> (Outcome, usize) {
    let (sender, receiver) = std::sync::mpsc::channel();
    let journal = Journal::new(move |line| sender.send(line.contains("searching for a witness")).unwrap());
    let outcome = crate::review(text, &Options { journal: Some(journal), ..Options::default() }).unwrap();
    (outcome, receiver.try_iter().filter(|&is_question| is_question).count())
}

#[test]
fn the_questions_grow_with_the_requirements_and_not_with_their_pairs() {
    let scoped = (0..60).map(|it| format!("G (on -> G (a{it} -> X b{it}))\n")).join("");
    let machines = (0..60).map(|it| format!("G (s{} = {} -> X x{it})\n", it / 3, it % 3)).join("");
    for (text, clashes) in [(scoped + "G (c -> X !b7)", vec!["8 61"]), (machines, vec![])] {
        let (outcome, questions) = counting_questions(&text);
        let review = outcome.review.unwrap();
        assert_eq!(pairs(&review), clashes);
        assert!(review.undecided.is_empty() && review.redundant.is_empty());
        assert!((60..360).contains(&questions), "{questions}");
    }
}

const FAULTY: &str = "dead: G (a -> b & !b)\nup: G (c -> x)\ndown: G (d -> !x)";

#[test]
fn a_review_that_is_stopped_keeps_its_verdict_and_its_findings() {
    for certify in [false, true] {
        let interrupt = Interrupt::default();
        let raiser = interrupt.clone();
        let journal = Journal::new(move |line| {
            if line.contains("looking for redundant") {
                raiser.raise();
            }
        });
        let options =
            Options { interrupt: Some(interrupt), journal: Some(journal), certify, ..Options::default() };
        let outcome = crate::review(FAULTY, &options).unwrap();
        let review = outcome.review.as_ref().unwrap();
        assert_eq!((outcome.verdict, review.never_triggered.len()), (Verdict::Sat, 1));
        assert_eq!(review.undecided.last().unwrap(), "whether there are further clashes");
        assert_eq!(review.undecided.len(), 4);
        assert_eq!(outcome.warnings.concat().contains("the certificate lacks some findings"), certify);
        assert!(outcome.certificate.iter().all(|certificate| crate::verify(certificate).is_ok()));
    }
}

#[test]
fn interim_outcomes_have_the_verdict_and_say_that_they_are_incomplete() {
    let options = Options { timeout: Some(Duration::from_secs(600)), ..Options::default() };
    let seen = RefCell::new(Vec::new());
    let query = Properties::parse(FAULTY, &options).unwrap().review().unwrap();
    let last = query.ask_with_interim(&|outcome| seen.borrow_mut().push(outcome)).unwrap();
    let seen = seen.into_inner();
    assert!(seen.iter().all(|outcome| outcome.verdict == Verdict::Sat));
    assert!(seen[0].to_json().contains("whether there are further findings"));
    let findings = |outcome: &Outcome| outcome.review.as_ref().map(|it| (pairs(it), it.undecided.clone()));
    assert_eq!(findings(seen.last().unwrap()), findings(&last));
}
