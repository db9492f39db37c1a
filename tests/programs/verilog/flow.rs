//! What surrounds the reading of a design: its files, its options, its sizes, and the programs that are run.

use serde_json::{Value, json};

use super::{LATENCY, with_each_yosys, with_slang};

#[test]
fn lists_libraries_and_macros_find_the_sources() {
    with_each_yosys(|bench| {
        let top =
            "`define HEADER \"late.vh\"\n`include `HEADER\nmodule top (output y); part p (y); endmodule\n";
        let part = "module part (output y);\n`ifdef FORMAL\nassign y = 0;\n`else\nassign y = `FROM_LIST & `LATE;\n`endif\nendmodule\n";
        bench.0.write(
            "rtl/all.f",
            "# the design\n-f more/inner.f /* again: */ -f more/inner.f\n+define+FROM_LIST=1\ntop.v\n",
        );
        bench
            .0
            .write("rtl/more/inner.f", "+incdir+../inc -y ../lib\n")
            .write("rtl/inc/late.vh", "`define LATE 1\n");
        bench.0.write("rtl/top.v", top).write("rtl/lib/part.v", part).write("rtl/lib/unused.v", "wrong");
        let check = |options: &[&str]| bench.run(&[&["rtl/all.f", "-f", "G y"], options].concat());
        check(&[]).exits(1);
        check(&["-U", "FORMAL", "-D", "FROM_LIST=0"]).exits(1);
        check(&["-U", "FORMAL", "--certify"]).exits(0);
        let verify =
            || bench.0.checker(&["cert.json", "--model", "rtl/all.f", "--resynthesise", "--yosys", bench.1]);
        assert!(verify().exits(0).stdout.contains("-U FORMAL"));
        for option in ["--vcd", "--junit", "--aiger", "--report"] {
            check(&[option, "rtl/inc/late.vh"]).exits(2).says("would be overwritten");
        }
        bench.0.write("rtl/lib/part.v", part.replace("y = 0", "y = 1"));
        assert!(verify().exits(1).stdout.contains("part.v"));
        bench.0.write("rtl/all.f", "top.v -sverilog");
        check(&[]).exits(2).says("`-sverilog`, which is not supported");
    });
}

#[test]
fn a_parameter_takes_an_expression_or_says_that_it_took_a_string() {
    with_each_yosys(|bench| {
        let check = |parameter, formula| {
            bench.check("parameter N = 0; assign ack = 0;", &["--param", parameter, "-f", formula])
        };
        for (parameter, formula) in [
            ("N=2**4 - 1", "N = 15"),
            ("N=$clog2(9)", "N = 4"),
            ("N={2'b10, 2'b01}", "N = 9"),
            ("N=\"a\"", "N = 97"),
        ] {
            assert!(!check(parameter, formula).exits(0).stderr.contains("string"), "{parameter}");
        }
        check("N=a", "N = 97").exits(0).says("is given the string \"a\"");
    });
}

#[test]
fn a_memory_that_the_question_does_not_read_is_not_built() {
    let body = "logic [7:0] store [0:1023], word = 0; logic [9:0] at = 0; logic was_set = 0;\n\
        always @(posedge clk) begin ack <= req; at <= req; store[at] <= 7; word <= store[0]; was_set <= was_set | at == 0; end";
    with_each_yosys(|bench| {
        let latches = |formula| {
            bench.check(body, &["-f", formula, "--aiger", "m.aag", "--certify"]).exits(0);
            bench.0.checker(&["cert.json", "--model", "m.sv", "--resynthesise", "--yosys", bench.1]).exits(0);
            bench.0.read("m.aag").split(' ').nth(3).unwrap().parse::<usize>().unwrap()
        };
        assert!(latches("G (req -> X ack)") < 100);
        assert!(latches("G (was_set -> X word = 7)") > 8192);
        assert!(latches("X store[0] = 7") > 8192);
        bench
            .check(body, &["-f", "G (was_set -> X word = 7)", "--cut", "store"])
            .exits(1)
            .says("may be spurious");
    });
}

/// Building it, or running the loop, would reach the limit on rounds.
#[test]
fn nor_is_the_loop_run_that_clears_it() {
    let body = "logic [15:0] huge [0:2**25-1]; integer i; initial for (i = 0; i < 2**25; i = i + 1) huge[i] = 0;\n\
                logic [15:0] word; always @(posedge clk) begin ack <= req; huge[word] <= 1; word <= huge[req]; end";
    with_slang(|bench| assert_eq!(bench.verdicts(body, &["G (req -> X ack)"]), ["holds"]));
}

