#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gidlp::fuzzing::tdl(bytes));
