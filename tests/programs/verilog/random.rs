//! Seeded random designs, each compared with a simulator by `--cross-check`.
//!
//! They use what readers of Verilog get wrong: mixed widths and signs, ranges in both directions, indices
//! out of range, writes to parts of memory words, overlapping items of a `case`, loops that are left early,
//! and asynchronous resets of a part. Every register has an initial value, so that little is `x`.

use fastrand::Rng;
use itertools::Itertools;

use super::{is_installed, with_slang};

const BINARY: [&str; 22] = [
    "+", "-", "*", "&", "|", "^", "~^", "<<", ">>", ">>>", "<<<", "<", "<=", ">", ">=", "==", "!=", "===",
    "!==", "&&", "||", "+",
];
const UNARY: [&str; 10] = ["-", "~", "!", "&", "|", "^", "~&", "~|", "~^", "+"];

#[derive(Clone)]
struct Vector {
    name: String,
    range: (i32, i32),
    is_signed: bool,
}

struct Generator {
    random: Rng,
    /// It may use SystemVerilog that only Verilator reads. Verilator has no `x`, so no index leaves its range.
    is_system: bool,
    /// Icarus 11 aborts on some indices in a continuous assignment, so there they are constant.
    is_continuous: bool,
    readable: Vec<Vector>,
    /// The range of the words of `store`.
    words: (i32, i32),
    labels: usize,
}

impl Vector {
    fn low(&self) -> i32 {
        self.range.0.min(self.range.1)
    }

    fn width(&self) -> i32 {
        (self.range.0 - self.range.1).abs() + 1
    }

    fn declared(&self) -> String {
        let sign = if self.is_signed { "signed " } else { "" };
        format!("{sign}[{}:{}] {}", self.range.0, self.range.1, self.name)
    }
}

