//! One random comparison, asked of one sequence of values in every format. There must be one answer.

use itertools::Itertools;
use phs_sat::{End, Engine, Model, Options, Properties, Query, Recorded, Verdict};
use serde_json::json;

use crate::common::{Scratch, is_installed};

/// The values of `a`, of three bits, and of `b`, of two. The last position repeats for ever.
const VALUES: [(u8, u8); 4] = [(5, 1), (2, 0), (7, 3), (6, 2)];
/// A table and a trace have no types of their own, and `/` rounds only by type.
const TYPES: &str = "var a : 0..7\nvar b : 0..3\n";
const COMPARISONS: usize = 60;

fn expression(random: &mut fastrand::Rng, depth: usize) -> String {
    const LEAVES: [&str; 11] = ["a", "a", "a", "b", "b", "1", "2", "1.5", "a[2:1]", "a[b]", "a[1]"];
    const SHAPES: [&str; 17] = [
        "(# + #)",
        "(# - #)",
        "(# * #)",
        "(# / #)",
        "(# / #)",
        "(# mod #)",
        "abs(-#)",
        "min(#, #)",
        "max(#, #)",
        "bitand(#, #)",
        "bitor(#, #)",
        "bitxor(#, #)",
        "countones(#)",
        "prev(#)",
        "prev(#, #)",
        "next(#)",
        "a[# + 0]",
    ];
    let shape = if depth == 0 { random.choice(LEAVES) } else { random.choice(SHAPES) }.unwrap();
    let operands = (0..shape.matches('#').count()).map(|_| {
        let depth = random.usize(..depth);
        expression(random, depth)
    });
    shape.split('#').map_into().interleave(operands).collect()
}

fn comparison(random: &mut fastrand::Rng) -> String {
    let left = expression(random, 3);
    match random.choice(["<", "<=", "=", "!=", ">=", ">", "stable", "changed"]).unwrap() {
        function @ ("stable" | "changed") => format!("{function}({left})"),
        sign => format!("{left} {sign} {}", expression(random, 1)),
    }
}

/// A shift register tells the positions apart, and the outputs are sums of its bits.
fn aiger() -> String {
    // `at[i]` is true at position `i`, and the last from then on.
    let at = [3, 8, 10, 6];
    let mut gates = vec!["8 2 5".to_owned(), "10 4 7".to_owned()];
    let mut outputs = Vec::new();
    let bits = (0..3).map(|bit| ("a", bit)).chain((0..2).map(|bit| ("b", bit))).collect_vec();
    for &(name, bit) in &bits {
        let mut never = 1;
        for (position, &(a, b)) in VALUES.iter().enumerate() {
            if (if name == "a" { a } else { b }) >> bit & 1 == 1 {
                let gate = 8 + 2 * gates.len();
                gates.push(format!("{gate} {never} {}", at[position] ^ 1));
                never = gate;
            }
        }
        outputs.push(never ^ 1);
    }
    let symbols = bits.iter().enumerate().map(|(index, (name, bit))| format!("o{index} {name}[{bit}]"));
    format!(
        "aag {} 0 3 5 {}\n2 1\n4 2\n6 4\n{}\n{}\n{}\n",
        3 + gates.len(),
        gates.len(),
        outputs.iter().join("\n"),
        gates.join("\n"),
        symbols.format("\n")
    )
}

fn verilog() -> String {
    let cases = VALUES.iter().enumerate().map(|(at, (a, b))| format!("{at}: begin a = {a}; b = {b}; end"));
    format!(
        "module m (input clk, output reg [2:0] a, output reg [1:0] b);
           reg [1:0] at = 0;
           always @(posedge clk) at <= at + (at != 3);
           always @* case (at) {} endcase
         endmodule",
        cases.format(" ")
    )
}

/// `a` is a word, and `b` a range.
fn smv() -> String {
    let cases = |value: fn(&(u8, u8)) -> String| {
        VALUES.iter().enumerate().map(|(at, both)| format!("at = {at} : {};", value(both))).join(" ")
    };
    format!(
        "MODULE main VAR at : 0..3; a : unsigned word[3]; b : 0..3;
         ASSIGN init(at) := 0; next(at) := min(at + 1, 3); a := case {} esac; b := case {} esac;",
        cases(|(a, _)| format!("0ud3_{a}")),
        cases(|(_, b)| b.to_string())
    )
}

fn listed() -> String {
    let state = |(at, (a, b)): (usize, &(u8, u8))| {
        let labels = [format!("a = {a}"), format!("b = {b}")];
        json!({"name": at.to_string(), "labels": labels, "next": [3.min(at + 1).to_string()]})
    };
    json!({"initial": ["0"], "states": VALUES.iter().enumerate().map(state).collect_vec()}).to_string()
}

fn waveform() -> String {
    let header = "$var wire 1 c clk $end $var wire 3 a a $end $var wire 2 b b $end $enddefinitions $end\n";
    let cycle = |(at, (a, b)): (usize, (u8, u8))| format!("#{at}0\n0c\nb{a:b} a\nb{b:b} b\n#{at}5\n1c\n");
    header.to_owned() + &rows().enumerate().map(cycle).join("")
}

