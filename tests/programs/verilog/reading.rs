//! What the circuit of a design means, where slang reads it.

use serde_json::{Value, json};

use super::{Bench, design, is_installed, shipped, with_each_yosys, with_slang};

impl Bench {
    /// The name and the verdict of each statement of a body.
    fn statements(&self, body: &str, arguments: &[&str]) -> Value {
        let results = self.check(body, arguments).results();
        results.iter().map(|result| (result["name"].as_str().unwrap(), result["verdict"].clone())).collect()
    }
}

#[test]
fn a_simulator_agrees_with_each_design() {
    if !is_installed("iverilog", "-V") || !is_installed("verilator", "--version") {
        return;
    }
    let examples = ["arbiter.v", "serialiser.v", "fifo.v"].map(|name| shipped(&format!("examples/{name}")));
    let designs = ["operators.v", "nets.v", "constructs.sv", "clocks.v"].map(design);
    with_slang(|bench| {
        for path in examples.iter().chain(&designs) {
            let mut arguments = vec![path.as_str(), "--cross-check", "-f", "X X false", "--json"];
            arguments.extend(path.ends_with("clocks.v").then_some("--multiclock"));
            let run = bench.run(&arguments);
            assert!(
                run.exits(1).stderr.is_empty() && run.result()["cross_checked"].is_string(),
                "{path}: {run:?}"
            );
        }
    });
}

#[test]
fn a_simulator_gets_the_packages_of_a_library_first() {
    if !is_installed("iverilog", "-V") {
        return;
    }
    with_slang(|bench| {
        bench.0.write("lib/inner.sv", "package inner; localparam ONE = 1; endpackage");
        bench.0.write("lib/outer.sv", "package outer; localparam TWO = 2 * inner::ONE; endpackage");
        let run = bench.check(
            "assign ack = req + 1 == outer::TWO;",
            &["-y", "lib", "--cross-check", "-f", "G (req -> ack)"],
        );
        assert_eq!(run.exits(0).result()["cross_checked"], "Icarus Verilog");
    });
}

#[test]
fn a_difference_from_the_simulator_is_an_error_that_names_signal_and_cycle() {
    if !is_installed("iverilog", "-V") {
        return;
    }
    // The two see different sources: at once, and only on inputs that no random run finds.
    let body = |rare: &str| {
        format!(
            "logic [9:0] n = 0; always @(posedge clk) n <= req ? n + 1 : 0;\n\
                 `ifdef __ICARUS__\nassign ack = n == {rare};\n`else\nassign ack = 0;\n`endif"
        )
    };
    with_each_yosys(|bench| {
        let check = |rare: &str, formula: &str| bench.check(&body(rare), &["--cross-check", "-f", formula]);
        check("0", "true")
            .exits(2)
            .says("in cycle 0 of a random run, `ack` is 0 in the circuit and 1 in Icarus");
        assert_eq!(check("510", "true").exits(0).result()["cross_checked"], "Icarus Verilog");
        check("510", "G n != 510").exits(2).says("of the counterexample, `ack` is 0");
        let partly = "assign ack = req;\n`ifndef __ICARUS__\nwire extra = !req;\n`endif";
        bench.check(partly, &["--cross-check", "-f", "true"]).exits(0).says("were not cross-checked: extra");
        assert_eq!(bench.check(&body("0"), &["-f", "true"]).result()["cross_checked"], Value::Null);
    });
}

#[test]
fn names_are_the_declared_ones() {
    let body = "typedef enum logic signed [1:0] {DOWN = -1, IDLE, UP} way_t; way_t way = DOWN;\n\
        struct packed { logic [0:1][3:0] lanes; way_t way; } [2:1] both = {8'hA5, UP, 8'h3C, DOWN};\n\
        logic [3:0] grid [1:2][3:2] = '{'{1, 2}, '{3, 4}}; assign ack = 0;\n\
        for (genvar i = 4; i < 6; i++) begin : lane wire [3:0] own = i; end part inner (); endmodule\n\
        module part; enum logic [1:0] {BUSY, IDLE = 3} state = IDLE;";
    let formulas = [
        "way = DOWN & way = -1 & way < IDLE",
        "both[2].lanes[0] = 0xA & both[1].lanes[1][3:2] = 3 & both[2].way = UP",
        "both[1] = 0b0011110011",
        "grid[1][3] = 1 & grid[2][2] = 4 & grid[2][3][1]",
        "lane[5].own = 5",
        "inner.state = IDLE & inner.state = 3 & IDLE = 0",
    ];
    with_slang(|bench| {
        let arguments: Vec<&str> = formulas.iter().flat_map(|formula| ["-f", formula]).collect();
        assert_eq!(bench.check(body, &arguments).exits(0).results().len(), formulas.len());
        bench.check(body, &["-f", "both[5]"]).exits(2).says("no signal `both[5]`");
        bench.check(body, &["-f", "both[2:1] = 0"]).exits(2).says("`both` is an array");
        let moving =
            "enum logic [1:0] {IDLE, BUSY} state = IDLE; always @(posedge clk) state <= req ? BUSY : IDLE;";
        bench.check(&format!("{moving} assign ack = 0;"), &["-f", "true"]);
        let shown = bench.run(&["m.sv", "-f", "G state = IDLE"]).exits(1).stdout.clone();
        assert!(shown.lines().any(|line| line.starts_with("  state ") && line.contains("BUSY")), "{shown}");
    });
}

