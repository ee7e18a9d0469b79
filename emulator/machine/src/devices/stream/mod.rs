//! STREAMS: a stack of modules on a character driver, which the port uses as if it were that driver.
//!
//! Flow control keeps every queue short. Input is read only when the program has used up what came before. A module
//! gets nothing from above until the queue below it is empty and it says that it can put, and meanwhile the write waits.

mod queue;
mod tail;

use std::time::{Duration, Instant};

use sicemu_driver_api::{CharDriver, Control, Device, Error, Host, Input, Message, Module, Readiness, Result};

use crate::DeviceSpec;
use queue::{Item, LARGEST_MESSAGE, Neighbours, Queue};
use tail::Tail;

/// The most input that is gathered for a program whose write is held up.
const HIGH_WATER: usize = 64 << 10;
/// Modules that multiply their input can keep the host busy for long. After this, a request to stop cuts that short.
const LONGEST_FLUSH: Duration = Duration::from_millis(500);
const MOVES_BETWEEN_CHECKS: u64 = 256;
const MOST_READS_AT_ONCE: usize = 1024;
/// So that a module which listens to the other end can stop the output soon.
const LARGEST_WATCHED_WRITE: usize = 256;

pub(super) struct Stream {
    /// From the program's end, each with its name.
    modules: Vec<(&'static str, Box<dyn Module>)>,
    /// Queue n lies above module n, and the last lies above the driver.
    downward: Vec<Queue>,
    upward: Vec<Queue>,
    tail: Tail,
    keeps_records: bool,
    has_listener: bool,
    has_written: bool,
}

impl Stream {
    pub(super) fn on(driver: Box<dyn CharDriver>, spec: &DeviceSpec, host: &mut dyn Host) -> Result<Stream> {
        let queues = || (0..=spec.modules.len()).map(|_| Queue::default()).collect();
        let mut stream = Stream {
            modules: Vec::new(),
            downward: queues(),
            upward: queues(),
            tail: Tail::new(driver, spec),
            keeps_records: spec.keeps_records(),
            has_listener: spec.modules.iter().any(|(module, _)| module.prologue().is_live),
            has_written: false,
        };
        let opened = spec.modules.iter().try_for_each(|(module, settings)| {
            let name = module.prologue().name;
            let Device::Module(module) = module.open(settings, host)? else {
                return Err(Error::new(format!("{name} is no module")));
            };
            stream.modules.push((name, module));
            Ok(())
        });
        opened.inspect_err(|_| _ = stream.close(host)).map(|()| stream)
    }

    /// Moves messages along until none can move. Output that is nearest the driver goes first.
    fn service(&mut self, host: &mut dyn Host) -> Result<()> {
        let (count, mut moves) = (self.modules.len(), 0_u64);
        let mut since = None;
        loop {
            moves += 1;
            if moves % MOVES_BETWEEN_CHECKS == 0 && since.get_or_insert_with(Instant::now).elapsed() > LONGEST_FLUSH {
                host.wait(Duration::ZERO).inspect_err(|_| self.drop_output())?;
            }
            if let Some(n) = self.next_to_go_down()? {
                self.pass_down(n, host).inspect_err(|_| self.drop_output())?;
            } else if let Some(n) = (0..count).find(|&n| !self.upward[n + 1].is_empty()) {
                self.pass_up(n, host)?;
            } else {
                return Ok(());
            }
        }
    }

    fn next_to_go_down(&self) -> Result<Option<usize>> {
        for n in (0..self.downward.len()).rev().filter(|&n| !self.downward[n].is_empty()) {
            if n == self.modules.len() || self.downward[n + 1].is_empty() && self.modules[n].1.can_put()? {
                return Ok(Some(n));
            }
        }
        Ok(None)
    }

    fn pass_down(&mut self, n: usize, host: &mut dyn Host) -> Result<()> {
        let Some(mut item) = self.downward[n].take_piece() else { return Ok(()) };
        let Some((_, module)) = self.modules.get_mut(n) else { return self.tail.write(item.message()?, host) };
        module.down(
            item.message()?,
            &mut Neighbours { above: &mut self.upward[n], below: &mut self.downward[n + 1] },
            host,
        )
    }

    fn pass_up(&mut self, n: usize, host: &mut dyn Host) -> Result<()> {
        let Some(mut item) = self.upward[n + 1].take_piece() else { return Ok(()) };
        let mut neighbours = Neighbours { above: &mut self.upward[n], below: &mut self.downward[n + 1] };
        match item.message().and_then(|message| self.modules[n].1.up(message, &mut neighbours, host)) {
            Err(error) if !error.is_defect() => self.upward[n].0.push_back(Item::Failure(error)),
            outcome => outcome?,
        }
        Ok(())
    }

