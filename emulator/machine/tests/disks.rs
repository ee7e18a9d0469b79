//! Block devices behave as plain arrays of bytes, whatever the cache does, and lose nothing when a driver fails.

mod support;

use std::cell::RefCell;
use std::fmt::Write;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sicemu_driver_api::{
    BlockDriver, BlockNumber, Cycles, Driver, Error, Geometry, Host, Open, OptionSpec, Prologue, Result, Settings,
    Transfer,
};
use sicemu_isa::Word;
use sicemu_machine::{CachePolicy, Config, DiskScheduler, Engine, Program, Stop};

const BLOCKS: usize = 10;
const BLOCK_SIZES: [usize; 2] = [8, 5];
const DEVICES: [&str; 2] = ["10", "20"];
const POLICIES: [CachePolicy; 3] = [CachePolicy::Lru, CachePolicy::Fifo, CachePolicy::Clock];
const SCHEDULERS: [DiskScheduler; 3] = [DiskScheduler::Fcfs, DiskScheduler::Sstf, DiskScheduler::Elevator];
const END_OF_INPUT: usize = 1;
const DEVICE_ERROR: usize = 6;
const UNIT: OptionSpec<u64> = OptionSpec::number("unit", "", 0, 0, 1);

/// What lies behind both devices.
#[derive(Default)]
struct Platters {
    bytes: [Vec<u8>; 2],
    at_syncs: [Vec<Vec<u8>>; 2],
    served: Vec<u32>,
    calls: usize,
    failing_calls: std::ops::Range<usize>,
}

thread_local! {
    static PLATTERS: RefCell<Platters> = RefCell::default();
}

impl Platters {
    fn call(&mut self) -> Result<()> {
        self.calls += 1;
        if self.failing_calls.contains(&self.calls) { Err(Error::new("it failed")) } else { Ok(()) }
    }
}

struct Frail(usize);

impl Open for Frail {
    fn prologue() -> Prologue {
        Prologue::block("frail", "").option(UNIT)
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(Frail(settings.get(UNIT)? as usize))
    }
}

impl BlockDriver for Frail {
    fn geometry(&self) -> Geometry {
        Geometry::new(BLOCKS as u32, BLOCK_SIZES[self.0])
    }

    fn strategy(&mut self, block: BlockNumber, transfer: Transfer, _: &mut dyn Host) -> Result<Cycles> {
        PLATTERS.with_borrow_mut(|platters| {
            let outcome = platters.call();
            platters.served.push(block.0);
            let stored = &mut platters.bytes[self.0][block.0 as usize * BLOCK_SIZES[self.0]..][..BLOCK_SIZES[self.0]];
            // A call that fails leaves rubbish behind.
            match transfer {
                Transfer::Read(buffer) if outcome.is_err() => buffer.fill(0xEE),
                Transfer::Read(buffer) => buffer.copy_from_slice(stored),
                Transfer::Write(_) if outcome.is_err() => stored.fill(0xEE),
                Transfer::Write(buffer) => stored.copy_from_slice(buffer),
            }
            outcome.map(|()| Cycles(u64::from(block.0) * 40))
        })
    }

    fn sync(&mut self, _: &mut dyn Host) -> Result<()> {
        PLATTERS.with_borrow_mut(|platters| {
            platters.at_syncs[self.0].push(platters.bytes[self.0].clone());
            platters.call()
        })
    }
}

#[derive(Clone, Debug)]
enum Action {
    Seek(usize),
    Read(usize),
    Write(Vec<u8>),
    Sync,
}

#[derive(Clone, Debug)]
struct Step {
    unit: usize,
    action: Action,
    is_polled: bool,
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let action = prop_oneof![
        4 => (0..=BLOCKS + 1).prop_map(Action::Seek),
        4 => (1..30usize).prop_map(Action::Read),
        5 => vec(any::<u8>(), 1..30).prop_map(Action::Write),
        1 => Just(Action::Sync),
    ];
    vec(
        (0..2usize, action, any::<bool>()).prop_map(|(unit, action, is_polled)| Step { unit, action, is_polled }),
        1..40,
    )
}

fn config() -> impl Strategy<Value = Config> {
    (1..8u32, select(&POLICIES[..]), select(&SCHEDULERS[..]), [0..4u32, 0..4])
        .prop_map(|(buffers, policy, scheduler, read_ahead)| config_with(buffers, policy, scheduler, read_ahead))
}

