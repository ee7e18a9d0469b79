//! `random`: endless pseudo-random bytes, the same for the same seed on every host.

use rand_core::Rng;
use rand_pcg::Pcg32;
use sicemu_driver_api::{CharDriver, Host, Input, OptionSpec, Prologue, Result, Settings};

const SEED: OptionSpec<u64> = OptionSpec::number("seed", "chooses the sequence", 0, 0, u64::MAX);
/// Any stream would do. This is the one for which PCG's authors publish output to test against.
const STREAM: u64 = 54;

pub(crate) struct Random(Pcg32);

impl CharDriver for Random {
    fn prologue() -> Prologue {
        Prologue::character("random", "endless pseudo-random bytes that repeat from run to run").option(SEED)
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Random(Pcg32::new(settings.get(SEED)?, STREAM)))
    }

    fn read(&mut self, buffer: &mut [u8], _: &mut dyn Host) -> Result<Input> {
        // One draw a byte, so that the sequence does not depend on how reads are batched.
        buffer.fill_with(|| self.0.next_u32().to_be_bytes()[0]);
        Ok(Input::Bytes(buffer.len()))
    }
}
