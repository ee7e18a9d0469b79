//! The generated programs, and devices that notice being used twice.

use std::ffi::OsStr;
use std::sync::{Arc, Mutex};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sicemu_driver_api::{
    BlockDriver, BlockNumber, CharDriver, Device, Driver, Geometry, Host, Input, Prologue, Readiness, Result, Transfer,
};
use sicemu_isa::Address;
use sicemu_machine::{
    Config, Cycles, DeviceSpec, Engine, Machine, MappedDevice, MappedMemory, NextTick, Program, Recording,
};

use crate::front::lock;

/// The devices: 01 and 21 are read, 02 and 31 written, 10 is a disk, and 41 is live. `;` separates statements.
const FRAME: &str = "
P       START   1000
BOOT    ONINT   PROGRAM,SKIP
        ONINT   TIMER,TICK
        ONINT   IO,ENDED
        ONINT   SVC,SERVE
        STI     #1
        ALLOWINT @ALLOWED
LOOP    LDA     LAPS
        ADD     #1
SAVE    STA     LAPS
@BODY
        J       LOOP
OUTER   STL     BACK
        JSUB    INNER
        J       @BACK
INNER   LDA     SUM
        ADD     #7
        AND     #0xFFF
ADDED   STA     SUM
        RSUB
SKIP    LDA     0x139
        ADD     #3
        STA     0x139
        RETINT  PROGRAM
TICK    STI     #1
        JSUB    INNER
        RETINT  TIMER
ENDED   LDCH    BUFFER
        STCH    LAST
        RETINT  IO
SERVE   WD      #2
        RETINT  SVC
LAPS    WORD    0
SUM     WORD    0
BLOCK   WORD    0
BACK    WORD    0
POINTER WORD    SUM
FIVE    WORD    5
LAST    RESB    1
KEY     RESB    1
TABLE   RESW    8
BUFFER  RESB    40
        END     BOOT";

const PIECES: [&str; 24] = [
    " LDA SUM; ADD LAPS; AND #0xFFF; STA SUM",
    " LDA LAPS; AND #7; MUL #3; RMO A,X; ADD TABLE,X; AND #0xFF; STA TABLE,X",
    " LDA @POINTER; ADD #1; STA @POINTER",
    " LDA LAPS; AND #3; STCH *+5; LDA #0; STA TABLE",
    " JSUB OUTER",
    " JSUB INNER",
    " LDA LAPS; AND #1; STA BLOCK; DIV BLOCK",
    " SVC 3",
    " TD #1; JEQ *-3; RD #1; STCH LAST",
    " RD #1; WD #2",
    " LDA LAPS; TD #2; JEQ *-3; WD #2",
    " RD #0x10; STCH BUFFER+3",
    " LDA SUM; WD #0x10",
    " LDA SUM; AND #7; STA BLOCK; RDBLOCK 10,BLOCK,BUFFER,20",
    " LDA LAPS; AND #7; STA BLOCK; WRBLOCK 10,BLOCK,TABLE,16",
    " SYNC 10",
    " CHWAIT 21; RDSTART 21,BUFFER,9",
    " CHWAIT 21; RDSTART 21,BUFFER,9; RD #0x21",
    " CHWAIT 31; WRSTART 31,TABLE,FIVE",
    " CHHALT 21",
    " WAITINT TIMER,IO; ALLOWINT ALL",
    " RMO A,S; SHIFTL S,2; RMO S,T",
    " CLEAR X; TIX #40; JLT *-3",
    " LDCH KEY; STCH BUFFER+30",
];

const LIVE_PIECES: [&str; 4] = [
    " TD #0x41; JEQ *-3; RD #0x41; STCH LAST",
    " TD #0x41; JEQ *+6; RD #0x41",
    " RD #0x41; WD #2",
    " CHWAIT 41; RDSTART 41,BUFFER+10,4",
];

#[derive(Clone, Debug)]
pub(super) struct Guest {
    source: String,
    latency: u64,
    is_live: bool,
}

pub(super) fn guest(is_live: bool) -> impl Strategy<Value = Guest> {
    let (pieces, live) =
        (vec(select(&PIECES[..]), 2..9), vec(select(&LIVE_PIECES[..]), if is_live { 1..3 } else { 0..1 }));
    let body = (pieces, live).prop_map(|(pieces, live)| [pieces, live].concat()).prop_shuffle();
    let allowed = select(&["ALL", "ALL", "SVC,PROGRAM,TIMER", "SVC,TIMER,IO"][..]);
    (body, allowed, select(&[0, 3, 150][..])).prop_map(move |(body, allowed, latency)| Guest {
        source: FRAME.replace("@BODY", &body.join(";").replace(';', "\n")).replace("@ALLOWED", allowed),
        latency,
        is_live,
    })
}

/// What has reached the devices.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct World {
    /// How many bytes each source has given, by device code.
    pub(super) read: [usize; 16],
    pub(super) written: [Vec<u8>; 16],
    /// Each transfer of the disk, with whether it was a write.
    pub(super) blocks: Vec<(u32, bool)>,
    pub(super) closed: usize,
    /// It moves on with every call, so no answer of the live source is ever given twice.
    noise: u64,
}

