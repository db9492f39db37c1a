//! The paper's yardstick, one size above the example. Its wrong guesses fail late, so the explicit
//! engine gets through it only by learning dead ends.

use crate::common::{Scratch, shipped};

const TWO_BIT_INDICES: [(&str, &str); 6] = [
    ("first_index = X b0", "first_index = X b0 & X[2] b0"),
    ("last_index = X b1", "last_index = X b1 & X[2] b1"),
    ("at_next_sub(f) = X[2] f", "at_next_sub(f) = X[3] f"),
    (
        "index_grows = at_next_sub(X b1) <-> !X b1",
        "index_grows = (at_next_sub(X b1) <-> !X b1) & (at_next_sub(X[2] b1) <-> (X[2] b1 xor X b1))",
    ),
    ("G (sub -> X (!sub & !end))", "G (sub -> G[1:2] (!sub & !end))"),
    (
        "let same_index = both(b0) | both(b1)",
        "let second(b) = <B>{=2} right(b) & <A>{=3} right(b)
         let same_index = (both(b0) | both(b1)) & (second(b0) | second(b1))",
    ),
];

#[test]
fn the_yardstick_of_size_two_is_193_long() {
    let mut formula = std::fs::read_to_string(shipped("examples/yardstick.phs")).unwrap();
    for (old, new) in TWO_BIT_INDICES {
        assert!(formula.contains(old), "{old}");
        formula = formula.replace(old, new);
    }
    let scratch = Scratch::new();
    let run = scratch.solver(&[
        "sat",
        "-f",
        &formula,
        "--optimize",
        "--certify",
        "--engine",
        "automata",
        "--json",
        "--stats",
    ]);
    let result = run.exits(0).result();
    assert_eq!((&result["valuation"]["u"], &result["optimal"]), (&193.into(), &true.into()));
    assert!(result["stats"]["automaton_states"].as_u64().unwrap() < 2000, "{}", result["stats"]);
}
