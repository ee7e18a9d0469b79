//! Carries out one channel program, from one cycle on which something happens to the next.

use sicemu_driver_api::Control;
use sicemu_isa::{Address, Word};

use super::command::{Command, Order, Status};
use super::{ChannelStats, WorkArea};
use crate::cpu::memory::Memory;
use crate::devices::{Bus, DeviceFailure, Direction, Offer, Run};
use crate::effect::{Author, Effect};
use crate::{ChannelNumber, Cycles, DeviceCode, Part};

/// What a channel works on.
pub(super) struct Context<'a> {
    pub(super) number: ChannelNumber,
    pub(super) memory: &'a mut Memory,
    pub(super) bus: &'a mut Bus,
    pub(super) stats: &'a mut ChannelStats,
    pub(super) fetch_time: Cycles,
}

impl Context<'_> {
    fn note_store(&mut self, start: Address, length: usize) {
        self.bus.journal().note_store(start, length, Author::Channel(self.number));
    }
}

pub(super) enum Next {
    At(Cycles),
    /// When something arrives on a live source.
    OnInput,
    /// On the same cycle, once the host has more of the input.
    Again,
}

pub(super) enum Ending {
    With(Status),
    /// The program is wrong, and this may mend it.
    Mistake(Status, String),
    DeviceError(DeviceFailure),
}

impl From<DeviceFailure> for Ending {
    fn from(error: DeviceFailure) -> Ending {
        Ending::DeviceError(error)
    }
}

#[derive(Clone, Copy)]
enum Stage {
    Fetching,
    /// Waiting for the device, or for the time of a run to pass.
    Working(Command, Option<Run>),
    /// The command lasts until its device is ready again. After a short read, the program ends there.
    Finishing(Command, Option<Status>),
}

#[derive(Clone)]
pub(super) struct ChannelProgram {
    /// The address of the command in hand.
    pub(super) at: Address,
    stage: Stage,
    pub(super) moved: usize,
}

impl ChannelProgram {
    pub(super) fn new(at: Address) -> ChannelProgram {
        ChannelProgram { at, stage: Stage::Fetching, moved: 0 }
    }

    pub(super) fn command(&self) -> Option<Command> {
        match self.stage {
            Stage::Fetching => None,
            Stage::Working(command, _) | Stage::Finishing(command, _) => Some(command),
        }
    }

    pub(super) fn advance(&mut self, now: Cycles, context: &mut Context) -> Result<Next, Ending> {
        self.command().inspect(|command| context.bus.release(command.device));
        loop {
            let outcome = match self.stage {
                Stage::Fetching => self.fetch(now, context),
                Stage::Working(command, run) => self.work(command, run, now, context),
                Stage::Finishing(command, ending) => self.finish(command, ending, now, context),
            };
            match outcome {
                Ok(None) => {}
                Ok(Some(next)) => {
                    self.command().inspect(|command| context.bus.hold(command.device));
                    return Ok(next);
                }
                Err(ending) => {
                    // A second failure would only repeat the first.
                    let _ = self.disconnect(now, context);
                    return Err(ending);
                }
            }
        }
    }

    /// Ends the command in hand, having moved the bytes whose time has passed.
    pub(super) fn cut_short(&mut self, now: Cycles, context: &mut Context) -> Result<(), DeviceFailure> {
        self.command().inspect(|command| context.bus.release(command.device));
        let Stage::Working(command, Some(run)) = self.stage else { return self.disconnect(now, context) };
        let count = ((now - run.start).0 / run.pace.0).min(run.count as u64);
        let moved = self.move_bytes(command, Run { count: count as usize, ..run }, now, context);
        moved.and(self.disconnect(now, context))
    }

    fn fetch(&mut self, now: Cycles, context: &mut Context) -> Result<Option<Next>, Ending> {
        let Ok(bytes) = context.memory.read(self.at) else {
            let help = "check S at the SIO, and any count or block number that a macro is given";
            return Err(Ending::Mistake(Status::OutOfRange, help.to_owned()));
        };
        let command = Command::decode(bytes, context.number);
        context.bus.journal().note(now, Part::Channel(context.number), format_args!("{}: {command}", self.at));
        let direction = match command.order {
            Order::End => return Err(Ending::With(Status::Done)),
            Order::Move(direction) => direction,
            Order::Control(_) => Direction::Read,
        };
        (self.stage, self.moved) = (Stage::Working(command, None), 0);
        if command.count > context.memory.tail(command.address).len() {
            let help = "the count takes the data past the end of memory; check both fields";
            return Err(Ending::Mistake(Status::OutOfRange, help.to_owned()));
        }
        if context.bus.connect(command.device, direction, now)? {
            return Ok(None);
        }
        let help = match command.order {
            Order::Control(_) => how_to_attach_a_disk(command.device),
            _ => context.bus.how_to_attach(command.device, direction),
        };
        Err(Ending::Mistake(Status::NoSuchDevice, help))
    }

