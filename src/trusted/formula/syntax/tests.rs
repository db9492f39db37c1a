//! The syntax as a user meets it: spellings, files, abbreviations, limits and messages.

use quickcheck::{Arbitrary, Gen, QuickCheck};

use super::*;
use crate::trusted::formula::random::Options;
use crate::trusted::formula::{Atom, Connective, Kind, Node, kinds, quote};

#[derive(Clone, Debug)]
struct AnyFormula(Formula);

impl Arbitrary for AnyFormula {
    fn arbitrary(random: &mut Gen) -> Self {
        let options = Options { props: 5, params: 3, depth: 5, mixed_kinds: true, ..Options::default() };
        AnyFormula(options.generate(random))
    }
}

/// Unlike the checker's reading, that of a person's formula comes with advice.
fn parse_property(origin: &str, source: &str) -> Result<Property> {
    only(parse_properties(origin, source)?)
}

fn seeded() -> QuickCheck {
    QuickCheck::new().rng(Gen::from_size_and_seed(8, 1)).tests(2000)
}

fn parse_properties(origin: &str, source: &str) -> Result<Vec<Property>> {
    parse_inputs(&[(origin, source)], None, crate::advice::on_syntax)
}

fn parse(source: &str) -> Formula {
    parse_property("test", source).unwrap_or_else(|error| panic!("{error}")).formula
}

#[test]
fn printed_formulas_read_back() {
    fn reads_back(AnyFormula(formula): AnyFormula) -> bool {
        parse(&formula.to_string()).is_identical(&formula)
    }
    seeded().quickcheck(reads_back as fn(_) -> _);
}

#[test]
fn quoted_names_read_back() {
    fn reads_back(name: String) -> bool {
        let property = parse_property("test", &format!("{0} & X {0}", quote(&name))).unwrap();
        property.formula.props.iter().map(Atom::name).eq([&name]) && property.warnings.is_empty()
    }
    let special = ["X", "GF", "Fp", "U", "xor", "TRUE", "1", "len", "let", "a..b", "a\\", "\\\"", "a”b", ""];
    assert!(special.map(String::from).into_iter().all(reads_back));
    assert_eq!(["größe", "p1.ok", "Fail"].map(quote), ["größe", "p1.ok", "Fail"]);
    seeded().quickcheck(reads_back as fn(_) -> _);
}

#[test]
fn any_tokens_give_an_error_or_properties_whose_text_reads_back() {
    let pieces = "p q GF F X U let f left len ( ( ) ) { } [ ] : ; , = < <= 1 2 - + ! & -> <A> \" é # \n \n var ltl mod * ## always |";
    let pieces: Vec<&str> = pieces
        .split(' ')
        .chain(["let f(q) = X q\n", "let p = F{<u} r\n", "f(p)", "var q : 0..1\n", "q = 1"])
        .collect();
    let (mut random, mut accepted) = (Gen::from_size_and_seed(1, 1), 0);
    for length in (1..9).cycle().take(40_000) {
        let mut piece = |_| [*random.choose(&pieces).unwrap(), *random.choose(&["", " "]).unwrap()];
        let source: String = (0..length).flat_map(&mut piece).collect();
        match parse_properties("test", &source) {
            Err(error) => assert!(error.to_string().lines().count() > 1, "{source:?}: {error}"),
            Ok(properties) => {
                accepted += 1;
                for Property { text, formula, .. } in properties {
                    assert!(parse(&text).is_identical(&formula), "{source:?}");
                    assert!(parse(&formula.to_string()).is_identical(&formula), "{source:?}");
                }
            }
        }
    }
    assert!(accepted > 700);
}

