#![no_main]

use florigen_syntax::cpfg::{Predefined, parse};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    florigen_fuzz::read(text, |reader, file| _ = parse(reader, file, &Predefined::default()));
});
