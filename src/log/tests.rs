//! The readers on what people save, and what cells mean.

use itertools::Itertools;

use super::read::{self, Recording, Selection};
use super::{End, Log, Observed};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::formula::{Formula, Period, parse_property};

/// Options are as on the command line, such as `clock clk`.
fn log(text: &str, formula: &Formula, options: &[&str]) -> Result<Box<Log>> {
    let budget = Budget::unlimited();
    let option = |name: &str| options.iter().find_map(|option| option.strip_prefix(name)).map(str::trim);
    let mut selection = Selection::new([formula], option("by"), &budget);
    selection.clock = option("clock");
    selection.time = option("time");
    selection.step = option("step").and_then(Period::read);
    selection.holds = option("hold").is_some();
    let Recording::Log(log) = read::text("log", text, false, &selection)? else {
        panic!("{text} has a cycle")
    };
    Ok(log)
}

/// The rows in which `atom` is true, with `?` for those in which it is missing, and the warnings. Or the error.
fn read(text: &str, atom: &str, options: &[&str]) -> String {
    let formula = parse_property("", atom).unwrap().formula;
    let budget = Budget::unlimited();
    let rows = log(text, &formula, options).and_then(|log| {
        let observed = Observed::new(&formula, &log, End::Closed, &budget)?;
        let told =
            |row| observed.atoms[0].at(row).map_or(Some(format!("{row}?")), |it| it.then(|| row.to_string()));
        let rows = observed.frame.all_rows().filter_map(told).join(" ");
        let warnings = observed.warnings.iter().chain(&log.uneven).chain(&log.backwards);
        Ok(warnings.fold(rows, |text, warning| format!("{text}; {warning}")))
    });
    rows.unwrap_or_else(|error| error.to_string())
}

#[track_caller]
fn says(text: &str, atom: &str, options: &[&str], message: &str) {
    let said = read(text, atom, options);
    assert!(said.contains(message), "{text}: {said}");
}

#[test]
fn tables_are_read_as_people_save_them() {
    let tables = [
        "a,n\n1,0.5\n0,2\n1,3\n",
        "Run of \"Monday;;\r\n\r\nt;a;n\r\n1;TRUE;0,5\r\n;;\r\n2;no;2\r\n3;Yes;3,000\r\n",
        "sep=|\r\"a\"| n \ron|5e-1\roff|+2\ron|0x3",
        "# a  n\n1   0.5\n# a comment\n0   2\n1   3\n",
        "\ta\tn\n0\t1.0\t.5\n1\t0.0\t2\n2\t1.0\t3\n",
        "a & n=0.5; n=2; a & n=3",
        "a;n;\n1;0;\n0;1;\n1;1;\n",
        "\"a\" \"n\"\n\"x\" TRUE -Inf\n\"y\" FALSE 2\n\"z\" TRUE 3\n",
        "a\tn\n1\t1\t0\n2\t0\t2\n3\t1\t3\n",
        "; Channels (2/2): a, n\n; Samplerate: 1 MHz\nlogic,V\n1,0.5\n0,2\n1,3\n",
        "; Channels (2/8): a, n\n1,0.5\n0,2\n1,inf\n",
        "note,a,n\n5\" disk,1,0\n\"two\nlines, \"\"quoted\"\" and, more, here\" ,0,2\n\"a\" b,1,3\n",
        "{\"a\": true}\n\n{\"n\": 2, \"a\": 0}\r\n{\"a\": \"on\", \"n\": 3e0, \"other\": [{}]}",
    ];
    for table in tables {
        let found = [read(table, "a", &[]), read(table, "n > 0.5", &[]).replace("0? ", "")];
        assert_eq!(found, ["0 2", "1 2"], "{table}");
    }
}

#[test]
fn a_record_may_lie_across_any_number_of_buffers() {
    let long = "\"\"x\r\n".repeat(400_000);
    let table = format!("a,note\r\n{}0,\"{long}\"\r\n7,x\r\n", "0,\"y\"\r\n".repeat(200_000));
    says(&table, "a", &[], "`a` is `7` at position 200001 (line 600003)");
}