/// A log is long enough that no `next` of a position that is asked about reaches its end.
fn rows() -> impl Iterator<Item = (u8, u8)> {
    (0..VALUES.len() + 3).map(|at| VALUES[at.min(VALUES.len() - 1)])
}

fn truths(queries: Result<Vec<Query>, phs_sat::Error>) -> Vec<bool> {
    let truth = |query: &Query| {
        let outcome = query.ask().unwrap_or_else(|error| panic!("{query:?}: {error}"));
        assert_ne!(outcome.verdict, Verdict::Unknown);
        outcome.verdict.is_positive()
    };
    queries.unwrap_or_else(|error| panic!("{error}")).iter().map(truth).collect()
}

#[test]
fn a_comparison_has_one_truth_in_every_format() {
    let random = &mut fastrand::Rng::with_seed(1);
    let comparisons = (0..COMPARISONS).map(|_| comparison(random));
    let formulas = comparisons.cartesian_product(0..VALUES.len()).map(|(it, at)| format!("X[{at}] ({it})"));
    let formulas = formulas.collect_vec();
    let properties = |types: &str, set: &dyn Fn(&mut Options)| {
        let mut options = Options::default();
        set(&mut options);
        Properties::parse(&format!("{types}{}", formulas.join("\n")), &options).unwrap()
    };
    let checked = |types, model: Model, engine| {
        let set = |options: &mut Options| {
            options.certify = true;
            options.engine = engine;
        };
        truths(properties(types, &set).check(&model))
    };
    let evaluated = |types, text: String, set: &dyn Fn(&mut Options)| {
        truths(properties(types, set).eval(Recorded::Text { name: "values", text: &text }))
    };
    let parse = |text: String| Model::parse(&text).unwrap();

    let positions = VALUES.map(|(a, b)| format!("a={a} & b={b}"));
    let trace = format!("{}; cycle{{{}}}", positions[..3].join("; "), positions[3]);
    let table = format!("a,b\n{}", rows().map(|(a, b)| format!("{a},{b}\n")).join(""));
    let fixed = VALUES.iter().enumerate().map(|(at, (a, b))| {
        format!("X[{at}] {} (a = {a} & b = {b})", if at + 1 == VALUES.len() { "G" } else { "" })
    });
    let fixed = fixed.format(" & ").to_string();
    let with_values = formulas.iter().map(|formula| format!("{fixed} & {formula}")).join("\n");
    let mut answers = vec![
        ("AIGER", checked("", parse(aiger()), Engine::Symbolic)),
        ("SMV", checked("", parse(smv()), Engine::Automata)),
        ("JSON", checked(TYPES, parse(listed()), Engine::Automata)),
        ("a table", evaluated(TYPES, table, &|options| options.end = End::Closed)),
        ("a waveform", evaluated("", waveform(), &|options| options.clock = Some("clk".into()))),
        (
            "no model",
            truths(Properties::parse(&format!("{TYPES}{with_values}"), &Options::default()).unwrap().sat()),
        ),
    ];
    let scratch = Scratch::new();
    if is_installed("yosys", "-V") {
        let model = Model::load(scratch.write("m.v", verilog()).path("m.v")).unwrap();
        answers.push(("Verilog", checked("", model, Engine::Bdd)));
    }

    let on_the_trace = evaluated(TYPES, trace, &|_| {});
    for (format, answer) in answers {
        let differences =
            formulas.iter().zip(answer.iter().zip_eq(&on_the_trace)).filter(|(_, (one, other))| one != other);
        assert_eq!(differences.collect_vec(), [], "{format} and the trace");
    }
    let share = on_the_trace.iter().filter(|&&truth| truth).count() * 100 / formulas.len();
    assert!((25..75).contains(&share), "{share} in 100 are true");
}

#[test]
fn next_is_unknown_at_an_open_end_and_stays_at_a_closed_one() {
    let scratch = Scratch::new();
    scratch.write("l.csv", "v\n1\n2\n").write("l.trace", "v=1; v=2");
    for file in ["l.csv", "l.trace"] {
        let ask = |formula: &str, end: &str| {
            let result = scratch
                .solver(&["eval", "--trace-file", file, "-f", formula, "--end", end, "--json"])
                .result();
            (result["verdict"] == "true", result["settled"] == true)
        };
        assert_eq!(ask("X (next(v) > v)", "open"), (true, false));
        assert_eq!(ask("X !(next(v) > v)", "open"), (true, false));
        assert_eq!(ask("X (next(prev(v)) > v)", "open"), (false, true));
        assert_eq!(ask("X (next(v) = v)", "closed"), (true, true));
    }
}

#[test]
fn stable_on_a_wide_bus_adds_one_register() {
    const WIDTH: usize = 512;
    let latches = (1..=WIDTH).map(|variable| format!("{0} {0} {0}\n", 2 * variable)).join("");
    let symbols = (0..WIDTH).map(|bit| format!("l{bit} data[{bit}]\n")).join("");
    let scratch = Scratch::new();
    scratch.write("m.aag", format!("aag {WIDTH} 0 {WIDTH} 0 0\n{latches}{symbols}"));
    scratch.solver(&["check", "m.aag", "-f", "G stable(data)", "--certify", "--engine", "symbolic"]).exits(0);
}
