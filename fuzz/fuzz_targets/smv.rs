//! The reader of SMV.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { phs_sat_fuzz::read_model(bytes, |text| text.contains("MODULE")) });
