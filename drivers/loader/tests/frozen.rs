//! A plugin that is built against the first header loads, and means the same, in every release.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Wake, Waker};
use std::time::Duration;

use sicemu_driver_api::*;

#[derive(Default)]
struct Record {
    now: Cycles,
    lines: Vec<String>,
    bell: Arc<Bell>,
}

#[derive(Default)]
struct Bell(AtomicBool);

impl Wake for Bell {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::SeqCst);
    }
}

impl Host for Record {
    fn now(&self) -> Cycles {
        self.now
    }

    fn waker(&self) -> Waker {
        self.bell.clone().into()
    }

    fn wait(&mut self, at_most: Duration) -> Result<()> {
        self.log(&format!("wait {at_most:?}"));
        Ok(())
    }

    fn log(&mut self, message: &str) {
        self.lines.push(message.to_owned());
    }
}

impl Queues for Record {
    fn up(&mut self, message: Message) {
        self.log(&format!("up {message:?}"));
    }

    fn down(&mut self, message: Message) {
        self.log(&format!("down {message:?}"));
    }
}

fn load(name: &str) -> Driver {
    let folder = tempfile::tempdir().unwrap();
    let (source, library) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/abi-1/plugin.c"), folder.path().join("one.so"));
    assert!(Command::new("cc").args(["-shared", "-fPIC", "-o"]).arg(&library).arg(source).status().unwrap().success());
    let mut drivers = Vec::new();
    sicemu_driver_loader::load(&library, &mut drivers).unwrap();
    drivers.into_iter().find(|driver| driver.prologue().name == name).unwrap()
}

const FILL: ControlCommand = ControlCommand { code: 6, summary: "fill" };

#[test]
fn its_character_driver() {
    let driver = load("line");
    let mut prologue =
        Prologue::character("line", "a line").target(Target::Input).unbatched().keeps_records().example("n=2");
    prologue =
        prologue.option(OptionSpec::number("n", "a number", 3, 1, 9)).option(OptionSpec::byte("byte", "a byte", 0x1F));
    prologue.options.push(OptionInfo::new("choice", "a choice", OptionType::Choice(&["a", "b", "c"]), "c".to_owned()));
    prologue =
        prologue.option(OptionSpec::flag("flag", "a flag", true)).option(OptionSpec::text("text", "a text", "words"));
    prologue.abi_version = 1;
    assert_eq!(*driver.prologue(), prologue.control(FILL));
    assert_eq!(driver.validate(&Settings::default().with("n", "9")).unwrap_err().help(), Some("try eight"));

    let host = &mut Record { now: Cycles(12), ..Record::default() };
    let Ok(Device::Character(mut device)) = driver.open(&Settings::new(Some("path".into())).with("n", "8"), host)
    else {
        panic!()
    };
    assert!(host.bell.0.load(Ordering::SeqCst));
    assert_eq!(device.ready(host), Ok(Readiness::BusyUntil(Cycles(500))));
    host.now = Cycles(500);
    assert_eq!(device.ready(host), Ok(Readiness::Waiting));
    let mut buffer = [0; 4];
    assert_eq!(device.read(&mut buffer, host), Ok(Input::Record(2)));
    assert_eq!(device.control(Control::new(FILL, 3, &mut buffer[2..]), host), Ok(()));
    assert_eq!(buffer, *b"hi\x09\x09");
    assert_eq!(
        (device.unread(b"i", host), device.write(b"ab", host), device.end_record(host)),
        (Ok(true), Ok(1), Ok(()))
    );
    assert_eq!((device.save(), device.restore(b"state")), (Ok(b"state".to_vec()), Ok(())));
    assert!(device.restore(b"other").unwrap_err().is_defect());
    assert!(device.close(host).is_ok() && device.write(b"late", host).is_err());
    assert_eq!(
        host.lines,
        ["open first path at 12: 8! 31 2 1 words", "wait 7ms", "unread i", "write ab", "end_record", "close 1"]
    );
}

#[test]
fn its_block_driver() {
    let (driver, host) = (load("drum"), &mut Record::default());
    assert!(
        driver.prologue().reads_back && driver.prologue().defers_writing && driver.prologue().target == Target::File
    );
    let Ok(Device::Block(mut device)) = driver.open(&Settings::default(), host) else { panic!() };
    assert_eq!(device.geometry(), Geometry::new(10, 4));
    assert!(device.check_writable().unwrap_err().is_refusal());
    let mut buffer = [0; 4];
    assert_eq!(device.strategy(BlockNumber(9), Transfer::Read(&mut buffer), host), Ok(Cycles(30)));
    assert_eq!(device.strategy(BlockNumber(0), Transfer::Write(&buffer), host), Ok(Cycles(9)));
    assert_eq!(device.control(Control::new(FILL, 0, &mut []), host), Ok(Cycles(40)));
    assert_eq!((device.sync(host), &host.lines[..]), (Ok(()), &["sync".to_owned()][..]));
}

#[test]
fn its_module() {
    let (driver, host, queues) = (load("layer"), &mut Record::default(), &mut Record::default());
    assert!(driver.prologue().is_live);
    let Ok(Device::Module(mut module)) = driver.open(&Settings::default(), host) else { panic!() };
    assert_eq!(module.can_put(), Ok(false));
    module.down(Message::Data(&[1]), queues, host).and(module.up(Message::End, queues, host)).unwrap();
    assert_eq!(queues.lines, ["down Data([1])", "up EndOfRecord", "up Data([122])"]);
}

#[test]
fn what_lies_past_a_tables_size_is_absent() {
    let (driver, host) = (load("older"), &mut Record::default());
    assert_eq!(driver.prologue().target, Target::Terminal);
    let Ok(Device::Character(mut device)) = driver.open(&Settings::default(), host) else { panic!() };
    assert_eq!(device.read(&mut [0; 2], host), Ok(Input::Record(2)));
    assert!(device.write(b"a", host).unwrap_err().is_refusal());
}
