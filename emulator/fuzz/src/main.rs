//! Hands libFuzzer's inputs to the target that `SICEMU_FUZZ_TARGET` names. The script `run` builds and starts it.
#![no_main]

use std::sync::LazyLock;

use sicemu_fuzz::{TARGETS, Target};

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let wanted = std::env::var("SICEMU_FUZZ_TARGET").unwrap_or_default();
    TARGETS.into_iter().find(|(name, _)| *name == wanted).expect("SICEMU_FUZZ_TARGET names a target").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    TARGET(bytes);
});