#[test]
fn spellings_are_understood() {
    for (source, understood) in [
        ("a & b -> c", "(a & b) -> c"),
        ("a -> b -> c <-> d", "a -> (b -> (c <-> d))"),
        ("a xor b | c & d U !e", "a xor (b | (c & (d U !e)))"),
        ("a & b & (c & d)", "a & b & (c & d)"),
        ("G a U b S c", "G a U (b S c)"),
        ("~a && b || c => d <=> e /\\ f \\/ g", "((!a & b) | c) -> (d <-> ((e & f) | g))"),
        ("[]<>a V TRUE & fAlse & 1 & 0", "(G F a R true) & false & true & false"),
        (
            "¬a ∧ ⊤ ∨ ⊥ → □◇b ↔ ⟨A⟩{≤2} [Ē]{≥u} c",
            "((!a & true) | false) -> (G F b <-> <A>{<=2} [Ebar]{>=u} c)",
        ),
        ("X[3] F[1:5] G[0..2] F[2, 2] p", "X[3] F[1,5] G[0,2] F[2,2] p"),
        ("GF p & XG{<u-1}(q) & GF", "G F p & X G{<u-1} q & \"GF\""),
        ("G[A]p U[B]{=1000000}q", "G [A] p U [B]{=1000000} q"),
        ("len{ > u + 1 } & left(len) & right (left)", "len{>u+1} & left(\"len\") & right(\"left\")"),
        ("!p1.state=busy & n<3 & x != -1", "!(p1.state = busy) & (n < 3) & (x != -1)"),
        ("T==M U X n ≤ A", "(T = M) U X (n <= A)"),
        ("req[0] & m[1][-2].ok = 1", "\"req[0]\" & (m[1][-2].ok = 1)"),
        (
            "G ((a+b)*2 <= -(c) | (d)%3=x[7:4]) -> GF -y>1e-3",
            "G (((a + b) * 2 <= -c) | (d mod 3 = x[7:4])) -> G F (-y > 1e-3)",
        ),
        (
            "X+1 = 8'hFF & (F) < \"a b\" & \"c\" = “d” & mod mod mod = 0",
            "(\"X\" + 1 = 8'hFF) & (\"F\" < \"a b\") & (c = d) & (mod mod mod = 0)",
        ),
        (
            "var n:-1..0x10; var m : {a, \"b c\", 2}\nvar unused : int\nvar & m = a & n > 0",
            "var m : {a, \"b c\", 2};\nvar n : -1..16;\nvar & (m = a) & (n > 0)",
        ),
        ("\"X\" U “a # b”\u{a0}&\tgröße # comment\r\n", "(\"X\" U \"a # b\") & größe"),
        (
            "a U[1:2] b & c R{<u} d & (e S[0..u+1] O[1,v] Y[2] Z[0] f)",
            "(a U[1,2] b) & (c R{<u} d) & (e S[0,u+1] O[1,v] Y[2] Z[0] f)",
        ),
        ("F[2,inf] a & G[0:$] b & (c U[3,∞) H[1..] d)", "F{>=2} a & G b & (c U{>=3} H{>=1} d)"),
        ("a --> /* b\n */ c -- d\n <--> e // f", "a -> (c <-> e)"),
        ("## 1. Heading\nltl { a } ## 2nd note", "a"),
        ("let -> Fail", "\"let\" -> Fail"),
    ] {
        assert_eq!(parse(source).to_string(), understood);
    }
}

#[test]
fn a_dialect_is_read_and_stated_in_our_own() {
    for (dialect, source, understood) in [
        (
            Dialect::Spot,
            "GFa ^ XXFail & X[!] G1 & FALSE & GF[1:2]Xb",
            "G F a xor (X X F ail & X G1 & false & G F[1,2] X b)",
        ),
        (Dialect::Spot, "let f = Fa\nGood: f & F{<=Gap} b", "F a & F{<=Gap} b"),
        (Dialect::Mltl, "a U[2,5] b & (a R[1,u] b)", "X[2] (a U[0,3] b) & X (a R[0,u-1] b)"),
        (Dialect::Mltl, "(a U[0,5] b) | (a S[2,5] b)", "(a U[0,5] b) | (a S[2,5] b)"),
        (Dialect::Phs, "a U[2,5] b", "a U[2,5] b"),
    ] {
        let property =
            parse_inputs(&[("test", source)], Some(dialect), crate::advice::on_syntax).unwrap().remove(0);
        assert_eq!((property.text.as_str(), property.warnings.len()), (understood, 0));
        assert!(parse(&property.text).is_identical(&property.formula));
    }
}