#[test]
fn an_interface_port_of_the_top_module_needs_no_wrapper() {
    let source = "interface bus_if #(parameter W = 4) (input clk); logic [W-1:0] data; logic valid = 0, ready;\n\
        modport sink (input clk, data, valid, output ready); endinterface\n\
        module m #(parameter N = 2) (bus_if.sink bus, bus_if.sink more [N]);\n\
        always_ff @(posedge bus.clk) bus.ready <= bus.valid && more[1].data == 1; endmodule";
    with_slang(|bench| {
        bench.0.write("m.sv", source);
        let check = |formula| bench.run(&["m.sv", "--param", "bus.W=8", "-f", formula]);
        check("G (bus.valid & more[1].data = 1 -> X bus.ready)").exits(0);
        check("G !bus.valid").exits(1);
        check("G bus.data < 200").exits(1);
    });
}

#[test]
fn the_functions_of_yosys_keep_their_meaning() {
    let body = "wire [3:0] fixed = $anyconst, loose = $anyseq; (* anyconst *) reg [3:0] marked; assign ack = 0;\n\
        reg is_warm = 0; always @(posedge clk) is_warm <= 1;\n\
        initial calm_at_first: assume (!req);\n\
        always @(posedge clk) if (is_warm) begin\n\
          stays: assert ($stable(fixed) && marked == $past(marked)); moves: assert ($stable(loose)); end\n\
        always @* begin first: assert ($initstate != is_warm); is_wide: assert (fixed != 9 || marked != 9);\n\
          at_first: assert (is_warm || !req); later: assert (!req); end";
    let expected = json!({"stays": "holds", "moves": "fails", "first": "holds", "is_wide": "fails", "at_first": "holds", "later": "fails"});
    with_each_yosys(|bench| assert_eq!(bench.statements(body, &[]), expected));
}

#[test]
fn a_test_for_x_follows_it_through_registers() {
    let body = "logic [1:0] unset, set = 0; wire [1:0] pair = 0; assign ack = 0;\n\
        always @(posedge clk) begin unset <= 1; set <= {req, pair[{req, 1'b0}]}; end\n\
        always @(posedge clk) begin input_is_known: assert (!$isunknown(req) && req !== 1'bx);\n\
          high_is_known: assert (!$isunknown(set[1])); low_is_known: assert (!$isunknown(set[0]));\n\
          at_first: assert (!$isunknown(unset)); later: assert ($initstate || !$isunknown(unset)); end";
    let expected = json!({"input_is_known": "holds", "high_is_known": "holds", "low_is_known": "fails", "at_first": "fails", "later": "holds"});
    with_slang(|bench| assert_eq!(bench.statements(body, &[]), expected));
}

#[test]
fn only_what_is_never_hardware_takes_the_else_on_an_x_of_its_own() {
    let body = "wire [1:0] pair = 0; wire stray = pair[{req, 1'b0}]; logic own, passed_on;\n\
        always @* if (pair[{req, 1'b0}]) ack = 1; else ack = 0;\n`ifdef FORMAL\n\
        always @* begin own = 0; passed_on = 0; if (pair[{req, 1'b0}]) own = 1; if (stray) passed_on = 1; end\n`endif";
    with_slang(|bench| {
        assert_eq!(bench.verdicts(body, &["G !ack", "G !own", "G !passed_on"]), ["fails", "holds", "fails"])
    });
}

#[test]
fn no_statement_is_dropped_in_silence() {
    let body = "always @(posedge clk) ack <= req;\n\
        plain: assert property (@(posedge clk) disable iff (req) !req);\n\
        temporal: assert property (@(posedge clk iff req) req |=> ack);\n\
        steady: assume property (@(posedge clk iff ack) req |=> req);\n\
        always @(negedge clk) other_edge: assert (ack || !ack);\n\
        initial begin #5; late: assert (0); end\n\
        always @* met: cover (ack);\n\
        `ifdef NEVER\nalways @* assert (0);\n`endif\nendmodule module forgotten; always @* assert (0);";
    let expected =
        json!({"plain": "holds", "temporal": null, "steady": null, "other_edge": null, "late": null});
    with_slang(|bench| {
        assert_eq!(bench.statements(body, &[]), expected);
        let run = bench.check(body, &[]);
        run.exits(2)
            .says("decided only by `check --cover`: met")
            .says("rules them out: m.sv:10")
            .says("not under the top one: m.sv:12");
        assert!(run.stdout.contains("falling edge") && run.stdout.contains("it has a delay"));
        bench
            .check(body, &["-f", "G !met.covered"])
            .exits(1)
            .says("an assumption is left out")
            .says("steady");
    });
}

