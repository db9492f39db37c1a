//! Runs the sources in Icarus Verilog or in Verilator, under a bench that prints every named signal.
//!
//! The bench takes one line of input bits for each step. It changes the inputs at the edge, as a register
//! would, and prints just before the next. With several clocks, it changes those first.

use std::path::Path;

use itertools::Itertools;

use super::edits::edits;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::wording::Wording;
use crate::verilog::circuit::Design;
use crate::verilog::scratch::{Said, Scratch};
use crate::verilog::sources::wrapper::{self, WRAPPER};
use crate::verilog::sources::{File, Sources};
use crate::verilog::wiring::Signal;

const MARK: &str = "phs-sat-step";
/// What the bench prints for a signal that the simulator lacks.
pub const LACKING: &str = "?";
/// Ends a line of the bench that prints a signal, before the place of that signal.
const PLACE: &str = "// signal ";
const MOST_LINES: usize = 4;

struct Tool {
    name: &'static str,
    /// A program and its arguments, which the names of the files follow.
    compile: &'static str,
    run: &'static str,
}

/// Icarus is quick and knows `x`. Verilator reads much more of SystemVerilog.
const TOOLS: [Tool; 2] = [
    Tool {
        name: "Icarus Verilog",
        compile: "iverilog -g2012 -gno-specify -gsupported-assertions -o bench.vvp -s",
        run: "vvp -n bench.vvp",
    },
    Tool {
        name: "Verilator",
        compile: "verilator --binary -j 2 -o bench --timescale 1ns/1ps -Wno-fatal -Wno-lint -Wno-style \
                  -Wno-ASSIGNIN -Wno-BLKANDNBLK -Wno-ENUMVALUE --unroll-count 4096 \
                  -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0 --top-module",
        run: "obj_dir/bench",
    },
];

pub struct Simulator {
    tool: &'static Tool,
    scratch: Scratch,
    /// The places among the [`compared`] signals of those that it does not know, as when the sources have
    /// them under `` `ifndef VERILATOR ``.
    pub lacks: Vec<usize>,
}

/// The signals that the bench prints, in order.
pub fn compared(design: &Design) -> impl Iterator<Item = &Signal> {
    design.signals.iter().map(|(_, signal)| signal).filter(|signal| signal.path.is_some())
}

impl Simulator {
    /// The first that is installed and can run the sources.
    pub fn build(
        sources: &Sources,
        design: &Design,
        budget: &Budget,
        progress: &dyn Fn(&str),
    ) -> Result<Simulator> {
        let mut simulator = Simulator { tool: &TOOLS[0], scratch: Scratch::new()?, lacks: Vec::new() };
        sources.write(&simulator.scratch, edits)?;
        simulator.scratch.write("time.sv", b"`timescale 1ns/1ps\n")?;
        simulator.scratch.write("inputs.txt", b"")?;
        let files = packages_first(sources).iter().map(|file| &file.copy).join(" ");
        let mut complaints = Vec::new();
        for tool in &TOOLS {
            progress(&format!("{} is compiling the sources", tool.name));
            simulator.tool = tool;
            match simulator.compile(sources, design, &files, budget)? {
                Some(said) if said.succeeded && said.output.contains(MARK) => return Ok(simulator),
                Some(said) => {
                    complaints.push(format!("{}: {}", tool.name, sources.restore(&complaint(&said))))
                }
                None => complaints.push(format!("{} is not installed", tool.name)),
            }
        }
        let help = "`apt install iverilog verilator` installs both; `-U FORMAL` leaves out what is meant \
            for formal tools";
        Err(Diagnostic::new(format!("no simulator can cross-check these sources\n{}", complaints.join("\n")))
            .help(Wording::of_flags(help))
            .into())
    }

    /// Compiles the bench and starts it once, since Icarus finds out only then that it lacks a function.
    fn compile(
        &mut self,
        sources: &Sources,
        design: &Design,
        files: &str,
        budget: &Budget,
    ) -> Result<Option<Said>> {
        self.lacks.clear();
        loop {
            let bench = bench(sources, design, &self.lacks)?;
            self.scratch.write("bench.sv", bench.as_bytes())?;
            let command = format!("{} {WRAPPER} time.sv {files} bench.sv", self.tool.compile);
            let Some(said) = self.execute(&command, budget)? else { return Ok(None) };
            if said.succeeded {
                return self.execute(self.tool.run, budget);
            }
            let printed_on = |rest: &str| {
                let line: usize = rest.split(':').next()?.parse().ok()?;
                bench.lines().nth(line.checked_sub(1)?)?.rsplit_once(PLACE)?.1.parse::<usize>().ok()
            };
            let unknown =
                said.errors.split("bench.sv:").skip(1).filter_map(printed_on).unique().collect_vec();
            self.lacks.extend(&unknown);
            if unknown.is_empty() || 2 * self.lacks.len() > compared(design).count() {
                return Ok(Some(said));
            }
        }
    }