#[test]
fn plain_rows_are_cut_as_all_others_are() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut table = "t,a,note\n".to_owned();
    let mut truths = Vec::new();
    for row in 0..3000 {
        let truth = random.bool();
        truths.extend(truth.then_some(row));
        let cell = [["0", "1"], [" off", "on "], ["false           ", "true            "]][random.usize(..3)];
        let odd = ["\r", "\r\n", ",\n", "\n\n", "\n,,\n", "\n# a,b,c\n", "\"\n", "é \n"];
        let ending = odd.get(random.usize(..40)).unwrap_or(&"\n");
        table += &format!("{},{},x{ending}", 1_699_999_998_765_u64 + row, cell[usize::from(truth)]);
    }
    assert_eq!(read(&table, "a", &["time t"]), truths.iter().join(" "));
    let line = 1 + table.replace("\r\n", "\n").matches(['\n', '\r']).count();
    says(&(table + "1700000009999,7,x\n"), "a", &["time t"], &format!("(line {line}, time 1700000009999)"));
}

#[test]
fn nothing_is_dropped_or_guessed_in_silence() {
    let cases = [
        ("req,ack\n1,1\n", "Req", "did you mean `req`?"),
        ("Req,ACK\n1,1\n", "req", "0; `req` is taken for the column `Req`"),
        ("Req,ACK\n1,1\n", "Ack", "0; `Ack` is taken for the column `ACK`"),
        ("Req,REQ\n1,1\n", "req", "several columns `req`"),
        ("a,a\n1,0\n", "a", "several columns `a`"),
        ("a,b\n1,0\n\n1\n", "a", "line 4 has 1 cell, but the header has 2"),
        ("a,b\n1,0,5\n2,0,5\n", "b < 1", "line 2 has 3 cells"),
        ("a\n0\n7\n", "a", "expected a truth value"),
        ("n,m\n\"1,234\",1\n", "n > 2", "no separator of thousands"),
        ("n\tm\n1,234\t1\n999\t1\n", "n > 2", "no separator of thousands"),
        ("n;m\n1,234;1\n", "n < 2", "0; log: `n` is `1,234`"),
        ("n,limit\n3,3\n", "n = limt", "did you mean `limit`?"),
        ("fan,m\nHigh,1\n", "fan = high", "did you mean `High`?"),
        ("a,v\n-,N\n1,2\n0,3\ns,kg\n", "a", "expected a truth value"),
        ("t,v\ns,m/s\n1,2\n2,3\n", "v > 2", "1; log: line 2 is taken for units"),
        ("a,b\n1,\"x\n0,y\n", "a", "line 2 has a cell that never ends"),
        ("a,b\n1,\"x\n0,\"y\n", "a", "line 2 has a cell that never ends"),
        ("a,b\n1,\"x\n0,y\"\n", "a", "0; log: lines 2 to 3 are one row"),
        ("time,a\n0,1\n1,1\n5,1\n", "a", "uneven at position 2"),
        ("a,gps_time\n1,0\n1,1\n1,5\n", "a", "uneven at position 2"),
        ("date,a\n2024-01-03,1\n2024-01-02,1\n", "a", "the newest row comes first"),
        ("{\"a\": 1}\n{\"a\": 0, \"a\": 1}\n", "a", "line 2 has two values of `a`"),
        ("{\"a\": 1}\nstarting\n{\"a\": 0}\n", "a", "line 2 is no object"),
        ("{\"a\": 1}\n{\"a\": 0, \"b", "a", "0; log is cut short, so line 2 is left out"),
        ("[{\"a\": 1}]", "a", "each line needs one whole object"),
    ];
    for (table, atom, message) in cases {
        says(table, atom, &[], message);
    }
}

#[test]
fn a_cell_means_what_it_is_compared_with_makes_of_it() {
    let cases = [
        ("a,b\nlow,off\nHIGH,high\non,1\nyes,true\nN,F\nNA,NA\n", "a = b", "1 2 3 5"),
        ("n,m\n3,1\nNaN,1\n,1\nNA,1\n4,1\n", "n != 3", "1? 2? 3? 4"),
        ("mode,m\nNone,1\n,1\nidle,1\n", "mode != idle", "0 1?"),
        ("n,m\n1,1\n,1\n5,1\n6,1\n", "prev(n) < 2", "0 1 2?"),
        ("n,m\ninf,1e300\n-inf,0\n", "n > m", "0"),
        ("n,m\ninf,inf\n2,1\n", "n - m > 0", "0? 1"),
        ("n;m\n1,234;1\n2,5;1\n", "n < 2", "0"),
        ("response_time,a\n5,1\n1,1\n9,1\n", "a", "0 1 2"),
        ("time,a\n23:59:59,1\n00:00:00,1\n00:00:01,1\n", "a", "0 1 2"),
        ("{\"a\": {\"b\": [1, {\"c\": \"x\\u0041\"}]}}\n{\"a\": null}\n", "\"a.b[1].c\" = xA", "0 1?"),
        ("# a note\n{\"n\": NaN}\n{\"s\": \"\\\"NaN\", \"n\": -Infinity}\n", "n < 0", "0? 1"),
        ("{\"n\": 0.1000000000000000000001}\n{\"n\": 0.1}\n", "n > 0.1", "0"),
    ];
    for (table, atom, rows) in cases {
        assert_eq!(read(table, atom, &[]), rows, "{table}");
    }
}