#[test]
fn an_input_sees_the_definitions_before_it_and_may_replace_them() {
    let inputs = [
        ("a", "let up = G b\nlet soon(f) = F{<=u} f"),
        ("b", "let b = c\nup & b"),
        ("c", "let up = d\nsoon(up) <-> e"),
    ];
    let properties = parse_inputs(&inputs, None, crate::advice::on_syntax).unwrap();
    assert!(properties.iter().map(|it| &it.text).eq(["G b & c", "F{<=u} d <-> e"]));
    let last = &properties[1].formula;
    let places = last.nodes().map(|(id, _)| &inputs[2].1[last.span(id)]);
    assert!(places.eq(["d", "soon(up)", "e", "soon(up) <-> e"]));
}

#[test]
fn blocks_are_named_properties() {
    let properties =
        parse_properties("test", "ltl one { []a }\nltl\nltl two\n{ b\n U c; } ltl { d }").unwrap();
    let found: Vec<_> = properties.iter().map(|it| (it.name.as_deref(), it.text.as_str())).collect();
    assert_eq!(found, [(Some("one"), "[]a"), (None, "ltl"), (Some("two"), "b\n U c"), (None, "d")]);
}

#[test]
fn format_1_keeps_its_syntax() {
    let old = |source| parse_claimed("test", source, Version::One).map(|it| it.formula.to_string()).ok();
    assert_eq!(old("a & F[1:2] b ##1 c").unwrap(), "a & F[1,2] b");
    for source in [
        "a -- b",
        "a /* b */",
        "a U[0,1] b",
        "a U{<1} b",
        "O[0,1] a",
        "Y[2] a",
        "F[0,u] a",
        "ltl { a }",
        "a + 1 = b",
        "var a : int; b",
    ] {
        assert!(old(source).is_none() && parse_property("test", source).is_ok(), "{source}");
    }
}

#[test]
fn a_file_is_cut_into_properties() {
    let source = "let unused = z\r\nlet both(f, g) = f & g\nlet r = both(p, q) # comment\n\n\
                  no-gap: G p\n  & q\nR: r ->\n X r\n(a\n U b); <A> c\n\"a name\": left;;";
    let properties = parse_properties("test", source).unwrap();
    let found: Vec<_> = properties.iter().map(|it| (it.name.as_deref(), it.text.as_str())).collect();
    let with_lets = "let both(f, g) = f & g;\nlet r = both(p, q);\nr ->\n X r";
    let expected = [
        (Some("no-gap"), "G p\n  & q"),
        (Some("R"), with_lets),
        (None, "(a\n U b)"),
        (None, "<A> c"),
        (Some("a name"), "left"),
    ];
    assert_eq!(found, expected);
    assert!(properties.iter().all(|it| parse(&it.text).is_identical(&it.formula)));
    let second = &properties[1].formula;
    assert_eq!(&source[second.span(second.root())], "r ->\n X r");
}

#[test]
fn arguments_are_substituted_together_and_capture_nothing() {
    let source = "let pa = a\nlet f(a, b) = a U (b & pa)\nlet g(b, a) = f(a, b) | f(b, X a)\ng(b, c)";
    assert_eq!(parse(source), parse("(c U (b & a)) | (b U (X c & a))"));
    assert_eq!(parse("let first(a, b) = a\nfirst(p, F{<u} q)").size(), 1);
}

#[test]
fn names_are_numbered_as_they_appear() {
    let formula = parse("<A>{<=a} F{<=b} z & len{>c} & y");
    assert!(formula.params.iter().eq(["a", "b", "c"]) && formula.props.iter().map(Atom::name).eq(["z", "y"]));
    let both = Formula::combine(Connective::Or, &parse("F{<c} y"), &formula.clone().under(Node::Not));
    assert!(both.is_identical(&parse("F{<c} y | !(<A>{<=a} F{<=b} z & len{>c} & y)")));
    assert_ne!(parse("p & q"), parse("q & p"));
    assert_ne!(parse("F{<a} p"), parse("F{<b} p"));
}

