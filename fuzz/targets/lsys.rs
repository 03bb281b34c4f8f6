#![no_main]

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    florigen_fuzz::read(text, |reader, file| _ = florigen_syntax::lsys::parse(reader, file));
});
