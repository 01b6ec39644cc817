#![no_main]

#[path = "../../tests/fuzz/layer_file.rs"]
mod target;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| target::run(&String::from_utf8_lossy(bytes)));
