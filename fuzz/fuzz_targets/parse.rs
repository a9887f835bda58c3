//! Every parser, on any bytes: `cargo fuzz run --sanitizer none parse`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| workings::fuzzing::parse(bytes));
