//! What each fuzz target does with an input.

use rustward_core::{flow::GotoMode, probe};

/// Half of all inputs take each way of translating goto.
pub fn transpile(extension: &str, script: &[u8]) -> Result<String, String> {
    let modes = [GotoMode::Structured, GotoMode::StateMachine];
    probe(extension, script, modes[script.len() % modes.len()])
}

/// Built without the fuzzer, a target tries the files that its arguments name.
#[macro_export]
macro_rules! target {
    ($extension:literal) => {
        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(|script: &[u8]| drop($crate::transpile($extension, script)));

        #[cfg(not(fuzzing))]
        fn main() -> std::io::Result<()> {
            for path in std::env::args_os().skip(1) {
                let (Ok(shown) | Err(shown)) = $crate::transpile($extension, &std::fs::read(path)?);
                println!("{shown}");
            }
            Ok(())
        }
    };
}