#[test]
fn prev_and_next_see_the_rows_of_one_key_and_their_copies() {
    let table = "t,k,n\n0,a,1\n0,b,7\n1,a,2\n2,,2\n9,a,5\n9,b,8\n";
    says(table, "n - prev(n) = 1", &["by k"], "1 4; rows with no `k` are left out: 1");
    // The frame has the rows at 0, 1 and 9, and the first and the last copy between the last two.
    says(table, "prev(n) < n + next(n) - n", &["by k", "time t", "hold"], "0 1 3 4 7 8;");
}

/// The step, and the time of the last row since the first.
fn times(cells: &[&str], options: &[&str]) -> String {
    let table = format!("when|a\n{}", cells.iter().map(|cell| format!("{cell}|1\n")).format(""));
    let time = if options.iter().any(|it| it.starts_with("time")) { "" } else { "time when" };
    log(&table, &Formula::constant(true), &[options, &[time]].concat()).map_or_else(
        |error| error.to_string(),
        |log| {
            let ticks = log.ticks().unwrap();
            let warnings = log.warnings.iter().map(|warning| format!("; {warning}")).format("");
            format!(
                "{}, {}{warnings}",
                log.step.as_ref().unwrap(),
                ticks.tick.times(ticks.ticks[log.length - 1])
            )
        },
    )
}

#[test]
fn times_are_exact_and_their_finest_digit_is_the_step() {
    let cases: [(&[&str], &str); 19] = [
        (&["-1", "0,5", "2.25"], "0.01, 3.25"),
        (&["1e3", "1.5E+3"], "1, 500"),
        (&["1700000000.000000001", "1700000000.000000004"], "0.000000001, 0.000000003"),
        (
            &["0.1", "0.30000000000000004"],
            "0.1, 0.2; `when` has more digits than a time can have, and is rounded",
        ),
        (&["2024-02-28", "2024-03-01"], "1 d, 2 d"),
        (&["2024-02-28 23:59", "2024-02-29T00:01"], "1 min, 2 min"),
        (&["2024-03-31T01:59:59.50+01:00", "2024-03-31T03:00:00+02:00"], "10 ms, 500 ms"),
        (&["2024-05-01 12:00:00,123", "2024-05-01 12:00:01,000"], "1 ms, 877 ms"),
        (&["2024-05-01 12:00:00 UTC", "2024-05-01 14:00:05 +0200"], "1 s, 5 s"),
        (&["2024/5/1 11:30 AM", "2024/5/1 12:30 PM"], "1 min, 1 h"),
        (&["30.04.2024 9:00:00", "01.05.2024 9:00:00"], "1 s, 1 d"),
        (&["01/02/2024", "13/02/2024"], "1 d, 12 d"),
        (&["01/02/2024", "01/13/2024"], "1 d, 11 d"),
        (&["01/02/2024 10:00", "01/02/2024 10:05"], "1 min, 5 min"),
        (&["[10/Oct/2000:13:55:36 -0700]", "[10/Oct/2000:20:55:37 +0000]"], "1 s, 1 s"),
        (&["Wed, 1 May 2024 12:00:00 GMT", "Wed, 1 May 2024 12:00:30 GMT"], "1 s, 30 s"),
        (&["9:59:59.9", "100:00:00"], "100 ms, 324000.1 s"),
        (&["1969-12-31T23:59:59.5Z", "1970-01-01T00:00:00Z"], "100 ms, 500 ms"),
        (&["5"], "1, 0"),
    ];
    for (cells, expected) in cases {
        assert_eq!(times(cells, &[]), expected);
    }
    assert!(
        times(&["0.000000000000001", "100000"], &["step 1"]).starts_with("1, 100000; `when` has more digits")
    );
    assert_eq!(times(&["1.5", "4"], &["time when:ms"]), "100 us, 2.5 ms");
    assert_eq!(times(&["1", "4"], &["time when:min", "step 7ms"]), "7 ms, 3 min");
    let joined = "day,clock,a\n2024-05-01,23:59:59,1\n2024-05-02,00:00:01,7\n";
    says(joined, "a", &["time day,clock"], "(line 3, time 2024-05-02T00:00:01)");
    says("Time [ms],a\n1.5,7\n", "a", &["time Time [ms]"], "(line 2, time 1.5 ms)");
}

