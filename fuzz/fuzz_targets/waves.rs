//! The readers of files that are no text: FST, GHW, and anything in gzip or UTF-16.
#![no_main]

use std::panic;

use libfuzzer_sys::fuzz_target;
use phs_sat::Recorded;

/// The crates for FST and GHW panic on a damaged file, and the reader makes an error of that.
fn let_those_crates_panic() {
    let fatal = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let file = panic.location().map_or("", |place| place.file());
        if !["fst-reader", "wellen"].iter().any(|name| file.contains(name)) {
            fatal(panic);
        }
    }));
}

fuzz_target!(init: let_those_crates_panic(), |bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    // A seed must stay a sound file, so its length chooses the options.
    for is_waveform in [true, false] {
        phs_sat_fuzz::log::read(Recorded::File(file.path()), bytes.len() as u8, is_waveform);
    }
});
