//! The file of `--record`: a line with the format's version, and then a gzip stream of frames.
//!
//! Each frame has its length before it, in four bytes, low byte first. The first holds the [`Conditions`].

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;

use flate2::{Compression, Crc, bufread::GzDecoder, write::GzEncoder};
use serde::{Deserialize, Serialize};
use sicemu_isa::{Diagnostic, Dialect, Model};

use crate::{CachePolicy, Config, DiskScheduler, Program};

const TITLE: &str = "sicemu recording, format ";
const VERSION: u32 = 1;
const LONGEST_TITLE: u64 = 64;
/// Many times the largest read or block.
const LARGEST_FRAME: usize = 1 << 20;

/// What a replay must have in common with its recording, apart from the devices, which the recording describes.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Conditions {
    program: u32,
    timing: u32,
    options: Vec<(String, String)>,
}

impl Conditions {
    pub(crate) fn new(program: &Program, config: &Config) -> Conditions {
        let mut bytes = Crc::new();
        bytes.update(&program.entry().value().to_be_bytes());
        for (start, run) in program.image().runs() {
            bytes.update(&start.value().to_be_bytes());
            bytes.update(&run);
        }
        let mut timing = Crc::new();
        config.timing.costs().for_each(|cost| timing.update(&cost.to_be_bytes()));
        let flag = |is_set: bool| if is_set { "" } else { ABSENT }.to_owned();
        let policy = match config.cache.policy {
            CachePolicy::Lru => "lru",
            CachePolicy::Fifo => "fifo",
            CachePolicy::Clock => "clock",
        };
        let scheduler = match config.cache.scheduler {
            DiskScheduler::Fcfs => "fcfs",
            DiskScheduler::Sstf => "sstf",
            DiskScheduler::Elevator => "elevator",
        };
        let options = [
            ("--dialect", if config.dialect == Dialect::SicTools { "sictools" } else { "beck" }.to_owned()),
            ("--sic", flag(config.model == Model::Sic)),
            ("--strict", flag(config.strict)),
            ("--cache-buffers", config.cache.buffers.to_string()),
            ("--cache-policy", policy.to_owned()),
            ("--disk-scheduler", scheduler.to_owned()),
            ("--max-output", config.limits.output_bytes.map_or(flag(false), |limit| limit.to_string())),
        ];
        let options = options.map(|(option, value)| (option.to_owned(), value)).into();
        Conditions { program: bytes.sum(), timing: timing.sum(), options }
    }

    fn check(&self, recorded: &Conditions) -> Result<(), Diagnostic> {
        let refusal = |cause: &str| Diagnostic::error(format!("the recording was made {cause}"));
        if let Some((option, value)) = recorded.options.iter().find(|option| !self.options.contains(option)) {
            let given = format!("with {option} {value}");
            let cause = if value == ABSENT { &format!("without {option}") } else { given.trim_end() };
            return Err(refusal(cause).help("replay it in the same way"));
        }
        if recorded.program != self.program {
            let help =
                "replay it with the same program and --load-at; a change of one instruction needs a new recording";
            return Err(refusal("with another program").help(help));
        }
        if recorded.timing != self.timing {
            return Err(refusal("with other cycle costs").help("replay it with the same --timing"));
        }
        Ok(())
    }
}

const ABSENT: &str = "no";

pub(crate) struct Writer {
    name: String,
    stream: BufWriter<GzEncoder<File>>,
    has_news: bool,
}

impl Writer {
    pub(crate) fn create(path: &Path, conditions: &Conditions) -> Result<Writer, Diagnostic> {
        let name = path.display().to_string();
        let file = File::create(path).and_then(|mut file| writeln!(file, "{TITLE}{VERSION}").map(|()| file));
        let stream = BufWriter::new(GzEncoder::new(file.map_err(|e| unwritten(&name, &e))?, Compression::fast()));
        let mut writer = Writer { name, stream, has_news: false };
        writer.add(&postcard::to_stdvec(conditions).unwrap_or_default())?;
        writer.save().map(|()| writer)
    }

    pub(super) fn add(&mut self, frame: &[u8]) -> Result<(), Diagnostic> {
        self.has_news = true;
        let written = self.stream.write_all(&(frame.len() as u32).to_le_bytes());
        written.and_then(|()| self.stream.write_all(frame)).map_err(|error| unwritten(&self.name, &error))
    }

