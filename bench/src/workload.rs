//! The workloads, and how one is run and checked.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use crate::process::{Contender, Usage};
use crate::{Arguments, Result};

const LINE: &[u8; 16] = b"sixteen letters\n";
/// For copy on slow devices.
pub(crate) const LATENCY: u64 = 10_000;
const START_UP_RUNS: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Counts toward the geometric mean.
    Compute,
    /// Uses a part of the machine that those do not.
    Other,
    Copy,
    StartUp,
}

pub(crate) struct Workload {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    /// Instructions and cycles, where they do not depend on the input.
    counts: Option<(u64, u64)>,
}

pub(crate) const WORKLOADS: [Workload; 12] = [
    Workload { name: "sieve", kind: Kind::Compute, counts: Some((226_477_687, 884_366_827)) },
    Workload { name: "sort", kind: Kind::Compute, counts: Some((216_956_788, 1_044_488_595)) },
    Workload { name: "fib", kind: Kind::Compute, counts: Some((217_382_380, 1_189_882_513)) },
    Workload { name: "matmul", kind: Kind::Compute, counts: Some((209_308_120, 1_027_705_875)) },
    Workload { name: "crc", kind: Kind::Compute, counts: Some((215_068_065, 1_080_506_516)) },
    Workload { name: "selfmod", kind: Kind::Other, counts: Some((208_352_120, 1_319_323_701)) },
    Workload { name: "float", kind: Kind::Other, counts: Some((178_978_935, 2_114_523_211)) },
    Workload { name: "far", kind: Kind::Other, counts: Some((267_978_230, 1_333_695_160)) },
    Workload { name: "interp", kind: Kind::Other, counts: Some((118_120_895, 550_852_951)) },
    Workload { name: "ticks", kind: Kind::Other, counts: Some((176_992_157, 1_162_537_816)) },
    Workload { name: "copy", kind: Kind::Copy, counts: None },
    Workload { name: "hello", kind: Kind::StartUp, counts: Some((54, 280)) },
];

pub(crate) struct Outcome {
    pub(crate) instructions: u64,
    pub(crate) sicemu: Usage,
    pub(crate) native: Usage,
    /// For copy, sicemu with [`LATENCY`] on both devices.
    pub(crate) waiting: Option<Usage>,
    /// `None` for a peer that failed or gave a wrong result.
    peers: Vec<Option<Usage>>,
}

impl Outcome {
    /// sicemu's time over native C's, and then each peer's time over sicemu's.
    pub(crate) fn ratios(&self) -> Vec<Option<f64>> {
        let speed_ups = self.peers.iter().map(|peer| peer.map(|peer| peer.time.div_duration_f64(self.sicemu.time)));
        [Some(self.sicemu.time.div_duration_f64(self.native.time))].into_iter().chain(speed_ups).collect()
    }
}

impl Workload {
    /// The contenders take turns, so that a change in the host's load falls on all alike.
    pub(crate) fn measure(&self, sicemu: &Path, arguments: &Arguments) -> Result<Outcome> {
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        let object = object_file(self.name);
        let twin = self.build_twin(folder)?;

        let mut ours = Contender::new("sicemu", &[&sicemu.to_string_lossy(), "--engine", &arguments.engine, "{}"]);
        let (mut lines, mut slow) = (0, None);
        if self.kind == Kind::Copy {
            let devices = ["F1", "05"].map(|code| format!("--dev={code}=file:{code}.dev,latency={LATENCY}"));
            slow.insert(ours.clone()).words.extend(devices);
            ours.words.extend(["--dev", "F1=F1.dev", "--dev", "05=05.dev"].map(str::to_owned));
            lines = write_input(&folder.join("F1.dev"), arguments.copy_mib)?;
        }
        let instructions = self.check_counts(&ours, &object, folder)?;

        let mut expected = None;
        let mut run_and_check = |contender: &Contender| -> Result<Usage> {
            let copy = folder.join("05.dev");
            if copy.exists() {
                fs::remove_file(&copy)?;
            }
            let (usage, output) = contender.run(&object, folder)?;
            let is_copied = self.kind != Kind::Copy || holds_lines(&copy, lines)?;
            let is_right = *expected.get_or_insert_with(|| output.clone()) == output && is_copied;
            if is_right { Ok(usage) } else { Err(format!("{} gave a wrong result", contender.name).into()) }
        };
        let (mut native, mut sicemu, mut waiting) = (Vec::new(), Vec::new(), Vec::new());
        let mut peers = vec![Some(Vec::new()); arguments.peers.len()];
        for _ in 0..usize::from(arguments.runs) * if self.kind == Kind::StartUp { START_UP_RUNS } else { 1 } {
            native.push(run_and_check(&twin)?);
            sicemu.push(run_and_check(&ours)?);
            waiting.extend(slow.as_ref().map(&mut run_and_check).transpose()?);
            for (peer, slot) in arguments.peers.iter().zip(&mut peers) {
                let Some(runs) = slot else { continue };
                match run_and_check(peer) {
                    Ok(usage) => runs.push(usage),
                    Err(error) => {
                        writeln!(io::stderr(), "{}: {error}", self.name)?;
                        *slot = None;
                    }
                }
            }
        }
        let peers = peers.into_iter().map(|runs| runs.map(Usage::typical)).collect();
        let waiting = slow.map(|_| Usage::typical(waiting));
        Ok(Outcome { instructions, waiting, native: Usage::typical(native), sicemu: Usage::typical(sicemu), peers })
    }

    pub(crate) fn build_twin(&self, folder: &Path) -> Result<Contender> {
        let twin = folder.join("twin").to_string_lossy().into_owned();
        Contender::new("cc", &["cc", "-O2", "{}", "-o", &twin])
            .run(&object_file(self.name).with_extension("c"), folder)?;
        Ok(Contender::new("native C", &[&twin]))
    }

    /// An untimed run, which gives the number of instructions.
    fn check_counts(&self, ours: &Contender, object: &Path, folder: &Path) -> Result<u64> {
        let mut reporting = ours.clone();
        reporting.words.extend(["--report", "report.json"].map(str::to_owned));
        reporting.run(object, folder)?;
        let report: serde_json::Value = serde_json::from_slice(&fs::read(folder.join("report.json"))?)?;
        let counts =
            report["instructions"].as_u64().zip(report["cycles"].as_u64()).ok_or("the report has no counts")?;
        match self.counts {
            Some(expected) if expected != counts => {
                Err(format!("instructions and cycles are {counts:?}, not {expected:?}").into())
            }
            _ => Ok(counts.0),
        }
    }
}

pub(crate) fn object_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("workloads").join(name).with_extension("obj")
}

/// Gives the number of lines. A 00 ends them, since simulators disagree on what RD gives at the end of a file.
pub(crate) fn write_input(path: &Path, mebibytes: usize) -> Result<usize> {
    let (mut file, lines) = (BufWriter::new(File::create(path)?), (mebibytes << 20) / LINE.len());
    (0..lines).try_for_each(|_| file.write_all(LINE))?;
    file.write_all(&[0])?;
    Ok(file.flush().map(|()| lines)?)
}

/// Reads a piece at a time: a child's peak memory starts from that of its parent.
pub(crate) fn holds_lines(path: &Path, lines: usize) -> Result<bool> {
    let mut file = BufReader::new(File::open(path)?);
    let mut line = [0; LINE.len()];
    let all_match = (0..lines).all(|_| file.read_exact(&mut line).is_ok() && line == *LINE);
    Ok(all_match && file.read(&mut line)? == 0)
}
