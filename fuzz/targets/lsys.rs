#![no_main]

use florigen_growth::MemoryFiles;

libfuzzer_sys::fuzz_target!(|text: &[u8]| florigen_fuzz::grow(&MemoryFiles::default().with("m.lsys", text), "m.lsys"));