    pub(super) fn save(&mut self) -> Result<(), Diagnostic> {
        let saved = if std::mem::take(&mut self.has_news) { self.stream.flush() } else { Ok(()) };
        saved.map_err(|error| unwritten(&self.name, &error))
    }

    pub(super) fn finish(self) -> Result<(), Diagnostic> {
        let finished = self.stream.into_inner().map_err(io::Error::from).and_then(GzEncoder::finish);
        finished.map(drop).map_err(|error| unwritten(&self.name, &error))
    }
}

fn unwritten(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write the recording {name}: {error}"))
}

pub(crate) struct Reader {
    name: String,
    stream: BufReader<GzDecoder<BufReader<File>>>,
    has_ended: bool,
}

impl Reader {
    /// A file is read through first, so that nothing is written from one that is damaged. It may be cut short.
    pub(crate) fn open(path: &Path, conditions: &Conditions) -> Result<Reader, Diagnostic> {
        if path.is_file() {
            let mut trial = Reader::start(path)?;
            if io::copy(&mut trial.stream, &mut io::sink())
                .is_err_and(|error| error.kind() != io::ErrorKind::UnexpectedEof)
            {
                return Err(trial.damage());
            }
        }
        let mut reader = Reader::start(path)?;
        let mut frame = Vec::new();
        reader.append_frame(&mut frame)?;
        let recorded = postcard::from_bytes(&frame).map_err(|_| reader.damage())?;
        conditions.check(&recorded).map_err(|error| error.at(&reader.name))?;
        Ok(reader)
    }

    fn start(path: &Path) -> Result<Reader, Diagnostic> {
        let (name, mut title) = (path.display().to_string(), Vec::new());
        let file = File::open(path).map(BufReader::new);
        let file =
            file.and_then(|mut file| file.by_ref().take(LONGEST_TITLE).read_until(b'\n', &mut title).map(|_| file));
        let file = file.map_err(|error| Diagnostic::error(format!("cannot read the recording: {error}")).at(&name))?;
        check_title(&String::from_utf8_lossy(&title)).map_err(|error| error.at(&name))?;
        Ok(Reader { name, stream: BufReader::new(GzDecoder::new(file)), has_ended: false })
    }

    /// Whether all of it has been read, and its checksum was right.
    pub(super) fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub(super) fn append_frame(&mut self, frames: &mut Vec<u8>) -> Result<(), Diagnostic> {
        let start = frames.len();
        self.read_frame(frames).map_err(|error| {
            frames.truncate(start);
            match error.kind() {
                io::ErrorKind::UnexpectedEof => Diagnostic::error("the recording ends here, before its run did")
                    .at(&self.name)
                    .detail("note", "the recorded run was killed, or the file has been cut short"),
                _ => self.damage(),
            }
        })
    }

    fn read_frame(&mut self, frames: &mut Vec<u8>) -> io::Result<()> {
        self.has_ended = self.stream.fill_buf()?.is_empty();
        let mut length = [0; 4];
        self.stream.read_exact(&mut length)?;
        let (start, length) = (frames.len(), u32::from_le_bytes(length) as usize);
        if length > LARGEST_FRAME {
            return Err(io::ErrorKind::InvalidData.into());
        }
        frames.resize(start + length, 0);
        self.stream.read_exact(&mut frames[start..])
    }

    pub(super) fn damage(&self) -> Diagnostic {
        Diagnostic::error("the recording is damaged").at(&self.name).help("copy it as a binary file, or record again")
    }

    pub(super) fn mismatch(&self) -> Diagnostic {
        Diagnostic::error("the run has left the recording").at(&self.name).help("it may be damaged; record again")
    }
}

fn check_title(title: &str) -> Result<(), Diagnostic> {
    match title.strip_prefix(TITLE).and_then(|version| version.trim().parse::<u32>().ok()) {
        Some(VERSION) => Ok(()),
        Some(other) => {
            let cause = format!("the recording has format {other}, and this sicemu knows format {VERSION}");
            Err(Diagnostic::error(cause).help("replay it with a newer sicemu"))
        }
        None => Err(Diagnostic::error("this is not a recording").help("make one with --record FILE")),
    }
}
