//! `random`: endless pseudo-random bytes, the same for the same seed on every host.

use rand_core::Rng;
use rand_pcg::Pcg32;
use sicemu_driver_api::{CharDriver, Error, Host, Input, Open, OptionSpec, Prologue, Result, Settings};

const SEED: OptionSpec<u64> = OptionSpec::number("seed", "chooses the sequence", 0, 0, u64::MAX);
/// Any stream would do. This is the one for which PCG's authors publish output to test against.
const STREAM: u64 = 54;

pub(crate) struct Random {
    generator: Pcg32,
    drawn: u64,
}

impl Open for Random {
    fn prologue() -> Prologue {
        Prologue::character("random", "endless pseudo-random bytes that repeat from run to run").option(SEED)
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Random { generator: Pcg32::new(settings.get(SEED)?, STREAM), drawn: 0 })
    }
}

impl CharDriver for Random {
    fn read(&mut self, buffer: &mut [u8], _: &mut dyn Host) -> Result<Input> {
        // One draw a byte, so that the sequence does not depend on how reads are batched.
        buffer.fill_with(|| self.generator.next_u32().to_be_bytes()[0]);
        self.drawn += buffer.len() as u64;
        Ok(Input::Bytes(buffer.len()))
    }

    fn save(&self) -> Result<Vec<u8>> {
        Ok(self.drawn.to_le_bytes().into())
    }

    fn restore(&mut self, state: &[u8]) -> Result<()> {
        let drawn = u64::from_le_bytes(state.try_into().map_err(|_| Error::new("that is no state of this device"))?);
        // The sequence is a ring of 2^64 draws, so going nearly all the way round goes back.
        self.generator.advance(drawn.wrapping_sub(self.drawn));
        self.drawn = drawn;
        Ok(())
    }
}
