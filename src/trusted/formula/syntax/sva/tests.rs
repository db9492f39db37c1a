use crate::trusted::formula::{Dialect, Formula, parse_inputs, parse_property};

fn read(assertion: &str) -> Formula {
    let properties = parse_inputs(&[("test", assertion)], Some(Dialect::Sva), |_| None);
    properties.unwrap_or_else(|error| panic!("{error}")).remove(0).formula
}

/// A review makes claims of the parts of an assertion, so those must read back too.
#[test]
fn an_assertion_and_its_parts_read_back_as_themselves() {
    let assertions = [
        "disable iff (rst) a ##[0:2] b[*1:u] |=> c[*2:$] ##1 d[->1] or e throughout ##[2:$] f",
        "accept_on (a ^ b) reject_on (n % 3 == -m) (a[=1:2] within b[+]) and first_match(c ##[*] d) |-> strong(##[0:u] e[*2])",
        "($past(x[3:0], 2) != y[i + 1] && $stable(\\a/b ) ##1 $rose(z[2]))[*2] #=# s_always [1:u] (p::q inside {1, [3:4]})",
        "((c ? m : n & 3) > $countones({a, w}) intersect (a -> \"b c\")) |-> a until_with nexttime [3] eventually [2:5] b",
    ];
    for formula in assertions.map(read) {
        let attempt = formula.subformula(formula[formula.root()].operands().next().unwrap());
        for formula in [formula, attempt] {
            let text = formula.to_string();
            let again = parse_property("test", &text).unwrap_or_else(|error| panic!("{error}"));
            assert!(again.formula == formula, "{text}\nreads as\n{}", again.formula);
        }
    }
}

#[test]
fn the_usual_forms_need_no_automaton() {
    let usual =
        ["a |-> ##[1:u] b", "disable iff (r) a ##1 b[*3] |=> c[*0:9] ##1 d", "a |=> b throughout c[->1]"];
    assert!(usual.map(read).iter().all(|formula| !formula.has_sequences()));
    assert!(read("(a ##1 b)[*2] |-> c").has_sequences());
}
