//! What bad input gets.

use super::try_design;
use crate::support::error::Error;
use crate::trusted::model::read::testing::{damaged, refusals};

pub const SAMPLE: &str = "MODULE main
IVAR go : boolean; FROZENVAR k : 1..3;
VAR turn : 0..2; seen : array 0..2 of {no, 1, 3}; a : process user(turn, 1); b : process user(turn, k);
DEFINE t := [1, 3]; full := count(seen[turn] != no, go) >= min(k, 2);
ASSIGN init(turn) := {0, 1}; next(seen[0]) := go ? t[turn] : no union 1; seen[1] := seen[0];
INVAR turn / k < 3 TRANS full -> next(turn) in 0..1
VAR w : signed word[3]; ASSIGN next(w) := signed(w[1:0] :: 0ub1_1) >> turn; TRANS next(seen) != seen
COMPASSION (go, full) COMPUTE MAX[turn = 0, turn = 1] SPEC A[turn = 0 BU 1..2 !EF turn = 1]
LTLSPEC NAME live := G [0, 2] (go U !full) SPEC AG go
MODULE user(turn, id)
VAR state : {idle, busy};
ASSIGN next(state) := case turn = id : busy; state = busy : idle; esac; next(turn) := (turn * 2 - id) mod 3;
FAIRNESS running INVARSPEC self.state = idle";

fn refused(bodies: &[&str]) -> String {
    let models = bodies
        .iter()
        .map(|body| format!("MODULE main VAR b : boolean; n : 0..3; s : {{idle, busy}};\n{body}"));
    refusals(models, |text| try_design(text, &[]))
}

#[test]
fn syntax_errors() {
    insta::assert_snapshot!(refused(&[
        "ASSIGN next(b) := case b : b esac;",
        "VAR X : boolean;",
        "VAR x : 3;",
        "INIT (b",
        "INIT b b",
        "INIT n = 99999999999999999999",
        "INIT min(n) = 0",
        "LTLSPEC F [3, 1] b",
        "/-- open",
    ]));
}

#[test]
fn unsupported_features() {
    insta::assert_snapshot!(refused(&[
        "VAR w : array word[8] of boolean;",
        "VAR r : real;",
        "INIT n = 0.5",
        "INIT READ(n, 1) = 0",
        "VAR w : word[127];",
        "#define N 3",
    ]));
}

#[test]
fn errors_in_names() {
    insta::assert_snapshot!(refused(&[
        "INIT s = bussy",
        "INIT b->b",
        "VAR n : boolean;",
        "VAR idle : boolean; INIT idle",
        "VAR m : prt; MODULE part",
        "VAR m : part(b); MODULE part",
        "VAR m : part; MODULE part ISA part",
        "VAR m : part(m.p); MODULE part(p) INIT p.x",
        "VAR m : part(nn); MODULE part(p) INIT p = 0",
        "VAR a : array 0..1 of boolean; ASSIGN init(a[2]) := b;",
        "LTLSPEC G (b -> F done)",
    ]));
}

#[test]
fn errors_in_types_and_assignments() {
    insta::assert_snapshot!(refused(&[
        "INIT n",
        "INIT !s = idle",
        "INIT b = 2",
        "INIT n = {1, 2}",
        "INVARSPEC G b",
        "VAR x : 0..n;",
        "VAR x : 3..1;",
        "INIT n * 4000000000 * 4000000000 > 0",
        "ASSIGN next(n) := idle;",
        "ASSIGN next(n) := 0; n := 1;",
        "ASSIGN next(n) := next(d); DEFINE d := n;",
        "ASSIGN init(b) := !b;",
        "DEFINE d := {d, 1};",
        "IVAR i : boolean; ASSIGN b := i;",
        "FROZENVAR f : boolean; ASSIGN next(f) := b;",
        "TRANS next(next(b))",
    ]));
}

#[test]
fn errors_in_words_and_arrays() {
    insta::assert_snapshot!(refused(&[
        "INIT n = 0ud2_1",
        "INIT 0ud2_4 = 0ud2_1",
        "INIT 0ud2_1 + 0sd2_1 = 0ud2_2",
        "INIT 0ud2_1[2:0] = 0ud3_1",
        "INIT n << 1 = 2",
        "DEFINE d := b ? 0ud2_1 : 1;",
        "VAR x : array 0..1 of boolean; y : array 0..2 of boolean; ASSIGN x := y;",
        "VAR x : array 0..1 of boolean; y : array 1..2 of boolean; INIT x = y",
        "VAR x : array 0..1 of boolean; ASSIGN b := x;",
    ]));
}

#[test]
fn an_error_in_a_proposition_quotes_the_proposition() {
    let atoms = ["a.stat = busy", "turn", "go = idle", "turn <", "seen"].map(String::from);
    insta::assert_snapshot!(refusals(atoms, |atom| try_design(SAMPLE, &["go", atom])));
}

#[test]
fn damaged_files_give_a_circuit_or_an_error_with_a_place() {
    for bytes in damaged(SAMPLE.as_bytes()) {
        let text = String::from_utf8_lossy(&bytes);
        match try_design(&text, &[]) {
            Ok(design) => {
                let circuit = design.circuit;
                let variables = (1..circuit.aig.size()).filter(|&node| circuit.aig.gate(node).is_none());
                assert_eq!(variables.count(), circuit.inputs.len() + circuit.latches.len(), "{text}");
                let read_at_start = circuit.aig.cone([circuit.initial]);
                assert!(circuit.inputs.iter().all(|input| !read_at_start.contains(&input.node())), "{text}");
            }
            Err(Error::Limit(_)) => assert!(text.contains("2147483647"), "{text}"),
            Err(error) => assert!(error.in_source("model", &text).to_string().contains("model:"), "{text}"),
        }
    }
}
