//! The reader of certificates, and the checker on whatever that reads.
#![no_main]

use libfuzzer_sys::fuzz_target;
use phs_sat::{Certificate, verify};
use phs_sat_fuzz::accepted;

fuzz_target!(|bytes: &[u8]| {
    let Some(certificate) = accepted(Certificate::from_json(&String::from_utf8_lossy(bytes))) else { return };
    let again = Certificate::from_json(&serde_json::to_string(&certificate).unwrap()).unwrap();
    assert_eq!(verify(&certificate).ok(), verify(&again).ok());
});