#[test]
fn a_time_that_is_in_doubt_is_refused() {
    let cases: [(&[&str], &[&str], &str); 10] = [
        (&["01/02/2024", "01/03/2024"], &[], "whether the day or the month comes first"),
        (&["2024-05-01T12:00Z", "2024-05-01T12:01"], &[], "all times must be like the first"),
        (&["2024-02-30"], &[], "the time `2024-02-30` cannot be read at line 2"),
        (&["1", ""], &[], "the time is missing at line 3"),
        (&["1", "3", "2"], &[], "time runs backwards at position 2"),
        (&["0", "1e30"], &[], "too far from the first"),
        (&["1", "3"], &["step 1ms"], "have no unit"),
        (&["2024-05-01"], &["step 2"], "the step 2 has none"),
        (&["2024-05-01"], &["time when:s"], "takes no unit"),
        (&["1"], &["time when:m"], "`m` is no unit"),
    ];
    for (cells, options, message) in cases {
        assert!(times(cells, options).contains(message), "{}", times(cells, options));
    }
}

const WAVES: &str = "$timescale 10 ps $end $scope module tb $end $var logic 1 ! clk $end
    $var integer 4 n n [3:0] $end $var wire 1 $ on $end $var event 1 e done $end
    $var wire 2 h bus [5:4] $end $var wire 1 l bus [3] $end
    $attrbegin misc 07 mode_t 2 IDLE RUN 0 1 1 $end $attrbegin misc 07 \"\" 1 $end $var logic 1 m mode $end
    $scope module dut $end $var wire 1 ! clk $end $var wire 1 % on $end $var string 1 s state $end $upscope $end
    $upscope $end $enddefinitions $end
    #0 $dumpvars 1! b10 n x$ 0% 1e b1 h zl 0m sA\\040b s $end #5 0! #100 b1111 n 1! 1$ 1e 1l #150 0! 1m sGO/2 s
    #200 1! 1% b10 h #250 0! #300 1!";

#[test]
fn a_waveform_is_sampled_just_before_each_edge() {
    let cases = [
        ("n = -1", "1 2"),
        ("n[1]", "0 1 2"),
        ("n[3]", "1 2"),
        ("dut.on", "2"),
        ("done", "1"),
        ("bus[4]", "0 1"),
        ("mode = RUN", "1 2"),
        ("mode = 0", "0"),
        ("state = GO", "1 2"),
        ("state = \"A b\"", "0"),
    ];
    for (atom, rows) in cases {
        assert_eq!(read(WAVES, atom, &["clock clk"]), rows, "{atom}");
    }
    assert_eq!(read(WAVES, "dut.on", &["clock !clk"]), "2");
    says(WAVES, "bus = 3", &["clock clk"], "1; log: all that the formula reads is x or z at first");
    says(WAVES, "bus[5:4] = 2", &["clock clk"], "2; log: all");
    says(WAVES, "bus[2:0] = 2", &["clock clk"], "has the bits [5:3]");
    says(WAVES, "bus > -1", &["clock clk"], "`bus - 8 * bus[5]`");
    says(WAVES, "on", &["clock clk"], "name one of `tb.dut.on`, `tb.on`");
    says(WAVES, "tb.on", &["clock clk"], "from position 1 (time 2 ns) on");
    says(WAVES, "tb.on", &["clock clock"], "likely ones: `tb.clk`");
    says(&format!("{WAVES} b1"), "dut.on", &["clock clk"], "2; log is cut short");
    says(&format!("{WAVES} #30 1!"), "dut.on", &["clock clk"], "no earlier than the last");
    let gap = format!("{WAVES} #310 $dumpoff $end #900 $dumpon 0! 0% $end #950 1! #960 $dumpoff $end");
    says(&gap, "dut.on", &["clock clk"], "2 3?; log has a gap from time 3100 ps on");
}

#[test]
fn without_a_clock_each_time_of_a_waveform_is_a_row() {
    says(WAVES, "dut.on", &[], "4 5 6; no clock is named");
    assert_eq!(read(WAVES, "done", &["step 10ps"]), "2");
    // An event is not held.
    assert_eq!(read(WAVES, "done", &["step 10ps", "hold"]), "4");
    assert_eq!(read(&format!("{WAVES} #310 $dumpoff $end"), "dut.on", &["step 1ns"]), "4 5 6 7");
}
