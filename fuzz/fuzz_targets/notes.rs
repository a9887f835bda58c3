//! From checking to the finished page, on any bytes: `cargo fuzz run --sanitizer none notes`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| workings::fuzzing::notes(bytes));
