//! Any bytes are refused as the plugin's state, or give values that survive being stored.
#![no_main]
#![allow(dead_code)]

// The plugin has no Rust interface.
#[path = "../../crates/plugin/src/parameters.rs"]
mod parameters;
#[path = "../../crates/plugin/src/state.rs"]
mod state;
#[path = "../../crates/plugin/src/techniques.rs"]
mod techniques;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(stored) = state::read(bytes) {
        assert_eq!(state::read(state::write(&stored).as_bytes()), Ok(stored));
    }
});