impl Generator {
    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())].clone()
    }

    fn range(&mut self, length: i32) -> (i32, i32) {
        let low = if self.is_system { self.random.i32(0..2) } else { self.pick(&[0, 0, 0, 1, 3, -2]) };
        if self.random.u8(..3) == 0 { (low, low + length - 1) } else { (low + length - 1, low) }
    }

    fn vector(&mut self, name: String) -> Vector {
        let width = self.pick(&[2, 3, 4, 4, 5, 7, 8, 12]);
        Vector { name, range: self.range(width), is_signed: self.random.bool() }
    }

    fn literal(&mut self) -> String {
        let width = self.random.u32(1..7);
        let sign = self.pick(&["", "s"]);
        format!("{width}'{sign}h{:x}", self.random.u32(..1 << width))
    }

    /// An index for `length` things from `low` on, which may miss them unless it `must_hit`.
    fn index(&mut self, low: i32, length: i32, must_hit: bool) -> String {
        let name = self.pick(&self.readable.clone()[..4]).name;
        match self.random.u8(..if self.is_continuous { 1 } else { 3 }) {
            0 => format!("{}", low + self.random.i32(0..length)),
            _ if must_hit || self.is_system => format!("{low} + $signed({{1'b0, {name}}}) % {length}"),
            1 => format!("$signed(narrow) + {}", low + 1),
            _ => "narrow".into(),
        }
    }

    /// A bit or a slice of a vector, or nothing.
    fn selection(&mut self, vector: &Vector, must_hit: bool) -> String {
        let width = self.random.i32(1..=vector.width().min(5));
        let places = vector.width() - width + 1;
        let first = vector.low() + self.random.i32(0..places);
        match self.random.u8(..7) {
            0 => format!("[{}]", self.index(vector.low(), vector.width(), must_hit)),
            1 => format!("[{} +: {width}]", self.index(vector.low(), places, must_hit)),
            2 => format!("[{} -: {width}]", self.index(vector.low() + width - 1, places, must_hit)),
            3 if vector.range.0 > vector.range.1 => format!("[{}:{first}]", first + width - 1),
            3 => format!("[{first}:{}]", first + width - 1),
            _ => String::new(),
        }
    }

    fn word(&mut self, must_hit: bool) -> String {
        let (left, right) = self.words;
        if self.random.bool() {
            return format!("store[{}]", self.index(left.min(right), (left - right).abs() + 1, must_hit));
        }
        format!("grid[{}][{}]", self.index(0, 2, true), self.index(1, 3, true))
    }

    fn expression(&mut self, depth: u32) -> String {
        if depth == 0 {
            let vector = self.pick(&self.readable.clone());
            return match self.random.u8(..8) {
                0 => self.literal(),
                1 => self.word(true),
                _ => format!("{}{}", vector.name, self.selection(&vector, true)),
            };
        }
        let [a, b, c] = [(); 3].map(|()| {
            let below = self.random.u32(..depth);
            self.expression(below)
        });
        match self.random.u8(..if self.is_system { 26 } else { 16 }) {
            0 => format!("({}{a})", self.pick(&UNARY)),
            1 => format!("({a} ? {b} : {c})"),
            2 => format!("{{{a}, {{2{{{b}}}}}}}"),
            3 => format!("{}({a})", self.pick(&["$signed", "$unsigned"])),
            4 => format!("({a} {} ({b} | 2'sb01))", self.pick(&["/", "%"])),
            5 => format!("mix({a}, {b})"),
            6 => format!(
                "({a} {} {}32'sd{})",
                self.pick(&["+", "<", "*"]),
                self.pick(&["", "-"]),
                self.random.u8(..9)
            ),
            7..16 => {
                let operator = self.pick(&BINARY);
                let is_shift = operator.starts_with("<<") || operator.starts_with(">>");
                format!("({a} {operator} {})", if is_shift && self.is_system { "narrow" } else { &b })
            }
            16..19 => {
                format!("{}'({a})", self.pick(&["wide_t", "signed_t", "9", "2", "signed", "unsigned", "int"]))
            }
            19 => format!("(wide_t'({a}) inside {{[10'd3:10'd40], [wide_t'({b}):10'd90], 10'b1?1?0?????}})"),
            20 => format!("{}({a})", self.pick(&["$countones", "$onehot", "$onehot0"])),
            21 => format!("first_set({a})"),
            22 => format!("TABLE[{}]", self.index(1, 3, true)),
            23 => format!("pair.{}", self.pick(&["tag", "lanes", "lanes[0]", "lanes[narrow[0]][2:1]"])),
            24 => format!("({a} ==? 4'b1?0?)"),
            _ => format!("reversed({a})"),
        }
    }

    fn assignment(&mut self, targets: &[Vector], operator: &str) -> String {
        let target = self.pick(targets);
        let value = self.expression(2);
        match self.random.u8(..8) {
            0 | 1 if target.name == "r0" => {
                let word = self.word(false);
                format!("{word}{} <= {value};", self.pick(&["", "[4:0]", "[7:5]", "[2]"]))
            }
            2 => format!("{{{}, {}}} {operator} {value};", targets[0].name, targets[1].name),
            3 if self.is_system && operator == "=" => {
                format!("{} {}= {value};", target.name, self.pick(&["+", "-", "^", "*"]))
            }
            _ => format!("{}{} {operator} {value};", target.name, self.selection(&target, false)),
        }
    }

    fn statement(&mut self, targets: &[Vector], operator: &str, depth: u32) -> String {
        if depth == 0 {
            return self.assignment(targets, operator);
        }
        let [a, b, c] = [(); 3].map(|()| {
            let below = self.random.u32(..depth);
            self.statement(targets, operator, below)
        });
        let condition = self.expression(1);
        self.labels += 1;
        let label = format!("block{}", self.labels);
        match self.random.u8(..6) {
            0 => format!("begin if ({condition}) {a} end"),
            1 => format!("begin if ({condition}) {a} else {b} end"),
            2 => {
                let (keyword, digits) = self.pick(&[("case", "0101"), ("casez", "01??"), ("casex", "01?x")]);
                let mut item =
                    || format!("3'b{}", (0..3).map(|_| char::from(self.pick(digits.as_bytes()))).join(""));
                format!("{keyword} (narrow) {}, {}: {a} {}: {b} default: {c} endcase", item(), item(), item())
            }
            3 => {
                let leave = if self.is_system {
                    self.pick(&["break", "continue"]).to_owned()
                } else {
                    format!("disable {label}")
                };
                let i = format!("{label}_i");
                let round = format!("begin if (narrow[{i}] && {condition} < {i}) {leave}; {a} end");
                format!(
                    "begin : {label} integer {i}; for ({i} = 3'd0; {i} < 3; {i} = {i} + 1) {round} {b} end"
                )
            }
            _ => format!("begin {a} {b} {c} end"),
        }
    }

    fn module(&mut self, blocks: usize) -> String {
        let inputs = (0..4).map(|index| self.vector(format!("in{index}"))).collect_vec();
        let ports = inputs.iter().map(|input| format!("input {}", input.declared())).join(", ");
        let mut lines = vec![format!("module m (input clk, input rst, input [2:0] narrow, {ports});")];
        let registers = (0..2 * blocks).map(|index| self.vector(format!("r{index}"))).collect_vec();
        lines.extend(registers.iter().map(|it| format!("reg {} = {};", it.declared(), self.literal())));
        self.readable = [inputs, registers.clone()].concat();
        let length = self.random.i32(2..6);
        self.words = self.range(length);
        let (left, right) = self.words;
        lines.push(format!(
            "reg {} [7:0] store [{left}:{right}]; reg [7:0] grid [1:0][1:3]; integer k;\n\
             initial begin\n\
               for (k = {}; k <= {}; k = k + 1) store[k] = 37 * k;\n\
               for (k = 0; k < 6; k = k + 1) grid[k % 2][1 + k / 2] = 91 * k;\n\
             end\n\
             function signed [5:0] mix (input signed [3:0] a, input [6:0] b); mix = a < 0 ? a - b : a >>> b[1:0]; endfunction",
            self.pick(&["", "signed"]),
            left.min(right),
            left.max(right)
        ));
        lines.extend(self.is_system.then(|| SYSTEM_DECLARATIONS.to_owned()));
        for (index, targets) in registers.chunks(2).enumerate() {
            let body = self.statement(targets, "<=", 3);
            let reset = format!("{}[{}] <= 1;", targets[0].name, targets[0].low());
            lines.push(match index % 2 {
                0 => format!("always @(posedge clk) {body}"),
                _ => format!("always @(posedge clk or posedge rst) if (rst) {reset} else {body}"),
            });
            let results = [0, 1].map(|which| self.vector(format!("c{index}_{which}")));
            lines.extend(results.iter().map(|result| format!("reg {};", result.declared())));
            let defaults = results
                .iter()
                .map(|result| format!("{} = in0 + {};", result.name, self.expression(1)))
                .join(" ");
            lines.push(format!("always @* begin {defaults} {} end", self.statement(&results, "=", 2)));
            let wire = self.vector(format!("w{index}"));
            self.is_continuous = !self.is_system;
            lines.push(format!("wire {} = {};", wire.declared(), self.expression(3)));
            self.is_continuous = false;
            let selected = self.pick(&self.readable.clone());
            let reads = [self.word(false), format!("{}{}", selected.name, self.selection(&selected, false))];
            lines.push(format!(
                "reg [31:0] risky{index}; always @* risky{index} = {{in0, {}}};",
                reads.join(", ")
            ));
            self.readable.extend(results.into_iter().chain([wire]));
        }
        lines.join("\n") + "\nendmodule\n"
    }
}

