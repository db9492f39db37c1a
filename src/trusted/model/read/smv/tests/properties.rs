//! The properties that a file carries.

use super::design;
use crate::support::budget::Budget;
use crate::trusted::base::version::Version;
use crate::trusted::formula::{Atom, Formula, parse_property};
use crate::trusted::model::read::smv::read;

/// The formula of a model's only property, whose propositions the model must know.
fn formula(body: &str) -> Formula {
    let text = format!("MODULE main VAR a : boolean; b : boolean; n : 0..3; {body}");
    let [carried] = &read(&text, Version::LATEST, &Budget::unlimited()).unwrap().carried()[..] else {
        panic!("not one property")
    };
    let formula = carried.formula.clone().unwrap();
    design(&text, &formula.props.iter().map(Atom::name).collect::<Vec<_>>());
    formula
}

/// A formula as released certificates state it, with `'` for its quotation marks.
fn stated(text: &str) -> Formula {
    parse_property("property", &text.replace('\'', "\"")).unwrap().formula
}

#[test]
fn formulas_keep_the_precedence_of_nusmv() {
    assert_eq!(formula("LTLSPEC a U b V a"), stated("(('a' U 'b') R 'a')"));
    assert_eq!(formula("LTLSPEC X a <-> b -> a"), stated("(((X 'a') <-> 'b') -> 'a')"));
    assert_eq!(formula("LTLSPEC X a xor b | a"), stated("(((X 'a') xor 'b') | 'a')"));
    assert_eq!(formula("LTLSPEC ! G n = 1 S a & b"), stated("(((! (G 'n = 1')) S 'a') & 'b')"));
    assert_eq!(formula("LTLSPEC F ((a) & -- why\n (b | n<2));"), stated("(F '(a) & (b | n<2)')"));
}

#[test]
fn bounds_count_steps() {
    assert_eq!(formula("LTLSPEC G [1, 3] O [2, 5] a"), stated("(G[1:3] (O{=2} O{<=3} 'a'))"));
    assert_eq!(formula("LTLSPEC F [0, 0] H [0, 0] a"), stated("(F[0:0] (H{=0} H{<=0} 'a'))"));
}

#[test]
fn names_in_an_instance_become_paths_from_main() {
    let part = "MODULE part(limit) VAR s : {idle, busy}; t : array 0..3 of 0..3;";
    assert_eq!(
        formula(&format!("VAR p : part(n + 1); {part} INVARSPEC s = idle | abs(self.t[limit]) > 0")),
        stated("G 'p.s = idle | abs(p.t[p.limit]) > 0'")
    );
    assert_eq!(
        formula(&format!("VAR p : part(n); LTLSPEC F s = busy IN p {part}")),
        stated("(F 'p.s = busy')")
    );
}

#[test]
fn every_instance_has_its_properties_or_a_reason_to_skip_them() {
    let text = "MODULE main VAR p : part; q : part;
        SPEC AG A [ p.x U q.x ]
        SPEC AF AG p.x SPEC AG EF p.x SPEC AG p.x | AG q.x SPEC AG p.y SPEC AG (p.x
        PSLSPEC NAME psl := always {p.x[*]} |-> {q.x};
        COMPUTE MIN [p.x, q.x]
        MODULE part VAR x : boolean;
        INVARSPEC NAME safe := x
        LTLSPEC F x";
    let smv = read(text, Version::LATEST, &Budget::unlimited()).unwrap();
    let lines = smv.carried().into_iter().enumerate().map(|(index, carried)| {
        let text = carried.formula.map_or_else(|reason| reason, |formula| formula.to_string());
        format!("{}, {}: {text}\n", carried.name, smv.carried_is_safety(index))
    });
    insta::assert_snapshot!(lines.collect::<String>());
}
