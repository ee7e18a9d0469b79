//! `ticker`: a live source. A thread makes a byte at fixed intervals of the host's time, and wakes the machine.

use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;
use std::time::Duration;

use sicemu_driver_api::{CharDriver, Host, Input, Open, OptionSpec, Prologue, Readiness, Result, Settings};

const EVERY: OptionSpec<u64> = OptionSpec::number("every", "milliseconds between ticks", 100, 1, 3_600_000);
const TICKS: OptionSpec<u64> = OptionSpec::number("ticks", "how many come before the input ends", 10, 0, u64::MAX);
const BYTE: OptionSpec<u8> = OptionSpec::byte("byte", "what each tick reads as", b'.');

pub(crate) struct Ticker {
    ticks: Receiver<u8>,
    /// `ready` has to take a tick to know that there is one.
    taken: Option<u8>,
}

impl Ticker {
    fn next(&mut self) -> std::result::Result<u8, TryRecvError> {
        self.taken.take().map_or_else(|| self.ticks.try_recv(), Ok)
    }
}

impl Open for Ticker {
    fn prologue() -> Prologue {
        Prologue::character("ticker", "a byte at intervals of real time")
            .option(EVERY)
            .option(TICKS)
            .option(BYTE)
            .live()
    }

    fn open(settings: &Settings, host: &mut dyn Host) -> Result<Self> {
        let (interval, count, byte) =
            (Duration::from_millis(settings.get(EVERY)?), settings.get(TICKS)?, settings.get(BYTE)?);
        let ((sender, ticks), waker) = (mpsc::channel(), host.waker());
        thread::Builder::new().spawn(move || {
            for _ in 0..count {
                thread::sleep(interval);
                // It fails once the device has been closed.
                if sender.send(byte).is_err() {
                    return;
                }
                waker.wake_by_ref();
            }
            // The end is news too, and must be there to see before the machine wakes.
            drop(sender);
            waker.wake();
        })?;
        Ok(Ticker { ticks, taken: None })
    }
}

impl CharDriver for Ticker {
    fn ready(&mut self, _: &mut dyn Host) -> Result<Readiness> {
        let next = self.next();
        self.taken = next.ok();
        Ok(if next == Err(TryRecvError::Empty) { Readiness::Waiting } else { Readiness::Ready })
    }

    fn read(&mut self, buffer: &mut [u8], _: &mut dyn Host) -> Result<Input> {
        Ok(match self.next() {
            Ok(byte) => {
                buffer[0] = byte;
                Input::Bytes(1)
            }
            Err(TryRecvError::Empty) => Input::Pending,
            Err(TryRecvError::Disconnected) => Input::End,
        })
    }
}