#[test]
fn what_cannot_be_read_spoils_only_what_it_writes() {
    let body = "logic late = 0; string note; logic [7:0] stamp;\n\
        always @(posedge clk) begin ack <= req; if ($time > 5) $display(\"%s\", note); stamp <= $time; end\n\
        initial begin #5 late = 1; end\n\
        // synthesis translate_off\nlogic shadow; always @(negedge clk) shadow <= ack;\n// synthesis translate_on";
    with_slang(|bench| {
        assert!(bench.check(body, &["-f", "G (req -> X ack)"]).exits(0).stderr.is_empty());
        bench.check(body, &["-f", "G !late"]).exits(2).says("m.sv:4, which cannot be read: it has a delay");
        bench.check(body, &["-f", "G stamp = 0"]).exits(2).says("a call of `$time`");
        bench.check(body, &["-f", "G shadow"]).exits(2).says("falling edge");
        bench.check(body, &["-f", "G !late", "--cut", "late"]).exits(1);
    });
}

#[test]
fn where_simulation_and_synthesis_differ_a_warning_says_so() {
    let cases = [
        ("logic early; always @* begin ack = early; early = req; end", "reads `early` before it writes it"),
        (
            "function f(input a); f = a & req; endfunction assign ack = f(1'b1 | clk);",
            "reads `req` and is not sensitive",
        ),
        (
            "logic mid; always @(posedge clk) mid = req; always @(posedge clk) ack <= mid;",
            "writes `mid` with `=`",
        ),
        ("always @(posedge clk) ack <= #1 req;", "delays of assignments"),
    ];
    with_slang(|bench| {
        cases.iter().for_each(|(body, warning)| _ = bench.check(body, &["-f", "true"]).exits(0).says(warning))
    });
}

#[test]
fn what_slang_refuses_goes_to_the_older_reader_with_a_warning() {
    with_each_yosys(|bench| {
        let run = bench
            .check("rand const reg fixed; assign ack = fixed;", &["-f", "G (ack -> X ack)", "--certify"]);
        run.exits(0).says("older reader").says("--cross-check");
        bench.0.checker(&["cert.json", "--model", "m.sv", "--resynthesise", "--yosys", bench.1]).exits(0);
    });
}

#[test]
fn plain_verilog_may_use_the_keywords_of_system_verilog_as_names() {
    with_slang(|bench| {
        bench.0.write(
            "m.v",
            "module m (input bit, output reg logic); always @* logic = bit; endmodule // The end.",
        );
        assert!(bench.run(&["m.v", "-f", "G (bit <-> logic)"]).exits(0).stderr.is_empty());
    });
}

#[test]
fn a_full_case_is_no_latch_and_an_open_one_is() {
    let case = |keyword: &str, last: &str| {
        format!(
            "logic [1:0] n = 0; always @(posedge clk) n <= n + req;\n\
                 always @* {keyword} (n) 0, 1: ack = 0; 2: ack = 0; {last} endcase"
        )
    };
    with_slang(|bench| {
        assert_eq!(bench.verdicts(&case("case", "3: ack = 0;"), &["G !ack"]), ["holds"]);
        assert_eq!(
            bench.verdicts(&case("unique case", ""), &["G (n < 3 -> !ack)", "G !ack"]),
            ["holds", "fails"]
        );
        bench.check(&case("case", ""), &["-f", "G !ack"]).exits(2).says("latch `ack`").says("--multiclock");
        assert_eq!(
            bench.check(&case("case", ""), &["-f", "G (n = 2 -> X !ack)", "--multiclock"]).result()["verdict"],
            "holds"
        );
    });
}

#[test]
fn with_several_clocks_a_step_is_a_tick() {
    let body = "logic late = 0; initial ack = 0; always @(negedge clk) late <= req; always @(posedge clk) ack <= late;\n\
                always @(posedge clk) sampled: assert (!late);";
    with_each_yosys(|bench| {
        bench.check(body, &["-f", "true"]).exits(2).says("--multiclock");
        let check = |formula| bench.check(body, &["--multiclock", "--certify", "-f", formula]);
        check("G (req & clk & X !clk -> X late)").exits(0);
        check("G (!late & !(clk & X !clk) -> X !late)").exits(0);
        let sampled = "G (sampled.fails <-> clk & Y (!clk & late))";
        check(sampled).exits(0);
        bench
            .0
            .checker(&["cert.json", "-f", sampled, "--model", "m.sv", "--resynthesise", "--yosys", bench.1])
            .exits(0);
    });
}