    /// Reads once from the driver. False if nothing has arrived.
    fn pull(&mut self, host: &mut dyn Host) -> Result<bool> {
        let has_read = self.tail.read(&mut self.upward[self.modules.len()], host)?;
        self.service(host).map(|()| has_read)
    }

    /// Reads what has arrived on a live source, while it is wanted. One that floods the stream cannot keep it here.
    fn take_arrivals(&mut self, host: &mut dyn Host, is_wanted: fn(&mut Stream) -> bool) -> Result<()> {
        for _ in 0..MOST_READS_AT_ONCE {
            if !is_wanted(self) || self.tail.ready(host)? != Readiness::Ready {
                break;
            }
            if !self.pull(host)? {
                // It is ready with nothing to give, as a pipe is. The answer must not depend on how soon that changes.
                host.wait(Duration::MAX)?;
            }
        }
        Ok(())
    }

    /// Sends a message down, and waits until it has passed every module.
    fn send(&mut self, message: Message, host: &mut dyn Host) -> Result<()> {
        self.downward[0].put(message);
        self.service(host)?;
        while let Some(n) = self.downward.iter().rposition(|queue| !queue.is_empty()) {
            if !self.has_room_for_input() {
                let reason =
                    if self.upward[0].has_ended() { "the input has ended" } else { "the program does not read" };
                self.has_written = false;
                self.drop_output();
                return Err(Error::new(format!(
                    "the module {} holds the output back, and {reason}",
                    self.modules[n].0
                )));
            }
            let (at_most, name) = (if self.pull(host)? { Duration::ZERO } else { Duration::MAX }, self.modules[n].0);
            host.wait(at_most)
                .map_err(|_| Error::new(format!("output was dropped: the module {name} held it back")))?;
        }
        Ok(())
    }

    /// Tells the modules that the output has ended, if there has been any.
    fn end_output(&mut self, host: &mut dyn Host) -> Result<()> {
        if std::mem::take(&mut self.has_written) { self.send(Message::End, host) } else { Ok(()) }
    }

    /// For after a failure, so that it is not told again at the end.
    fn drop_output(&mut self) {
        self.downward.iter_mut().for_each(|queue| queue.0.clear());
    }

    fn has_room_for_input(&self) -> bool {
        !self.upward[0].has_ended() && self.upward[0].size() < HIGH_WATER
    }

    fn has_input(&mut self) -> bool {
        self.upward[0].has_input(self.keeps_records)
    }
}

impl CharDriver for Stream {
    /// Bytes that have arrived on a live source are input only if something of them gets through the modules.
    fn ready(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        if self.tail.is_live {
            self.take_arrivals(host, |stream| !stream.has_input())?;
            if self.has_input() {
                return Ok(Readiness::Ready);
            }
        }
        let readiness = self.tail.ready(host)?;
        Ok(if readiness == Readiness::Waiting && self.has_input() { Readiness::Ready } else { readiness })
    }

    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> Result<Input> {
        while !self.has_input() {
            if !self.pull(host)? {
                return Ok(Input::Pending);
            }
            if !self.has_input() {
                // The modules may be swallowing an input that never ends.
                host.wait(Duration::ZERO)?;
            }
        }
        self.upward[0].take(buffer, self.keeps_records)
    }

    fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        let is_watched = self.has_listener && self.tail.is_live;
        if is_watched {
            self.take_arrivals(host, |stream| stream.has_room_for_input())?;
        }
        let count = bytes.len().min(if is_watched { LARGEST_WATCHED_WRITE } else { LARGEST_MESSAGE });
        self.send(Message::Data(&bytes[..count]), host)?;
        self.has_written = true;
        Ok(count)
    }

    fn end_record(&mut self, host: &mut dyn Host) -> Result<()> {
        if self.has_written { self.send(Message::EndOfRecord, host) } else { Ok(()) }
    }

    fn control(&mut self, control: Control, host: &mut dyn Host) -> Result<()> {
        self.end_output(host)?;
        if !self.tail.is_live {
            // The command may move the device, so what the modules hold of its input is out of date.
            self.upward[self.modules.len()].put(Message::End);
            self.service(host)?;
            self.upward[0].0.clear();
        }
        self.tail.call(host, |driver, host| driver.control(control, host))
    }

    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        let sent = self.end_output(host);
        let closed = self.modules.iter_mut().map(|(_, module)| module.close(host)).fold(sent, Result::and);
        closed.and(self.tail.call(host, |driver, host| driver.close(host)))
    }
}