fn config_with(buffers: u32, policy: CachePolicy, scheduler: DiskScheduler, read_ahead: [u32; 2]) -> Config {
    let mut config = Config::default();
    (config.cache.buffers, config.cache.policy, config.cache.scheduler) =
        (buffers.try_into().unwrap(), policy, scheduler);
    let spec = |unit: usize| format!("{}=frail:unit={unit},readahead={}", DEVICES[unit], read_ahead[unit]);
    config.devices = [0, 1].map(|unit| support::device(&spec(unit), &[Driver::block::<Frail>()])).into();
    config
}

/// Step n has its bytes at Bn, and leaves its channel's status and count at Rn.
fn program(steps: &[Step]) -> Program {
    let (mut code, mut data) = ("P START 1000\n".to_owned(), String::new());
    for (n, Step { unit, action, is_polled }) in steps.iter().enumerate() {
        let device = DEVICES[*unit];
        let (command, bytes) = match action {
            Action::Seek(block) => (format!("CCSEEK {device},{block}"), &[][..]),
            Action::Read(count) => (format!("CCREAD {device},B{n},{count}"), &[0; 30][..*count]),
            Action::Write(bytes) => (format!("CCWRITE {device},B{n},{}", bytes.len()), &bytes[..]),
            Action::Sync => (format!("CCSYNC {device}"), &[][..]),
        };
        let list: String = bytes.iter().map(|byte| format!("{byte},")).collect();
        writeln!(data, "C{n} {command}\n CCEND\nR{n} RESW 2\nB{n} BYTE {list}0").unwrap();
        match action {
            Action::Read(count) if *is_polled => writeln!(code, " RDBUFF {device},B{n},R{n}+3,EOR=,MAX={count}"),
            Action::Write(bytes) if *is_polled => {
                writeln!(code, " WRBUFF {device},B{n},={}\n J *+6\n LTORG", bytes.len())
            }
            _ => writeln!(code, " CHSTART {device},C{n}\n CHWAIT {device}\n LDF 0x2{}9\n +STF R{n}", unit + 1),
        }
        .unwrap();
    }
    support::link(&format!("{code}HALT J HALT\n{data}"))
}

fn first_contents() -> [Vec<u8>; 2] {
    BLOCK_SIZES.map(|size| (0..BLOCKS * size).map(|index| index as u8 + 1).collect())
}

fn run(
    program: &Program,
    config: &Config,
    engine: Engine,
    failing_calls: std::ops::Range<usize>,
) -> (support::Run, Platters) {
    PLATTERS.set(Platters { bytes: first_contents(), failing_calls, ..Platters::default() });
    (support::run(program, config, engine), PLATTERS.take())
}

/// Follows the steps on plain arrays. Where a channel reports a device error, it takes the count on trust.
fn check(steps: &[Step], program: &Program, run: &support::Run, platters: &Platters) -> [Vec<u8>; 2] {
    let has_failed = platters.calls >= platters.failing_calls.start && !platters.failing_calls.is_empty();
    let (mut arrays, mut positions, mut syncs) = (first_contents(), [0, 0], [0, 0]);
    for (n, Step { unit, action, is_polled }) in steps.iter().enumerate() {
        let at = |label: &str| {
            &run.machine.memory()[program.source_map().address_of(&format!("{label}{n}")).unwrap().index()..]
        };
        let [status, count] =
            [0, 3].map(|offset| Word::from_bytes(*at("R")[offset..].first_chunk().unwrap()).unsigned() as usize);
        let (array, position) = (&mut arrays[*unit], &mut positions[*unit]);
        let rest = array.get_mut(*position..).unwrap_or_default();
        let moved = |wanted: usize, status_if_short: usize| {
            let fitting = wanted.min(rest.len());
            let is_as_expected = (status, count) == (if fitting < wanted { status_if_short } else { 0 }, fitting);
            assert!(*is_polled || is_as_expected || has_failed && status == DEVICE_ERROR && count < wanted, "step {n}");
            if *is_polled { fitting } else { count }
        };
        match action {
            Action::Seek(block) => *position = block * BLOCK_SIZES[*unit],
            Action::Read(wanted) => {
                let count = moved(*wanted, END_OF_INPUT);
                assert_eq!(at("B")[..count], rest[..count], "step {n}");
                assert!(at("B")[count..*wanted].iter().all(|&byte| byte == 0), "step {n}");
                *position += count;
            }
            Action::Write(bytes) => {
                let count = moved(bytes.len(), DEVICE_ERROR);
                rest[..count].copy_from_slice(&bytes[..count]);
                *position += count;
            }
            Action::Sync => {
                let is_safe = platters.at_syncs[*unit][syncs[*unit]] == *array;
                assert!(status == 0 && is_safe || has_failed && status == DEVICE_ERROR, "step {n}");
                syncs[*unit] += 1;
            }
        }
    }
    arrays
}

