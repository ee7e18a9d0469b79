//! A plugin's devices, behind the same traits as any other.
//!
//! Every call below is sound for one reason: the table keeps the interface, the state came from its `open` and has not
//! been closed, and each pointer is valid for the call with the length that goes with it.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::ptr;

use sicemu_driver_api::abi::*;
use sicemu_driver_api::export::border::{c_string, pack};
use sicemu_driver_api::{
    BlockDriver, BlockNumber, CharDriver, Control, Cycles, Device, Error, Geometry, Host, Input, Kind, Message, Module,
    Prologue, Queues, Readiness, Result, Settings, Transfer,
};

use crate::call::{Offer, Site, WakerSlot};

const LARGEST_STATE: usize = 1 << 31;

/// A result, or the rule that an answer breaks.
type Judgement<T> = std::result::Result<T, String>;

/// One driver of a plugin.
pub(crate) struct Foreign {
    pub(crate) plugin: &'static str,
    pub(crate) table: SicemuDriver,
    pub(crate) prologue: Prologue,
}

// SAFETY: the table and what it points to never change.
unsafe impl Sync for Foreign {}

/// An open device of any kind.
struct Opened {
    driver: &'static Foreign,
    state: *mut c_void,
    waker: WakerSlot,
    geometry: Geometry,
    is_open: bool,
}

// SAFETY: the interface promises a plugin one thread at a time, and no more.
unsafe impl Send for Opened {}

/// Calls an entry point with the state first and the services last, or gives `$otherwise` if the plugin has none.
macro_rules! call {
    ($device:expr, $name:ident($($argument:expr),*), $offer:expr, $judge:expr, else $otherwise:expr) => {
        match $device.driver.table.$name {
            _ if !$device.is_open => Err(Error::new("the device is closed")),
            Some(function) => {
                // SAFETY: see the top of the file.
                let entry_point = |host| unsafe { function($device.state, $($argument,)* host) };
                $device.driver.site(stringify!($name)).call($offer, &$device.waker, entry_point, $judge)
            }
            None => $otherwise,
        }
    };
}

fn done(answer: c_int) -> Judgement<()> {
    if answer == SICEMU_OK {
        Ok(())
    } else {
        Err(format!(
            "the driver answered {answer}, which means nothing there; a count goes in `*count`, with SICEMU_OK"
        ))
    }
}

fn within(count: usize, capacity: usize) -> Judgement<usize> {
    if count <= capacity {
        Ok(count)
    } else {
        Err(format!("the driver reported {count} bytes for a buffer of {capacity}"))
    }
}

impl Foreign {
    fn site(&self, entry_point: &'static str) -> Site {
        Site { plugin: self.plugin, driver: self.prologue.name, entry_point }
    }

    fn with_settings<T>(&self, settings: &Settings, action: impl FnOnce(&SicemuSettings) -> Result<T>) -> Result<T> {
        let (mut texts, mut values) = (Vec::new(), Vec::new());
        for option in &self.prologue.options {
            let given = settings.given(option.name);
            let text = given.unwrap_or(&option.default);
            let number = option.evaluate(text)?;
            let text = texts.push_mut(c_string(text));
            values.push(SicemuValue { text: text.as_ptr(), number, is_given: given.is_some() });
        }
        let target = settings.target().map(|path| c_string(path.as_os_str().as_encoded_bytes()));
        action(&SicemuSettings {
            size: size_of::<SicemuSettings>() as u32,
            target: target.as_ref().map_or(ptr::null(), |path| path.as_ptr()),
            values: values.as_ptr(),
            context: self.table.context,
        })
    }

    pub(crate) fn validate(&self, settings: &Settings) -> Result<()> {
        let Some(validate) = self.table.validate else { return Ok(()) };
        self.with_settings(settings, |settings| {
            // SAFETY: see the top of the file.
            self.site("validate").call(
                Offer::default(),
                &WakerSlot::new(),
                |host| unsafe { validate(settings, host) },
                done,
            )
        })
    }

