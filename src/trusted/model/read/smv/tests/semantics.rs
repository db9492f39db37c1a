//! Small models whose behaviour is known.

use super::{Explored, assignments, design, shown};
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::{Domain, Role};

fn main_module(body: &str) -> Explored {
    Explored::of(&format!("MODULE main {body}"))
}

const TOGGLE: &str = "MODULE toggle VAR on : boolean; ASSIGN init(on) := FALSE; next(on) := !on;";

#[test]
fn main_is_a_process_so_a_step_may_change_nothing() {
    let model = main_module(&format!("VAR p : process toggle; q : process toggle; {TOGGLE}"));
    assert_eq!(model.after("0,0"), "0,0 0,1 1,0");
    let synchronous = main_module(&format!("VAR p : toggle; q : toggle; {TOGGLE}"));
    assert_eq!(synchronous.after("0,0"), "1,1");
}

#[test]
fn running_is_an_input_and_fairness_concerns_its_own_process() {
    let text = format!("MODULE main VAR p : process toggle; q : process toggle; {TOGGLE} FAIRNESS running");
    let design = design(&text, &["running", "p.running", "q.running"]);
    let running = &design.variables[0];
    assert_eq!((running.name.as_str(), running.role), ("running", Role::Input));
    assert_eq!(
        running.domain,
        Domain::Symbols(
            ["main", "p", "q"].map(|name| crate::trusted::expression::Scalar::Name(name.into())).into()
        )
    );
    assert_eq!(design.circuit.fair, design.atoms[1..]);
    for input in assignments(2) {
        let values = design.circuit.evaluate(&Bits::default(), &input);
        let runs: Vec<bool> = design.atoms.iter().map(|atom| atom.value(&values)).collect();
        assert_eq!(runs, ["main", "p", "q"].map(|process| process == shown(running, &values)));
    }
}

#[test]
fn a_waiting_process_freezes_only_what_it_assigns_and_its_trans_still_applies() {
    let model = main_module(
        "VAR p : process worker;
         MODULE worker VAR on : boolean; free : 0..2;
         ASSIGN init(on) := FALSE; next(on) := TRUE;
         TRANS next(free) != free",
    );
    assert_eq!(model.after("0,0"), "0,1 0,2 1,1 1,2");
}

#[test]
fn processes_share_a_variable_and_own_their_plain_instances() {
    let model = main_module(
        "VAR n : 0..3; up : process outer(n, 1); down : process outer(n, 3);
         ASSIGN init(n) := 0;
         MODULE outer(n, by) VAR inside : adder(n, by);
         MODULE adder(n, by) ASSIGN next(n) := (n + by) mod 4;",
    );
    assert_eq!(model.after("0"), "0 1 3");
}

#[test]
fn an_unconstrained_variable_is_state_and_an_input_is_not() {
    assert_eq!(main_module("VAR x : {a, b, c}; IVAR i : boolean;").states(), "a b c");
}

#[test]
fn a_frozen_variable_keeps_any_first_value() {
    let model = main_module("FROZENVAR k : 1..3; INIT k != 2");
    assert_eq!([model.initial(), model.after("1"), model.after("3")], ["1 3", "1", "3"]);
}

#[test]
fn an_unused_argument_need_not_be_declared() {
    assert_eq!(main_module("VAR m : part(no.such[9]); MODULE part(unused) VAR x : 1..1;").states(), "1");
}

#[test]
fn dotted_names_are_assigned_and_defined_from_outside() {
    let model = main_module(
        "VAR cell : cell(self); ASSIGN init(cell.x) := start; DEFINE cell.step := 2;
         MODULE cell(owner) VAR x : 0..5; DEFINE owner.start := 1; ASSIGN next(x) := (x + step) mod 6;",
    );
    assert_eq!([model.initial(), model.states()], ["1", "1 3 5"]);
}

#[test]
fn isa_copies_a_module_in() {
    assert_eq!(
        main_module(&format!("ISA toggle VAR off : boolean; ASSIGN off := !on; {TOGGLE}")).states(),
        "0,1 1,0"
    );
}

#[test]
fn names_may_hold_dashes_dollars_and_hashes() {
    let text = "VAR a-1$# : 0..1; /-- not\n this --/ ASSIGN a-1$# := 2 - 1; -- nor this";
    assert_eq!(main_module(text).states(), "1");
}

#[test]
fn operators_bind_and_round_as_in_nusmv() {
    let truths = [
        "-7 / 2 = -3 & -7 mod 3 = -1 & 7 / -2 = -3 & 7 mod -3 = 1",
        "1 + 5 mod 3 = 3 & 2 * 5 mod 3 = 1 & 8 - 3 - 2 = 3",
        "!TRUE in {TRUE, FALSE}",
        "FALSE -> FALSE <-> FALSE",
        "FALSE -> FALSE -> FALSE",
        "!(TRUE | TRUE xor TRUE) & (TRUE | TRUE & FALSE) & (FALSE xnor FALSE)",
        "(TRUE | FALSE ? 1 : 2) = 1 & (FALSE ? 1 : TRUE ? 2 : 3) = 2",
        "2 in 0..1 union 2 = TRUE",
        "1..2 in 0..3 & !({1, 4} in 0..3)",
    ];
    assert_eq!(design("MODULE main", &truths).atoms, truths.map(|_| Lit::TRUE));
}