#[test]
fn a_black_box_and_a_cut_take_any_value() {
    let body = "wire done; unit u (clk, done); logic mid = 0; always @(posedge clk) begin mid <= req; ack <= mid & done; end\n\
                endmodule module unit (input clk, output y); assign y = 1;";
    with_each_yosys(|bench| {
        let check =
            |options: &[&str]| bench.check(body, &[&["-f", LATENCY, "--set", "u=2"], options].concat());
        check(&[]).exits(0);
        check(&["--blackbox", "unit"])
            .exits(1)
            .says("may be spurious, since any value is allowed for the outputs of `unit`");
        check(&["--cut", "mid"]).exits(1).says("any value is allowed for `mid`");
        check(&["--cut", "mdi"]).exits(2).says("no signal `mdi`");
    });
    with_slang(|bench| {
        let body = "vendor_cell u (.a(req), .y(ack));";
        bench
            .check(body, &["-f", "G ack"])
            .exits(2)
            .says("unknown module 'vendor_cell'")
            .says("(* blackbox *)");
        bench.check("assign ack = 0;", &["-f", "G ack", "--blackbox", "absent"]).exits(2).says("no instance");
    });
}

#[test]
fn resets_may_be_several_and_long() {
    let source = "module m (input clk, rst, rst_n); reg [2:0] chain; reg other;\n\
                  always @(posedge clk) begin chain <= {chain[1:0], !rst && chain[0]}; other <= rst_n && other; end endmodule";
    with_each_yosys(|bench| {
        bench.0.write("m.v", source);
        let question =
            ["-f", "G (chain = 0 & !other)", "--reset", "rst", "--reset", "!rst_n", "--reset-cycles"];
        let check = |cycles| bench.run(&[&["m.v", "--certify"], &question[..], &[cycles]].concat());
        check("2").exits(1);
        let shown = check("3").exits(0).stdout.clone();
        assert!(
            shown.contains("rst, !rst_n at steps 0 to 2") && shown.contains("  G ((chain = 0) & !other)\n"),
            "{shown}"
        );
        let verify = |cycles| bench.0.checker(&[&["cert.json"], &question[..], &[cycles]].concat());
        verify("3").exits(0);
        verify("4").exits(1);
        check("0").exits(2);
    });
}

#[test]
fn assumptions_are_listed_and_a_dead_end_is_pointed_out() {
    let body = |assumed: &str| {
        format!(
            "logic [1:0] n = 0; always @(posedge clk) n <= n + req; assign ack = 0; always @* rule: assume ({assumed});"
        )
    };
    with_each_yosys(|bench| {
        let harmless = bench.check(&body("n < 2 || !req"), &["-f", "G n < 3"]);
        assert_eq!(harmless.exits(0).result()["assumptions"], json!(["rule"]));
        assert!(!harmless.stderr.contains("short"));
        bench
            .check(&body("n < 3"), &["-f", "G n < 3"])
            .exits(0)
            .says("cut runs short: there is one in whose cycle 3");
        assert_eq!(bench.check("assign ack = 0;", &["-f", "true"]).result()["assumptions"], Value::Null);
    });
}

#[test]
fn junit_has_a_case_for_each_property() {
    with_each_yosys(|bench| {
        let formulas =
            ["-f", "calm: G !ack", "-f", "G (req -> ack)", "-f", "typo: G akc", "--junit", "out.xml"];
        bench.check("assign ack = 0;", &formulas).exits(2);
        let xml = bench.0.read("out.xml");
        let cases: Vec<&str> = xml.split("<testcase ").skip(1).collect();
        assert!(xml.contains(r#"tests="3" failures="1" errors="1""#), "{xml}");
        assert!(
            cases[0].contains(r#"name="calm""#)
                && !cases[0].contains("<failure")
                && !cases[0].contains("<error")
        );
        assert!(
            cases[1].contains("<failure")
                && cases[1].contains("req -&gt; ack")
                && cases[2].contains("<error")
        );
    });
}

/// The stand-in for Yosys holds a pipe open for as long as it lives.
#[cfg(unix)]
#[test]
fn yosys_ends_with_us_and_leaves_no_folder() {
    use std::io::{BufRead, BufReader};
    use std::os::unix::fs::PermissionsExt;

    use crate::common::{SOLVER, Scratch};

    let scratch = Scratch::new();
    let script =
        format!("#!/bin/sh\nexec > '{}'\necho started\nsleep 600\n", scratch.path("alive").display());
    scratch.write("slow", script).write("m.v", "module m; endmodule").write("tmp/other", "");
    std::fs::set_permissions(scratch.path("slow"), PermissionsExt::from_mode(0o755)).unwrap();
    assert!(scratch.command("mkfifo", &["alive"]).status().unwrap().success());
    let mut command = scratch.command(SOLVER, &["check", "m.v", "-f", "true", "--yosys", "./slow"]);
    let mut solver = command.env("TMPDIR", scratch.path("tmp")).spawn().unwrap();
    let mut alive = BufReader::new(std::fs::File::open(scratch.path("alive")).unwrap()).lines();
    assert_eq!(alive.next().unwrap().unwrap(), "started");
    let files = || std::fs::read_dir(scratch.path("tmp")).unwrap().count();
    assert_eq!(files(), 2);
    solver.kill().unwrap();
    solver.wait().unwrap();
    assert!(alive.next().is_none());
    // The folder goes a moment after the program.
    for _ in (0..6000).take_while(|_| files() > 1) {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    assert_eq!(files(), 1);
}