    pub(crate) fn open(&'static self, settings: &Settings, host: &mut dyn Host) -> Result<Device> {
        let (mut state, waker) = (ptr::null_mut(), WakerSlot::new());
        self.with_settings(settings, |settings| {
            // SAFETY: see the top of the file.
            let open = |host| self.table.open.map_or(SICEMU_OK, |open| unsafe { open(&raw mut state, settings, host) });
            self.site("open").call(Offer::of(host), &waker, open, done)
        })
        .map_err(|error| match settings.target().map(|path| path.display().to_string()) {
            Some(path) if !error.to_string().contains(&path) => crate::reword(&error, format!("{path}: {error}")),
            _ => error,
        })?;
        let mut device = Opened { driver: self, state, waker, geometry: Geometry::new(0, 0), is_open: true };
        Ok(match self.prologue.kind {
            Kind::Block => {
                device.geometry = device.ask_geometry(host)?;
                Device::Block(Box::new(device))
            }
            Kind::Module => Device::Module(Box::new(device)),
            _ => Device::Character(Box::new(device)),
        })
    }
}

impl Opened {
    fn lacks(&self, verb: &str) -> Error {
        let Foreign { plugin, prologue, .. } = self.driver;
        Error::refusal(format!(
            "the device cannot be {verb}: {}, from the plugin {plugin}, has no entry point for that",
            prologue.name
        ))
        .with_help("check the device code")
    }

    fn ask_geometry(&self, host: &mut dyn Host) -> Result<Geometry> {
        let (blocks, size) = (Cell::new(0), Cell::new(0));
        let judge = |answer| match size.get() as usize {
            size @ 1..=Geometry::MAX_BLOCK_SIZE => done(answer).map(|()| Geometry::new(blocks.get(), size)),
            size => Err(format!("the driver's blocks have {size} bytes, not 1 to {}", Geometry::MAX_BLOCK_SIZE)),
        };
        call!(self, geometry(blocks.as_ptr(), size.as_ptr()), Offer::of(host), judge, else Ok(self.geometry))
    }

    fn command(&mut self, control: Control, host: &mut dyn Host) -> Result<Cycles> {
        let (Control { command, argument, data, .. }, mut cycles) = (control, 0);
        let (length, time) = (data.len(), &raw mut cycles);
        call!(self, control(command.code, argument, data.as_mut_ptr(), length, time), Offer::of(host), done, else Ok(()))?;
        Ok(Cycles(cycles))
    }

    /// The first call learns the size.
    fn save_state(&self) -> Result<Vec<u8>> {
        let (mut saved, length) = (Vec::new(), Cell::new(0));
        for most in [Some(LARGEST_STATE), None] {
            let (buffer, capacity) = (most.map_or(saved.as_mut_ptr(), |_| ptr::null_mut()), saved.len());
            let judge = |answer| done(answer).and(within(length.get(), most.unwrap_or(capacity)));
            let refusal = || Err(Error::refusal("the device cannot save its state"));
            saved.resize(
                call!(self, save(buffer, capacity, length.as_ptr()), Offer::default(), judge, else refusal())?,
                0,
            );
        }
        Ok(saved)
    }

    fn restore_state(&mut self, saved: &[u8]) -> Result<()> {
        call!(self, restore(saved.as_ptr(), saved.len()), Offer::default(), done, else self.save_state().map(drop))
    }

    fn shut(&mut self, offer: Offer) -> Result<()> {
        let closed = call!(self, close(), offer, done, else Ok(()));
        self.is_open = false;
        closed
    }
}

/// Safe code may drop a device without closing it.
impl Drop for Opened {
    fn drop(&mut self) {
        let _ = self.shut(Offer::default());
    }
}