    fn work(
        &mut self,
        command: Command,
        run: Option<Run>,
        now: Cycles,
        context: &mut Context,
    ) -> Result<Option<Next>, Ending> {
        let Order::Move(direction) = command.order else { return self.control(command, now, context) };
        self.stage = Stage::Working(command, None);
        run.map_or(Ok(()), |run| self.move_bytes(command, run, now, context))?;
        let ending = match command.count - self.moved {
            0 => None,
            _ if run.is_some_and(|run| run.ends_record) => Some(Status::EndOfInput),
            left => match context.bus.offer(command.device, direction, left, now)? {
                Offer::Run(run) => {
                    self.stage = Stage::Working(command, Some(run));
                    return Ok(Some(Next::At(now + run.pace * run.count as u64)));
                }
                Offer::Later(cycle) => return Ok(Some(Next::At(cycle))),
                Offer::NothingArrived => return Ok(Some(Next::OnInput)),
                Offer::Pending => return Ok(Some(Next::Again)),
                Offer::EndOfInput if self.moved == 0 => {
                    context.bus.count_empty_read(command.device, now)?;
                    Some(Status::EndOfInput)
                }
                Offer::EndOfInput => Some(Status::EndOfInput),
            },
        };
        self.disconnect(now, context)?;
        self.stage = Stage::Finishing(command, ending);
        Ok(None)
    }

    fn control(&mut self, command: Command, now: Cycles, context: &mut Context) -> Result<Option<Next>, Ending> {
        let Command { order, device, count, address } = command;
        let Some(known) = context.bus.controls(device).find(|known| Order::Control(known.code) == order) else {
            let others = context
                .bus
                .controls(device)
                .map(|known| format!(", {:X} ({})", known.code, known.summary))
                .collect::<String>();
            let help = format!("device {device} has the commands 1 (read), 2 (write){others}");
            let help = if others.is_empty() { format!("{help}; {}", how_to_attach_a_disk(device)) } else { help };
            return Err(Ending::Mistake(Status::BadCommand, help));
        };
        let ready_at = context.bus.ready_at(device, Direction::Write, now)?;
        if ready_at > now {
            return Ok(Some(Next::At(ready_at)));
        }
        let mut data = context.memory.tail(address)[..count].to_vec();
        context.bus.control(device, Control::new(known, address.value(), &mut data), now)?;
        if !context.memory.tail(address).starts_with(&data) {
            context.memory.write_bulk(address, &data);
            context.note_store(address, count);
        }
        self.stage = Stage::Finishing(command, None);
        Ok(None)
    }

    fn finish(
        &mut self,
        command: Command,
        ending: Option<Status>,
        now: Cycles,
        context: &mut Context,
    ) -> Result<Option<Next>, Ending> {
        let direction = if command.order == Order::Move(Direction::Read) { Direction::Read } else { Direction::Write };
        let ready_at = context.bus.ready_at(command.device, direction, now)?;
        match ending {
            _ if ready_at > now => Ok(Some(Next::At(ready_at))),
            Some(status) => Err(Ending::With(status)),
            None => {
                (self.stage, self.at) = (Stage::Fetching, self.at.after(Command::LENGTH));
                Ok(Some(Next::At(now + context.fetch_time)))
            }
        }
    }

    fn move_bytes(
        &mut self,
        command: Command,
        Run { count, start, pace, .. }: Run,
        now: Cycles,
        context: &mut Context,
    ) -> Result<(), DeviceFailure> {
        context.bus.note_transfer(command.device, start..start + pace * count as u64);
        let place = command.address.after(self.moved);
        let (is_read, before) = (command.order == Order::Move(Direction::Read), self.moved);
        if is_read {
            context.memory.write_bulk(place, context.bus.deliver(command.device, count));
            context.stats.bytes_read += count as u64;
            self.moved += count;
        } else {
            let count = context.bus.accept(command.device, &context.memory.tail(place)[..count], now)?;
            context.stats.bytes_written += count as u64;
            self.moved += count;
        }
        if self.moved > before {
            let bytes = place..command.address.after(self.moved);
            context.bus.journal().note_effect(Effect::Moved {
                channel: context.number,
                device: command.device,
                is_read,
                bytes,
            });
        }
        Ok(())
    }

    /// Puts the count of a read or write that is under way in the work area, and lets its device go.
    fn disconnect(&mut self, now: Cycles, context: &mut Context) -> Result<(), DeviceFailure> {
        let Stage::Working(Command { order: Order::Move(direction), device, .. }, _) = self.stage else {
            return Ok(());
        };
        context.memory.set_word(WorkArea::of(context.number).count, self.moved as u32);
        context.note_store(WorkArea::of(context.number).count, Word::BYTES);
        context.bus.disconnect(device, direction, now)
    }
}

fn how_to_attach_a_disk(device: DeviceCode) -> String {
    format!("if a disk is meant, attach it with --dev {device}=disk:a.img,blocks=2048")
}