#[test]
fn deep_nesting_needs_no_stack() {
    const DEPTH: usize = 100_000;
    for (before, after) in [("!", ""), ("(p & ", ")"), ("p U ", ""), ("", " | p"), ("f(", ")")] {
        let formula = parse(&format!("let f(a) = left(a)\n{}p{}", before.repeat(DEPTH), after.repeat(DEPTH)));
        assert_eq!(formula.size(), DEPTH + 1);
        assert!(parse(&formula.to_string()).is_identical(&formula));
    }
}

#[test]
fn shared_abbreviations_stay_shared() {
    let lets: String =
        (0..5000).map(|level| format!("let a{} = a{level} U X a{level}\n", level + 1)).collect();
    let formula = parse(&format!("let a0 = f1\n{lets}a5000"));
    assert_eq!(formula.size(), 10_001);
    let printed = formula.to_string();
    assert!(printed.len() < 2 * lets.len() && parse(&printed).is_identical(&formula));
    assert_eq!(formula.excerpt(formula.root(), 8), "(((((...");
}

#[test]
fn an_excerpt_is_cut_only_when_it_is_too_long() {
    let formula = parse("G (größe -> \"a\nb\")");
    let excerpts = [18, 17, 2].map(|length| formula.excerpt(formula.root(), length));
    assert_eq!(excerpts, ["G (größe -> \"a b\")", "G (größe -> \"a...", ".."]);
}

#[test]
fn abbreviations_that_blow_up_are_refused() {
    let lets: String =
        (0..60).map(|level| format!("let f{}(a) = f{level}(f{level}(a))\n", level + 1)).collect();
    let error = parse_property("test", &format!("let f0(a) = X a\n{lets}f60(p)")).unwrap_err();
    assert!(error.to_string().starts_with("the abbreviations expand to more than"), "{error}");
}

#[test]
fn kinds_follow_bounds_and_negations() {
    let formula = parse("<A>{<=a} [B]{>b} len{<c} & !G{<=d} p & (<E>{>=e} p -> [D]{<f} O{>g} !len{<=h})");
    let expected = [[Kind::Upward; 5].as_slice(), &[Kind::Downward; 3]].concat();
    assert_eq!(kinds(&formula).into_iter().collect::<Result<Vec<_>, _>>().unwrap(), expected);
}

/// All that a user would be told about each source.
fn messages(sources: &[&str]) -> String {
    let of_source = |source: &&str| match parse_property("spec.phs", source) {
        Err(error) => vec![format!("error: {error:#}")],
        Ok(property) => {
            let errors = kinds(&property.formula).into_iter().filter_map(Result::err);
            let errors = errors.map(|error| format!("error: {:#}", property.formula.locate(error)));
            property.warnings.iter().map(|warning| format!("warning: {warning:#}")).chain(errors).collect()
        }
    };
    sources.iter().flat_map(of_source).collect::<Vec<_>>().join("\n\n")
}

#[test]
fn syntax_errors() {
    insta::assert_snapshot!(messages(&[
        "# nothing",
        "G (req ->",
        "G (req -> F grant\nG p",
        "p & q)",
        "p q",
        "p\nq",
        "p and q",
        "AG p",
        "G (S -> p)",
        "F <= 3 p",
        "G [Abr] p",
        "<Q> p",
        "e-1.ack",
        "G \"p",
        "p\n% why",
        "p /* why",
        "rigth(p)",
        "safe: p\nsafe: q",
    ]));
}

#[test]
fn bound_errors() {
    insta::assert_snapshot!(messages(&[
        "<A>{=u} p",
        "F{3} p",
        "F{<=2*u} p",
        "F[5:1] p",
        "F[u:5] p",
        "F[0,5) p",
        "X[4000000001] p",
        "len{<4294967296}",
        "p W{<=3} q",
    ]));
}

#[test]
fn value_errors() {
    insta::assert_snapshot!(messages(&[
        "0 < n < 5",
        "n <> 3",
        "n === 3",
        "(a & b) = c",
        "n = 4'hFF",
        "n[0:3] = 1",
        "n in {1, 2}",
        "var n : natural\np",
        "var n : 3..1\np",
        "var n : int\nvar n : real\np",
        "n > 1\nvar n : int",
        "let limit = 5\nn < limit",
    ]));
}