/// WD past the end would stop the run, so such a write goes by channel.
fn within_the_disks(mut steps: Vec<Step>) -> Vec<Step> {
    let mut positions = [0, 0];
    for step in &mut steps {
        let (position, size) = (&mut positions[step.unit], BLOCKS * BLOCK_SIZES[step.unit]);
        match &step.action {
            Action::Seek(block) => *position = block * BLOCK_SIZES[step.unit],
            Action::Read(count) => *position += count,
            Action::Write(bytes) => {
                *position += bytes.len();
                step.is_polled &= *position <= size;
            }
            Action::Sync => {}
        }
    }
    steps
}

proptest! {
    #![proptest_config(support::seeded(400))]

    #[test]
    fn any_steps_equal_the_same_on_an_array(steps in steps().prop_map(within_the_disks), config in config()) {
        let program = program(&steps);
        let [first, second, third] = support::ENGINES.map(|engine| {
            let (run, platters) = run(&program, &config, engine, 0..0);
            assert_eq!(run.stop, Stop::Halt, "{}", run.messages);
            assert_eq!(check(&steps, &program, &run, &platters), platters.bytes);
            (run.machine.cycles(), run.machine.cache(), platters.served)
        });
        prop_assert_eq!([&second, &third], [&first; 2]);
    }

    #[test]
    fn a_failing_driver_loses_nothing_silently(
        mut steps in steps(),
        config in config(),
        first_failure in 1..40usize,
        failures in select(&[1, 1, 2, 5, 1000][..]),
    ) {
        steps.iter_mut().for_each(|step| step.is_polled = false);
        let program = program(&steps);
        let (run, platters) = run(&program, &config, Engine::Blocks, first_failure..first_failure + failures);
        let is_whole = check(&steps, &program, &run, &platters) == platters.bytes;
        let is_reported = matches!(run.stop, Stop::DeviceError(_)) && run.messages.contains("not written");
        prop_assert!(is_whole || is_reported, "{}", run.messages);
    }
}

fn touching(blocks: &[usize], action: &Action) -> Program {
    let step = |action| Step { unit: 0, action, is_polled: false };
    program(&blocks.iter().flat_map(|&block| [step(Action::Seek(block)), step(action.clone())]).collect::<Vec<_>>())
}

#[test]
fn each_policy_evicts_its_own_choice() {
    let program = touching(&[1, 2, 3, 5, 2, 4, 3, 4, 5, 5], &Action::Read(1));
    let fetched = POLICIES.map(|policy| {
        run(&program, &config_with(3, policy, DiskScheduler::Fcfs, [0, 0]), Engine::Blocks, 0..0).1.served
    });
    assert_eq!(fetched, [&[1, 2, 3, 5, 4, 3, 5][..], &[1, 2, 3, 5, 4], &[1, 2, 3, 5, 4, 3]]);
}

#[test]
fn each_scheduler_writes_in_its_own_order() {
    let step = |action| Step { unit: 0, action, is_polled: false };
    let writes =
        [9, 0, 6, 3, 4].into_iter().flat_map(|block| [Action::Seek(block), Action::Write(vec![0; BLOCK_SIZES[0]])]);
    let program = program(&[Action::Seek(5), Action::Read(1)].into_iter().chain(writes).map(step).collect::<Vec<_>>());
    let served = SCHEDULERS.map(|scheduler| {
        run(&program, &config_with(8, CachePolicy::Lru, scheduler, [0, 0]), Engine::Blocks, 0..0).1.served
    });
    assert_eq!(served, [[5, 9, 0, 6, 3, 4], [5, 4, 3, 0, 6, 9], [5, 6, 9, 4, 3, 0]]);
}
