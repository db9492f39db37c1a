//! What is asked of any log: formulas that are valid, whatever its rows, its times and its keys.

use phs_sat::{Aim, End, Engine, Properties, Recorded, Verdict};

use crate::{accepted, options, shown};

/// An operator of LTL agrees with its other forms. On a closed log, every wait that ends has a bound.
const VALID: &str = "\
    G (req -> F{<=2} n + 1 > prev(n)) <-> G (req -> !(false R[0,2] !(n + 1 > prev(n))))
    F[1,3] req <-> (true U[1,3] req)
    [A] [A] (req -> len{<=u})
    G (req & F mode = idle -> F{<=u} mode = idle)";

/// The bits of `choices` switch options on. A waveform has `clk`, and a table `time`. Both may have keys in `mode`.
pub fn read(recorded: Recorded<'_>, choices: u8, is_waveform: bool) {
    let chosen = |bit: u8, text: &str| (choices >> bit & 1 == 1).then(|| text.to_owned());
    let mut options = options(Engine::Automata);
    options.certify = false;
    options.end = End::Closed;
    options.aim = Aim::Optimum(Vec::new());
    options.histogram = true;
    options.clock = chosen(0, "clk").filter(|_| is_waveform);
    options.time = chosen(0, "time").filter(|_| !is_waveform);
    options.step = chosen(1, "3").or(chosen(2, "7ms"));
    options.hold = chosen(3, "").is_some();
    options.by = chosen(4, "mode");
    let queries = accepted(Properties::parse(VALID, &options).unwrap().eval(recorded));
    for query in queries.iter().flatten() {
        let outcome = accepted(query.ask()).map(shown);
        assert!(outcome.is_none_or(|outcome| outcome.verdict != Verdict::False), "{query}");
    }
}
