//! The readers of tables, JSON lines and VCD. The first byte chooses the options.
#![no_main]

use libfuzzer_sys::fuzz_target;
use phs_sat::Recorded;

fuzz_target!(|bytes: &[u8]| {
    if let [choices, rest @ ..] = bytes {
        let text = &String::from_utf8_lossy(rest);
        phs_sat_fuzz::log::read(Recorded::Text { name: "log", text }, *choices, text.contains("$var"));
    }
});
