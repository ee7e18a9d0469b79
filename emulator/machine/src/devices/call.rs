//! The one way from the machine to a driver. With a log, each answer is noted, or is taken from there.

use std::fmt;
use std::ops::Range;

use sicemu_driver_api::{BlockNumber, Control, Error, Input, Readiness, Result, Transfer};

use super::attachment::{Attachment, closed};
use super::outlet::Output;
use super::services::{DriverHost, Services};
use crate::log::{Entry, Failure, Reply, Request};
use crate::{Cycles, DeviceCode, Occupation, Part};

/// One device at one moment.
pub(super) struct Call<'a> {
    pub(super) services: &'a mut Services,
    pub(super) device: DeviceCode,
    pub(super) now: Cycles,
}

/// The entry points.
impl Call<'_> {
    pub(super) fn ready(&mut self) -> Result<Readiness> {
        let reply = self.exchange(Request::Ready, &mut [], |device, _, host| {
            Ok(match device.ready(host)? {
                Readiness::BusyUntil(cycle) => Reply::Cycles(cycle.0),
                Readiness::Waiting => Reply::No,
                _ => Reply::Yes,
            })
        })?;
        Ok(match reply {
            Reply::Cycles(cycle) => Readiness::BusyUntil(Cycles(cycle)),
            Reply::No => Readiness::Waiting,
            _ => Readiness::Ready,
        })
    }

    /// A count is never more than the length of `buffer`.
    pub(super) fn read(&mut self, buffer: &mut [u8]) -> Result<Input> {
        let reply = self.exchange(Request::Read, buffer, |device, buffer, host| {
            Ok(match device.read(buffer, host)? {
                Input::Bytes(count) => Reply::Bytes(count),
                Input::Record(count) => Reply::Record(count),
                Input::Pending => Reply::No,
                _ => Reply::End,
            })
        })?;
        self.pass_on(|| Output::Echo(&buffer[..filled(reply, buffer.len())]))?;
        Ok(match reply {
            Reply::Bytes(count) => Input::Bytes(count),
            Reply::Record(count) => Input::Record(count),
            Reply::No => Input::Pending,
            _ => Input::End,
        })
    }

    pub(super) fn unread(&mut self, bytes: &[u8]) -> Result<bool> {
        let reply = self.exchange(Request::Unread, &mut [], |device, _, host| {
            Ok(if device.unread(bytes, host)? { Reply::Yes } else { Reply::No })
        });
        reply.map(|reply| reply == Reply::Yes)
    }

    /// Gives a count from 1 to the length of `bytes`.
    pub(super) fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        let reply =
            self.exchange(Request::Write, &mut [], |device, _, host| device.write(bytes, host).map(Reply::Bytes))?;
        let count = if let Reply::Bytes(count @ 1..) = reply { count.min(bytes.len()) } else { bytes.len() };
        self.pass_on(|| Output::Bytes(&bytes[..count])).map(|()| count)
    }

    pub(super) fn end_record(&mut self) -> Result<()> {
        self.order(Request::EndRecord, |device, host| device.character()?.end_record(host))?;
        self.pass_on(|| Output::EndOfRecord)
    }

    pub(super) fn control(&mut self, Control { command, argument, data, .. }: Control) -> Result<Cycles> {
        self.trace(format_args!("control {:X}: {}", command.code, command.summary));
        let time = self.work(Request::Control, data, |device, data, host| {
            let control = Control::new(command, argument, data);
            match device.block() {
                Ok(driver) => driver.control(control, host),
                Err(_) => device.in_place(host)?.control(control, host).map(|()| Cycles(0)),
            }
        })?;
        self.pass_on(|| Output::Control(command, argument, data)).map(|()| time)
    }

    pub(super) fn check_writable(&mut self) -> Result<()> {
        self.order(Request::CheckWritable, |device, _| device.block()?.check_writable())
    }

    pub(super) fn strategy(&mut self, block: BlockNumber, transfer: Transfer) -> Result<Cycles> {
        match transfer {
            Transfer::Read(buffer) => self.work(Request::ReadBlock, buffer, |device, buffer, host| {
                device.block()?.strategy(block, Transfer::Read(buffer), host)
            }),
            write => {
                self.work(Request::WriteBlock, &mut [], |device, _, host| device.block()?.strategy(block, write, host))
            }
        }
    }

    pub(super) fn sync(&mut self) -> Result<()> {
        self.order(Request::Sync, |device, host| device.block()?.sync(host))
    }

    pub(super) fn close(&mut self) -> Result<()> {
        self.order(Request::Close, |device, host| device.close(host)).and(self.pass_on(|| Output::Close))
    }

    fn order(
        &mut self,
        request: Request,
        ask: impl FnOnce(&mut Attachment, &mut DriverHost) -> Result<()>,
    ) -> Result<()> {
        self.exchange(request, &mut [], |device, _, host| ask(device, host).map(|()| Reply::Yes)).map(drop)
    }

    fn work(
        &mut self,
        request: Request,
        buffer: &mut [u8],
        ask: impl FnOnce(&mut Attachment, &mut [u8], &mut DriverHost) -> Result<Cycles>,
    ) -> Result<Cycles> {
        let ask =
            |device: &mut _, buffer: &mut _, host: &mut DriverHost| Ok(Reply::Cycles(ask(device, buffer, host)?.0));
        Ok(Cycles(if let Reply::Cycles(time) = self.exchange(request, buffer, ask)? { time } else { 0 }))
    }

    /// `buffer` is for whatever the driver gives the machine.
    #[inline]
    fn exchange(
        &mut self,
        request: Request,
        buffer: &mut [u8],
        ask: impl FnOnce(&mut Attachment, &mut [u8], &mut DriverHost) -> Result<Reply>,
    ) -> Result<Reply> {
        if self.is_answered_by_log() {
            return self.recall(request, |reply, bytes| {
                (bytes.len() == filled(reply, buffer.len())).then_some(())?;
                buffer.get_mut(..bytes.len())?.copy_from_slice(bytes);
                Some(reply)
            });
        }
        let outcome = self.with_device(|device, host| ask(device, buffer, host));
        if self.services.log.is_some() {
            let length = outcome.as_ref().map_or(0, |&reply| filled(reply, buffer.len()));
            self.note(request, outcome.as_ref().copied(), &buffer[..length]);
        }
        outcome
    }
}