impl CharDriver for Opened {
    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        self.shut(Offer::of(host))
    }

    fn ready(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        let until = Cell::new(0);
        let judge = |answer| match (answer, until.get()) {
            (SICEMU_WAITING, _) => Ok(Readiness::Waiting),
            (_, 0) => done(answer).map(|()| Readiness::Ready),
            (_, cycle) => done(answer).map(|()| Readiness::BusyUntil(Cycles(cycle))),
        };
        call!(self, ready(until.as_ptr()), Offer::of(host), judge, else Ok(Readiness::Ready))
    }

    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> Result<Input> {
        let (capacity, count) = (buffer.len(), Cell::new(0));
        let judge = |answer| match (answer, within(count.get(), capacity)?) {
            (SICEMU_WAITING, _) => Ok(Input::Pending),
            (SICEMU_END_OF_RECORD, count) => Ok(Input::Record(count)),
            (_, 0) => done(answer).map(|()| Input::End),
            (_, count) => done(answer).map(|()| Input::Bytes(count)),
        };
        let refusal = || Err(self.lacks("read"));
        call!(self, read(buffer.as_mut_ptr(), capacity, count.as_ptr()), Offer::of(host), judge, else refusal())
    }

    fn unread(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<bool> {
        let mut is_taken = false;
        call!(self, unread(bytes.as_ptr(), bytes.len(), &raw mut is_taken), Offer::of(host), done, else Ok(()))?;
        Ok(is_taken)
    }

    fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        let count = Cell::new(0);
        let judge = |answer| match done(answer).and(within(count.get(), bytes.len()))? {
            0 if !bytes.is_empty() => Err("the driver took no bytes, and must take one at least or fail".to_owned()),
            count => Ok(count),
        };
        let refusal = || Err(self.lacks("written"));
        call!(self, write(bytes.as_ptr(), bytes.len(), count.as_ptr()), Offer::of(host), judge, else refusal())
    }

    fn end_record(&mut self, host: &mut dyn Host) -> Result<()> {
        call!(self, end_record(), Offer::of(host), done, else Ok(()))
    }

    fn control(&mut self, control: Control, host: &mut dyn Host) -> Result<()> {
        self.command(control, host).map(drop)
    }

    fn save(&self) -> Result<Vec<u8>> {
        self.save_state()
    }

    fn restore(&mut self, state: &[u8]) -> Result<()> {
        self.restore_state(state)
    }
}

impl BlockDriver for Opened {
    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        self.shut(Offer::of(host))
    }

    fn geometry(&self) -> Geometry {
        self.geometry
    }

    fn check_writable(&self) -> Result<()> {
        call!(self, check_writable(), Offer::default(), done, else Ok(()))
    }

    fn strategy(&mut self, block: BlockNumber, transfer: Transfer, host: &mut dyn Host) -> Result<Cycles> {
        let (is_write, length, buffer) = match transfer {
            Transfer::Read(buffer) => (false, buffer.len(), buffer.as_mut_ptr()),
            Transfer::Write(buffer) => (true, buffer.len(), buffer.as_ptr().cast_mut()),
        };
        if block.0 >= self.geometry.blocks || length != self.geometry.block_size {
            return Err(Error::refusal(format!("the device has no block {block} of {length} bytes")));
        }
        let mut cycles = 0;
        call!(self, strategy(block.0, is_write, buffer, length, &raw mut cycles), Offer::of(host), done, else Ok(()))?;
        Ok(Cycles(cycles))
    }

    fn sync(&mut self, host: &mut dyn Host) -> Result<()> {
        call!(self, sync(), Offer::of(host), done, else Ok(()))
    }

    fn control(&mut self, control: Control, host: &mut dyn Host) -> Result<Cycles> {
        self.command(control, host)
    }

    fn save(&self) -> Result<Vec<u8>> {
        self.save_state()
    }

    fn restore(&mut self, state: &[u8]) -> Result<()> {
        self.restore_state(state)
    }
}

impl Module for Opened {
    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        self.shut(Offer::of(host))
    }

    fn down(&mut self, message: Message, queues: &mut dyn Queues, host: &mut dyn Host) -> Result<()> {
        call!(self, down(pack(message)), Offer { host: Some(host), queues: Some(queues) }, done, else {
            queues.down(message);
            Ok(())
        })
    }

    fn up(&mut self, message: Message, queues: &mut dyn Queues, host: &mut dyn Host) -> Result<()> {
        call!(self, up(pack(message)), Offer { host: Some(host), queues: Some(queues) }, done, else {
            queues.up(message);
            Ok(())
        })
    }

    fn can_put(&self) -> Result<bool> {
        let mut can_put = true;
        call!(self, can_put(&raw mut can_put), Offer::default(), done, else Ok(())).map(|()| can_put)
    }
}