    pub fn name(&self) -> &'static str {
        self.tool.name
    }

    /// For each step but the first, which only prepares, the signals as `0`, `1`, `x` and `z`.
    pub fn run(&mut self, steps: &[Vec<bool>], budget: &Budget) -> Result<Vec<String>> {
        let line =
            |bits: &Vec<bool>| format!("0{}\n", bits.iter().rev().map(|&bit| u8::from(bit)).format(""));
        self.scratch.write("inputs.txt", steps.iter().map(line).join("").as_bytes())?;
        let said = self
            .execute(self.tool.run, budget)?
            .ok_or_else(|| Error::input(format!("{} is gone", self.name())))?;
        let rows = said
            .output
            .lines()
            .filter_map(|line| line.split_once(&format!("{MARK}:")))
            .map(|(_, row)| row.to_owned())
            .collect_vec();
        if rows.len() + 1 != steps.len() {
            return Err(Error::input(format!(
                "{} stopped after {} cycles: {}",
                self.name(),
                rows.len(),
                complaint(&said)
            )));
        }
        Ok(rows)
    }

    fn execute(&mut self, command: &str, budget: &Budget) -> Result<Option<Said>> {
        let words = command.split_whitespace().collect_vec();
        let program =
            if words[0].contains('/') { self.scratch.path(words[0]) } else { Path::new(words[0]).to_owned() };
        self.scratch.run(&program, &words[1..], budget, &|_| {})
    }
}

/// A simulator wants each package before its first use, which a library does not bring about.
fn packages_first(sources: &Sources) -> Vec<&File> {
    let outline = sources.outline();
    let packages =
        outline.units.iter().filter(|unit| unit.file.token(unit.tokens.start) == "package").collect_vec();
    let needs = |user: &File, other: &File| {
        let is_used = |name: &str| {
            (0..user.tokens.len()).any(|it| user.word(it) == Some(name) && user.token(it + 1) == "::")
        };
        packages.iter().any(|package| package.file.copy == other.copy && is_used(package.name))
    };
    let mut rest = sources.roots().collect_vec();
    let mut ordered = Vec::new();
    while !rest.is_empty() {
        // Follows what the first file needs, until that needs nothing or has gone round in a circle.
        let mut next = 0;
        for _ in 0..packages.len() {
            next = (0..rest.len())
                .find(|&other| other != next && needs(rest[next], rest[other]))
                .unwrap_or(next);
        }
        ordered.push(rest.remove(next));
    }
    ordered
}

fn complaint(said: &Said) -> String {
    let is_error = |line: &&str| ["rror", "sorry", "assert"].iter().any(|word| line.contains(word));
    let lines = said.errors.lines().chain(said.output.lines()).filter(is_error).take(MOST_LINES).join("\n");
    if lines.is_empty() { format!("it ended with {}", said.status) } else { lines }
}

fn bench(sources: &Sources, design: &Design, lacks: &[usize]) -> Result<String> {
    let top = wrapper::identifier(&sources.top)?;
    let located = |signal: &Signal| {
        let path = signal.path.as_deref().unwrap_or(&signal.name);
        let first = path.split(['.', '[']).next();
        let is_of_interface = sources.interfaces.iter().any(|port| Some(port.name.as_str()) == first);
        if is_of_interface { path.to_owned() } else { format!("{top}.{path}") }
    };
    let mut width = 0;
    let mut drivers = String::new();
    let mut are_clocks = String::new();
    for (_, input) in design.signals.iter().filter(|(kind, _)| *kind == "input") {
        drivers +=
            &format!("  assign {} = phs_sat_inputs[{width} +: {}];\n", located(input), input.bits.len());
        are_clocks
            .extend(input.bits.iter().map(|bit| if design.clock_inputs.contains(bit) { '1' } else { '0' }));
        width += input.bits.len();
    }
    let are_clocks: String = are_clocks.chars().rev().collect();
    if let Some(clock) = &design.clock {
        drivers += &format!("  assign {} = phs_sat_clock;\n", located(clock));
    }
    let print = |(place, signal)| match lacks.contains(&place) {
        true => format!("      $write(\" {LACKING}\");\n"),
        false => format!("      $write(\" %b\", {}); {PLACE}{place}\n", located(signal)),
    };
    let printing = compared(design).enumerate().map(print).join("");
    let instances = wrapper::instances(&sources.top, &sources.parameters, &sources.interfaces)?;
    Ok(format!(
        r#"`resetall
`timescale 1ms/1ps
module {WRAPPER};
  localparam [{width}:0] phs_sat_clocks = {bits}'b0{are_clocks};
  reg [{width}:0] phs_sat_inputs, phs_sat_next;
  reg phs_sat_clock = 0, phs_sat_is_first = 1;
  integer phs_sat_file, phs_sat_step;
  {instances}
{drivers}
  always @(posedge phs_sat_clock) begin
    phs_sat_inputs <= phs_sat_next;
    phs_sat_is_first <= 0;
  end
  initial begin
    $display("{MARK}");
    phs_sat_file = $fopen("inputs.txt", "r");
    for (phs_sat_step = -1; $fscanf(phs_sat_file, "%b", phs_sat_next) == 1; phs_sat_step = phs_sat_step + 1) begin
      if (phs_sat_step < 1) phs_sat_inputs = phs_sat_next;
      else begin
        phs_sat_inputs = phs_sat_next & phs_sat_clocks | phs_sat_inputs & ~phs_sat_clocks;
        #1 phs_sat_clock = 1;
      end
      #1 phs_sat_clock = 0;
      #1 if (phs_sat_step >= 0) begin
      $write("\n{MARK}:");
{printing}      $write("\n");
      end
    end
    $finish;
  end
endmodule
"#,
        bits = width + 1
    ))
}
