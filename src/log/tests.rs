//! The linear passes against the tables of `eval`, and the readers on what people save.

use fastrand::Rng;
use itertools::Itertools;

use super::read::{self, Recording, Selection};
use super::{Assuming, End, Measurer, Signal};
use crate::support::budget::Budget;
use crate::trace::Lasso;
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::{Relation, Value, parse_property, random};

#[test]
fn the_passes_agree_with_the_tables_at_every_position() {
    compare_with_the_tables(600, |_| random::Options { params: 1, mixed_kinds: true, ..Default::default() });
}

#[test]
fn the_passes_agree_with_the_tables_on_long_bounds() {
    compare_with_the_tables(3000, |round| random::Options::with_counters(Relation::ALL[round / 2 % 14]));
}

fn compare_with_the_tables(rounds: usize, options: impl Fn(usize) -> random::Options) {
    let (budget, mut random, mut verdicts) = (Budget::unlimited(), Rng::with_seed(1), [0; 2]);
    for round in 0..rounds {
        let formula = options(round).seeded(round as u64);
        let length = if round % 8 == 0 { random.usize(60..140) } else { random.usize(1..12) };
        let mut signal = |name: &crate::trusted::formula::Atom| {
            (name.clone(), Signal::of(length, false, |_| random.u8(..3) > 0))
        };
        let (atoms, end) =
            (formula.props.iter().map(&mut signal).collect(), [End::Open, End::Closed][round % 2]);
        let measurer = Measurer { atoms, warnings: Vec::new(), length, end, budget: &budget };
        let valuation = formula.params.iter().map(|_| Value::Finite(random.u32(1..9))).collect_vec();
        let assuming = [Assuming::TheBest, Assuming::TheWorst][random.usize(..2)];
        let fast = measurer.truth(&formula, formula.root(), &valuation, assuming).unwrap();

        let (endless, signals) = measurer.without_end(&formula, formula.root(), &valuation, assuming);
        let letters =
            (0..=length).map(|at| Bits::from_bools(signals.iter().map(|signal| signal.at(at)))).collect();
        let trace = Lasso { props: endless.props.iter().cloned().collect(), letters, loop_start: length };
        let mut tables = trace.evaluator(&endless, &[], &budget);
        for position in (0..length + 12).rev() {
            let truth = tables.truth(endless.root(), position, position).unwrap();
            assert_eq!(fast.at(position), truth, "{endless} at {position} of {trace}");
            verdicts[usize::from(truth)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 2000), "{verdicts:?}");
}

/// The positions at which `atom` is true, or the message.
fn read(text: &str, atom: &str, clock: Option<&str>) -> String {
    let (formula, budget) = (parse_property("", atom).unwrap().formula, Budget::unlimited());
    let mut selection = Selection::new([&formula], &budget);
    selection.clock = clock;
    let positions = read::text("log", text, false, &selection).and_then(|recording| {
        let Recording::Log(log) = recording else { panic!("{text} has a cycle") };
        let measurer = Measurer::new(&formula, &log, End::Open, &budget)?;
        let positions = measurer.atoms[&formula.props[0]].positions(log.length).join(" ");
        Ok(measurer.warnings.iter().fold(positions, |text, warning| format!("{text}; {warning}")))
    });
    positions.unwrap_or_else(|error| error.to_string())
}

#[test]
fn tables_are_read_as_people_save_them() {
    let tables = [
        "a,n\n1,0.5\n0,2\n1,3\n",
        "Run of Monday;;\r\n\r\nt;a;n\r\n1;TRUE;0,5\r\n;;\r\n2;no;2\r\n3;Yes;3,0\r\n",
        "sep=|\r\"a\"| n \ron|5e-1\roff|+2\ron|0x3",
        "# a  n\n1   0.5\n0   2\n1   3\n",
        "\ta\tn\n0\t1.0\t.5\n1\t0.0\t2\n2\t1.0\t3\n",
        "a & n=0.5; n=2; a & n=3",
    ];
    for table in tables {
        assert_eq!([read(table, "a", None), read(table, "n * 2 > 1", None)], ["0 2", "1 2"], "{table}");
    }
}

#[test]
fn nothing_is_silently_false() {
    let cases = [
        ("req,ack\n1,1\n", "Req", "did you mean `req`?"),
        ("a,a\n1,0\n", "a", "several columns `a`"),
        ("a,b\n1,0\n\n1\n", "a", "line 4 has 1 cell, but the header has 2"),
        ("a,b\n1,0,5\n", "b < 1", "line 2 has 3 cells"),
        ("time,a\r\n1,0\r\n\r\n2,\r\n", "a", "`a` is empty at position 1 (line 4, time 2)"),
        ("a\n0\n7\n", "a", "expected a truth value"),
        ("n,m\n3,1\nNaN,1\n", "n != 3", "`n` is `NaN` at position 1"),
        ("n,m\n\"1,234\",1\n", "n > 2", "no separator of thousands"),
        ("n,limit\n3,3\n", "n = limt", "did you mean `limit`?"),
        ("fan,m\nHigh,1\n", "fan = high", "did you mean `High`?"),
        ("time,a\n0,1\n1,1\n5,1\n", "a", "uneven at position 2"),
    ];
    for (table, atom, message) in cases {
        assert!(read(table, atom, None).contains(message), "{table}: {}", read(table, atom, None));
    }
}

#[test]
fn a_waveform_is_sampled_just_before_each_rising_edge() {
    let waves = "$timescale 10 ps $end $scope module tb $end $var logic 1 ! clk $end $var integer 4 n n [3:0] $end
        $var wire 1 $ on $end $scope module dut $end $var wire 1 ! clk $end $var wire 1 % on $end $upscope $end
        $upscope $end $enddefinitions $end
        #0 $dumpvars 1! b10 n x$ 0% $end #5 0! #100 b1111 n 1! 1$ #150 0! #200 1! 1% #250 0! #300 1!";
    let read = |atom| read(waves, atom, Some("clk"));
    assert_eq!([read("n = -1"), read("n[1]"), read("n[3]"), read("dut.on")], ["1 2", "0 1 2", "1 2", "2"]);
    assert!(read("on").contains("name one of `tb.on`, `tb.dut.on`"));
    assert!(
        read("tb.on").contains("is x or z at position 0 (time 1 ns)")
            && read("tb.on").contains("`skip` at `1`")
    );
    assert!(self::read(waves, "on", None).contains("likely ones: `tb.clk`"));
}