/// How much of a buffer a reply stands for.
fn filled(reply: Reply, length: usize) -> usize {
    match reply {
        Reply::Bytes(count) | Reply::Record(count) if length > 0 => count,
        Reply::Cycles(_) => length,
        _ => 0,
    }
}

impl Call<'_> {
    #[inline]
    pub(super) fn is_answered_by_log(&self) -> bool {
        self.services.log.as_ref().is_some_and(|log| log.is_ahead())
    }

    /// The log's answer. `accept` gives `None` for one that does not fit.
    pub(super) fn recall<T>(&mut self, wanted: Request, accept: impl FnOnce(Reply, &[u8]) -> Option<T>) -> Result<T> {
        let log = self.services.log.as_mut().ok_or_else(closed)?;
        if log.is_left {
            return accept(Reply::Yes, &[]).ok_or_else(closed);
        }
        let answer = log.take(|entry, bytes| match entry {
            Entry::Answer { device, request, outcome } if (*device, *request) == (self.device.0, wanted) => {
                match outcome {
                    Ok(reply) => accept(*reply, bytes).map(Ok),
                    Err(failure) => Some(Err(failure.clone().into_error())),
                }
            }
            _ => None,
        });
        answer.unwrap_or_else(|| Err(Error::defect(log.mismatch().message())))
    }

    pub(super) fn note(&mut self, request: Request, outcome: std::result::Result<Reply, &Error>, bytes: &[u8]) {
        let is_fatal = self.services.outside.doorbell.has_cut_short.get();
        if let Some(log) = &mut self.services.log {
            let outcome = outcome.map_err(|error| Box::new(Failure::new(error, is_fatal)));
            log.add(&Entry::Answer { device: self.device.0, request, outcome }, bytes);
        }
    }

    /// The real device, past the log.
    #[inline]
    pub(super) fn with_device<T>(
        &mut self,
        ask: impl FnOnce(&mut Attachment, &mut DriverHost) -> Result<T>,
    ) -> Result<T> {
        let Services { attachments, outside, .. } = self.services;
        let device = attachments[self.device.index()].as_mut().ok_or_else(closed)?;
        let now = self.now + device.clock_ahead;
        ask(device, &mut DriverHost { outside, device: self.device, now })
    }

    pub(super) fn trace(&mut self, text: fmt::Arguments) {
        self.services.journal.note(self.now, Part::Driver(self.device), text);
    }

    pub(super) fn note_work(&mut self, cycles: Range<Cycles>) {
        self.services.journal.note_period(Occupation::Device(self.device), cycles);
    }
}
