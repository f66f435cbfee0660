#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| eabnof_fuzz::cityjson::check(bytes));