pub(super) type Shared = Arc<Mutex<World>>;

impl World {
    fn roll(&mut self, sides: u64) -> u64 {
        self.noise = self.noise.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.noise >> 33) % sides
    }
}

impl Guest {
    pub(super) fn machine(&self, engine: Engine, recording: Option<Recording>) -> (Machine, Shared) {
        self.limited_machine(engine, recording, None)
    }

    pub(super) fn limited_machine(
        &self,
        engine: Engine,
        recording: Option<Recording>,
        limit: Option<u64>,
    ) -> (Machine, Shared) {
        let assembly = sicemu_macrolib::assemble("p.asm".as_ref(), &self.source, &Default::default());
        let program = Program::link(assembly.unwrap_or_else(|errors| panic!("{errors}")).modules, None).unwrap();
        let (world, mut config, latency) = (Shared::default(), Config::default(), self.latency);
        let kinds = [(1, "one"), (2, "two"), (3, "three"), (4, "four"), (5, "live")];
        let mut drivers: Vec<_> = kinds.map(|(index, name)| stream(name, index, &world)).into();
        drivers.push(disk(&world));
        let specs = ["01=one:", "02=two:", "21=three:", "31=four:", "41=live:", "10=drum:readahead=1"];
        let parse = |spec| {
            DeviceSpec::parse(OsStr::new(&format!("{spec},latency={latency}").replace(":,", ":")), &drivers).unwrap()
        };
        config.devices = specs.map(parse).into();
        (config.engine, config.recording, config.limits.instructions) = (engine, recording, limit);
        config.cache.buffers = 3.try_into().unwrap();
        let key = program.source_map().address_of("KEY").unwrap();
        let mut machine = Machine::new(program, config).unwrap();
        machine.map(Keyboard { key, world: self.is_live.then(|| world.clone()) });
        (machine, world)
    }
}

struct Stream {
    index: usize,
    is_live: bool,
    world: Shared,
}

fn stream(name: &'static str, index: usize, world: &Shared) -> Driver {
    let (world, prologue, is_live) = (world.clone(), Prologue::character(name, ""), name == "live");
    Driver::new(
        if is_live { prologue.live() } else { prologue },
        |_| Ok(()),
        move |_, _| Ok(Device::Character(Box::new(Stream { index, is_live, world: world.clone() }))),
    )
}

impl CharDriver for Stream {
    fn ready(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        let is_waiting = self.is_live && lock(&self.world).roll(4) != 0;
        host.waker().wake();
        Ok(if is_waiting { Readiness::Waiting } else { Readiness::Ready })
    }

    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> Result<Input> {
        let mut world = lock(&self.world);
        host.waker().wake();
        let count = if self.is_live { world.roll(3) as usize } else { 7 }.min(buffer.len());
        for byte in &mut buffer[..count] {
            world.read[self.index] += 1;
            *byte = world.read[self.index] as u8;
        }
        Ok(if count == 0 { Input::Pending } else { Input::Bytes(count) })
    }

    fn write(&mut self, bytes: &[u8], _: &mut dyn Host) -> Result<usize> {
        lock(&self.world).written[self.index].extend(bytes);
        Ok(bytes.len())
    }

    fn close(&mut self, _: &mut dyn Host) -> Result<()> {
        lock(&self.world).closed += 1;
        Ok(())
    }
}

struct Drum(Vec<[u8; 16]>, Shared);

fn disk(world: &Shared) -> Driver {
    let world = world.clone();
    Driver::new(
        Prologue::block("drum", ""),
        |_| Ok(()),
        move |_, _| {
            Ok(Device::Block(Box::new(Drum((0..4000).map(|block| [block as u8; 16]).collect(), world.clone()))))
        },
    )
}

impl BlockDriver for Drum {
    fn geometry(&self) -> Geometry {
        Geometry::new(self.0.len() as u32, 16)
    }

    fn strategy(&mut self, block: BlockNumber, transfer: Transfer, _: &mut dyn Host) -> Result<Cycles> {
        lock(&self.1).blocks.push((block.0, matches!(transfer, Transfer::Write(_))));
        match transfer {
            Transfer::Read(buffer) => buffer.copy_from_slice(&self.0[block.0 as usize]),
            Transfer::Write(buffer) => self.0[block.0 as usize].copy_from_slice(buffer),
        }
        Ok(Cycles(90 + u64::from(block.0 % 7) * 20))
    }
}

/// With a world, its keys come when the host happens to look.
struct Keyboard {
    key: Address,
    world: Option<Shared>,
}

impl MappedDevice for Keyboard {
    fn tick(&mut self, memory: &mut MappedMemory) -> Result<NextTick> {
        memory.store(self.key, (memory.now().0 / 700) as u8);
        Ok(NextTick::At(Cycles((memory.now().0 / 700 + 1) * 700)))
    }

    fn refresh(&mut self, memory: &mut MappedMemory, _: bool) -> Result<()> {
        if let Some(key @ 0..30) = self.world.as_ref().map(|world| lock(world).roll(100)) {
            memory.store(self.key, key as u8);
        }
        Ok(())
    }
}