#[test]
fn other_languages_get_the_formula_to_write() {
    let suggestion = |source| {
        let message = parse_property("test", source).unwrap_err().to_string();
        message.split_once("help: write `").and_then(|(_, rest)| Some(rest.split_once('`')?.0.to_owned()))
    };
    for (source, meant) in [
        ("req ##1 ack", "req & X ack"),
        ("a || b ## 2 c ##[1:$] !d", "(a || b) & X[2] (c & F[1,inf] !d)"),
        ("req |-> ##[1:3] ack", "G (req -> (F[1,3] ack))"),
        ("(a ##[1:2] b) |=> c && d", "G (a -> G[1,2] (b -> X (c && d)))"),
        ("ok: @(posedge clk) $rose(req) |=> ack;", "G ((req & !Y req) -> X ack)"),
        ("always (ask -> eventually! give)", "G (ask -> F give)"),
        ("always a -> next b until! c", "G (a -> X b U c)"),
        ("never (a and not b)", "G !(a & !b)"),
        ("WX(p) <-> X[!] q", "X(p) <-> X q"),
        ("LTLSPEC G p", "G p"),
    ] {
        assert_eq!(suggestion(source).as_deref(), Some(meant), "{source}");
    }
    for source in ["a[*3] |-> b", "(a ##1 b) and c |-> d", "@(posedge clk) disable iff (rst) a"] {
        assert_eq!(suggestion(source), None, "{source}");
    }
    insta::assert_snapshot!(messages(&[
        "req ##1 ack",
        "a[*3] |-> b",
        "a until b",
        "WX p",
        "LAST V p",
        "X! p",
        "always"
    ]));
}

#[test]
fn abbreviation_errors() {
    insta::assert_snapshot!(messages(&[
        "let f(a, b) = a U b\nf(p)",
        "let a = p\nlet a = q\na",
        "let a = X a\na",
        "let F = p\nq",
        "let f(a, a) = a\nq",
        "let within(n, a) = F{<=n} a\nwithin(3, p)",
        "let asks(i) = req[i]\nasks(0)",
    ]));
}

#[test]
fn kind_errors() {
    insta::assert_snapshot!(messages(&[
        "F{<=u} p & G{<=u} q",
        "G F{<=u} p & !G F{<=u} p",
        "q <-> F{<=u} p",
        "let soon = F{<=u} p\nsoon -> X soon",
    ]));
}

#[test]
fn warnings() {
    insta::assert_snapshot!(messages(&[
        "a U b R c",
        "a -> b <-> c",
        "GFa | Fgrant | grant | GFa",
        "<A> len < 3",
        "a U[1,2] b",
        "#define idle (n == 0)\n[]<> idle",
        "req ##N ack",
        "req\n  ##1 ack",
        "G slot#1",
        "(a U (b U c)) & (a -> b -> c) & Fail & Grant & FULL & X1 & \"Fp\"",
    ]));
}

#[test]
fn warnings_are_capped_for_the_whole_file() {
    let properties = parse_properties("test", &"a U b U c\n".repeat(100)).unwrap();
    let warnings: Vec<_> = properties.iter().flat_map(|property| &property.warnings).collect();
    assert_eq!(warnings.len(), 4);
    assert_eq!(warnings[3].message(), "further chains without parentheses are not shown");
}

#[test]
fn the_formulas_of_the_manual_are_clean() {
    let rows = include_str!("../../../../docs/patterns.md").lines().filter(|line| line.ends_with("` |"));
    let mut sources: Vec<&str> = rows.filter_map(|row| row.rsplit('`').nth(1)).collect();
    sources.extend(
        include_str!("../../../../docs/logic.md").split("```").filter(|block| block.contains("\nlet ")),
    );
    assert!(sources.len() > 25);
    for source in sources {
        for property in parse_properties("manual", source.trim_start_matches("text")).unwrap() {
            assert!(
                property.warnings.is_empty() && kinds(&property.formula).iter().all(Result::is_ok),
                "{source}"
            );
        }
    }
}