#[test]
fn zero_and_one_serve_as_booleans() {
    let model = main_module(
        "VAR b : boolean; n : {0, 1};
         ASSIGN init(b) := 0; next(b) := case b = 1 : 0; 1 : (b + 1) mod 2; esac; n := !b;",
    );
    assert_eq!([model.states(), model.after("0,1")], ["0,1 1,0", "1,0"]);
}

#[test]
fn only_a_state_that_the_constraints_leave_no_step_is_a_deadlock() {
    let counter = "VAR n : 0..3; ASSIGN init(n) := 0; next(n) := (n + 1) mod 4;";
    for constraint in ["INVAR n != 2", "TRANS next(n) != 2"] {
        let model = main_module(&format!("{counter} {constraint}"));
        assert_eq!([model.states(), model.after("1")], ["0 1", ""]);
    }
    assert_eq!(main_module("VAR n : 0..3; INVAR n > 1").initial(), "2 3");
}

#[test]
fn a_plain_assignment_of_a_set_holds_in_every_state() {
    let model = main_module(
        "VAR on : boolean; x : 0..4; ASSIGN init(on) := FALSE; next(on) := !on; x := on ? 1..3 : {0, 4};",
    );
    assert_eq!([model.initial(), model.after("0,4")], ["0,0 0,4", "1,1 1,2 1,3"]);
}

#[test]
fn next_inside_an_expression_is_the_value_that_was_chosen() {
    let model = main_module(
        "VAR x : 0..2; y : 0..4; ASSIGN next(y) := next(x + x); next(x) := {1, 2}; init(y) := x;",
    );
    assert_eq!([model.initial(), model.after("0,0")], ["0,0 1,1 2,2", "1,2 2,4"]);
}

#[test]
fn arrays_nest_and_take_variable_indices() {
    let model = main_module(
        "VAR i : -1..0; j : 0..1; out : 0..9; cells : array -1..size - 2 of cell;
         DEFINE size := 2; cells[-1].row := [1, 2]; cells[0].row := [3, 4]; table := [[0, 0], [0, 5]];
         ASSIGN out := cells[i].row[j] + table[i + 1][j];
         MODULE cell",
    );
    assert_eq!(model.states(), "-1,0,1 -1,1,2 0,0,3 0,1,9");
}

#[test]
fn a_fault_happens_exactly_where_its_expression_is_reached() {
    let faults = |body: &str| {
        let text =
            format!("VAR n : 0..3; x : 0..3; ASSIGN init(x) := 0; DEFINE a := [0, 0, 0];\nASSIGN {body}");
        main_module(&text).faults().join("; ")
    };
    assert_eq!(
        faults("next(x) := case n < 3 : 0; esac;"),
        "3,0: a `case` has no true branch in `next(x)` (line 2)"
    );
    assert_eq!(
        faults("next(x) := n = 1 ? {0, 4} : 0;"),
        "1,0: a value is outside 0..3 in `next(x)` (line 2)"
    );
    assert_eq!(faults("next(x) := a[n];"), "3,0: an index of `a` is outside 0..2 in `next(x)` (line 2)");
    assert_eq!(faults("next(x) := d; DEFINE d := 0 / n;"), "0,0: a divisor is zero in `d` (line 2)");
    assert_eq!(faults("next(x) := n = 0 ? 0 : d; DEFINE d := 0 / n; unused := 1 / 0;"), "");
    assert_eq!(faults("next(x) := n < 3 & a[n] = 1;"), "");
}

#[test]
fn a_fault_counts_only_while_its_process_runs() {
    let model = main_module(
        "VAR p : process up;
         MODULE up VAR n : 0..1; ASSIGN init(n) := 0; next(n) := n + 1; TRANS running -> n = 0",
    );
    assert_eq!((model.states(), model.faults()), ("0 1".into(), vec![]));
}

#[test]
fn a_constraint_does_not_hide_a_fault() {
    let overflow = main_module("VAR n : 0..1; ASSIGN init(n) := 0; next(n) := n + 1; TRANS next(n) > n");
    assert_eq!(overflow.faults(), ["1: a value is outside 0..1 in `next(n)` (line 1)"]);
    let gap = main_module("VAR b : boolean; TRANS case b : FALSE; esac");
    assert_eq!(gap.faults(), ["0: a `case` has no true branch in `TRANS` (line 1)"]);
    for value in ["7", "{1, 7}", "1..7"] {
        let start = main_module(&format!("VAR n : 0..3; ASSIGN init(n) := {value}; INIT n = 2"));
        assert_eq!(start.faults(), ["start: a value is outside 0..3 in `init(n)` (line 1)"]);
    }
}
