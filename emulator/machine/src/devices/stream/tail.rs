//! The driver's end of a stream.
//!
//! A module can make several bytes of one. A slow driver gets each on the cycle at which it is ready for it, ahead of
//! the machine's clock, and the device is busy until then.

use std::task::Waker;
use std::time::Duration;

use sicemu_driver_api::{CharDriver, Host, Input, Message, Readiness, Result};

use super::queue::Queue;
use crate::devices::attachment::{overrun, write_some};
use crate::{Cycles, DeviceSpec};

const LARGEST_READ: usize = 16 << 10;

pub(super) struct Tail {
    driver: Box<dyn CharDriver>,
    pub(super) is_live: bool,
    is_batched: bool,
    keeps_records: bool,
    /// One byte long, until the driver is known to allow more.
    buffer: Vec<u8>,
    may_come_to_read_ahead: bool,
    clock: Cycles,
}

/// The machine's services, at the driver's own time.
pub(super) struct Ahead<'a> {
    host: &'a mut dyn Host,
    clock: Cycles,
}

impl Tail {
    pub(super) fn new(driver: Box<dyn CharDriver>, spec: &DeviceSpec) -> Tail {
        let prologue = spec.driver.prologue();
        Tail {
            driver,
            is_live: prologue.is_live,
            is_batched: prologue.is_batched,
            keeps_records: prologue.keeps_records,
            buffer: vec![0],
            may_come_to_read_ahead: prologue.is_batched && (prologue.is_live || prologue.controls.is_empty()),
            clock: Cycles(0),
        }
    }

    pub(super) fn call<T>(
        &mut self,
        host: &mut dyn Host,
        action: impl FnOnce(&mut dyn CharDriver, &mut Ahead) -> T,
    ) -> T {
        action(&mut *self.driver, &mut Ahead { host, clock: self.clock })
    }

    pub(super) fn ready(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        match self.call(host, |driver, host| driver.ready(host))? {
            Readiness::BusyUntil(cycle) => self.clock = self.clock.max(cycle),
            Readiness::Ready => {}
            waiting => return Ok(waiting),
        }
        Ok(if self.clock > host.now() { Readiness::BusyUntil(self.clock) } else { Readiness::Ready })
    }

    /// Reads once, into `queue`. False if nothing has arrived.
    pub(super) fn read(&mut self, queue: &mut Queue, host: &mut dyn Host) -> Result<bool> {
        self.await_turn(host)?;
        let input = self.driver.read(&mut self.buffer, &mut Ahead { host, clock: self.clock })?;
        match input {
            Input::Pending => return Ok(false),
            Input::Bytes(count @ 1..) | Input::Record(count) => {
                queue.put(Message::Data(self.buffer.get(..count).ok_or_else(|| overrun(count, self.buffer.len()))?));
            }
            _ => queue.put(Message::End),
        }
        if matches!(input, Input::Record(_)) {
            queue.put(Message::EndOfRecord);
        }
        // What has passed through modules cannot be given back, to a device that has one position or may be moved.
        if std::mem::take(&mut self.may_come_to_read_ahead)
            && !self.call(host, |driver, host| driver.unread(&[], host))?
        {
            self.buffer.resize(LARGEST_READ, 0);
        }
        Ok(true)
    }

    pub(super) fn write(&mut self, message: Message, host: &mut dyn Host) -> Result<()> {
        match message {
            Message::Data(mut bytes) => {
                while !bytes.is_empty() {
                    self.await_turn(host)?;
                    let offered = if self.is_batched { bytes } else { &bytes[..1] };
                    bytes = &bytes[self.call(host, |driver, host| write_some(driver, offered, host))?..];
                }
                Ok(())
            }
            Message::EndOfRecord if self.keeps_records => self.call(host, |driver, host| driver.end_record(host)),
            _ => Ok(()),
        }
    }

    fn await_turn(&mut self, host: &mut dyn Host) -> Result<()> {
        if self.is_batched || self.is_live { Ok(()) } else { self.ready(host).map(drop) }
    }
}

impl Host for Ahead<'_> {
    fn now(&self) -> Cycles {
        self.host.now().max(self.clock)
    }

    fn waker(&self) -> Waker {
        self.host.waker()
    }

    fn wait(&mut self, at_most: Duration) -> Result<()> {
        self.host.wait(at_most)
    }

    fn log(&mut self, message: &str) {
        self.host.log(message);
    }
}