const SYSTEM_DECLARATIONS: &str = "
typedef logic [9:0] wide_t;
typedef logic signed [5:0] signed_t;
localparam signed_t TABLE [3:1] = '{-3, 7, 12};
struct packed { logic signed [2:0] tag; logic [0:1][3:0] lanes; } pair;
assign pair = '{tag: 3'(in0), lanes: 8'(in1 * in2)};
function automatic int first_set (wide_t bits);
  foreach (bits[at]) if (bits[at]) return at;
  return -1;
endfunction
function automatic wide_t reversed (wide_t bits); return {<<2{bits}}; endfunction";

fn agrees(seeds: std::ops::Range<u64>, is_system: bool, blocks: usize, simulator: &str) {
    with_slang(|bench| {
        let fault = |seed: u64| {
            let mut generator = Generator {
                random: Rng::with_seed(seed),
                is_system,
                is_continuous: false,
                readable: Vec::new(),
                words: (0, 0),
                labels: 0,
            };
            // The file stays, for whoever has to look into it.
            let path = format!("{}/random-{blocks}-{seed}.sv", env!("CARGO_TARGET_TMPDIR"));
            std::fs::write(&path, generator.module(blocks)).unwrap();
            let run = bench.run(&[&path, "--cross-check", "-f", "true", "--json"]);
            let is_right =
                run.status == Some(0) && run.stderr.is_empty() && run.result()["cross_checked"] == simulator;
            (!is_right).then(|| format!("{path}\n{}{}", run.stdout, run.stderr))
        };
        let faults = seeds.clone().filter_map(fault).collect_vec();
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    });
}

/// `PHS_SEEDS=100..200` tries other designs.
fn seeds(usual: std::ops::Range<u64>) -> std::ops::Range<u64> {
    let given = std::env::var("PHS_SEEDS").ok();
    let given = given.as_ref().and_then(|given| given.split_once(".."));
    given.map_or(usual, |(first, end)| first.parse().unwrap()..end.parse().unwrap())
}

#[test]
fn icarus_agrees_on_random_verilog() {
    if is_installed("iverilog", "-V") {
        agrees(seeds(0..12), false, 4, "Icarus Verilog");
    }
}

#[test]
fn verilator_agrees_on_random_system_verilog() {
    if is_installed("verilator", "--version") {
        agrees(seeds(0..1), true, 12, "Verilator");
    }
}
