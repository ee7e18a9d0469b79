//! Times channel I/O: a copy beside `cat`, the cache's lookups at several sizes, and the memory that a large disk needs.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use serde_json::Value;

use crate::process::{Contender, Usage};
use crate::{Arguments, Result};

const COPY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../programs/chcopy.asm");
const LOOKUP: &str = include_str!("../workloads/lookup.asm");
const MEBIBYTE: usize = 1 << 20;
const COPY_MEBIBYTES: usize = 256;
const IMAGE_MEBIBYTES: usize = 512;
const LOOKUPS: u64 = 1 << 21;
const CACHE_SIZES: [u64; 3] = [16, 1024, 65_536];

struct Bench<'a> {
    sicemu: &'a str,
    folder: &'a Path,
    arguments: &'a Arguments,
}

pub(crate) fn measure(sicemu: &Path, arguments: &Arguments) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let bench = Bench { sicemu: &sicemu.to_string_lossy(), folder: scratch.path(), arguments };
    fs::copy(COPY, bench.folder.join("copy.asm"))?;
    fs::write(bench.folder.join("lookup.asm"), LOOKUP)?;
    writeln!(io::stdout(), "\n| Channel I/O | Time | Peak memory | |\n|---|---|---|---|")?;
    bench.copy()?;
    bench.fill_image()?;
    CACHE_SIZES.into_iter().try_for_each(|buffers| bench.look_up(buffers))
}

impl Bench<'_> {
    fn copy(&self) -> Result<()> {
        self.write_input(COPY_MEBIBYTES)?;
        let ours = self.sicemu("--dev F1=in --dev 05={} copy.asm");
        let cat = Contender::new("cat", &["sh", "-c", "cat in > {}"]);
        let mut runs = [Vec::new(), Vec::new()];
        for _ in 0..self.arguments.runs {
            for (contender, usages) in [&ours, &cat].into_iter().zip(&mut runs) {
                usages.push(self.copy_with(contender)?);
            }
        }
        let [ours, cat] = runs.map(Usage::typical);
        let remark = format!("{:.2} times cat's {:.2?}", ours.time.div_duration_f64(cat.time), cat.time);
        row(&format!("copy of {COPY_MEBIBYTES} MiB"), ours, &remark)
    }

    fn fill_image(&self) -> Result<()> {
        self.write_input(IMAGE_MEBIBYTES)?;
        let blocks = IMAGE_MEBIBYTES * MEBIBYTE / 512;
        let usage =
            self.copy_with(&self.sicemu(&format!("--dev F1=in --dev 05=disk:{{}},blocks={blocks} copy.asm")))?;
        row(&format!("filling a disk of {IMAGE_MEBIBYTES} MiB"), usage, "one run, with its sync")
    }

    fn look_up(&self, buffers: u64) -> Result<()> {
        fs::write(self.folder.join("in"), buffers.to_string())?;
        let disk = format!("--dev 10=ramdisk:blocks={buffers},block-size=16 --cache-buffers {buffers}");
        let contender = self.sicemu(&format!("--dev F1=in {disk} --report - lookup.asm"));
        let mut usages = Vec::new();
        for _ in 0..self.arguments.runs {
            let (usage, report) = contender.run(Path::new(""), self.folder)?;
            let cache = &serde_json::from_slice::<Value>(&report)?["cache"];
            if cache["misses"] != buffers || cache["hits"] != LOOKUPS - buffers {
                return Err(format!("with {buffers} buffers the cache counted {cache}").into());
            }
            usages.push(usage);
        }
        let usage = Usage::typical(usages);
        let remark = format!("{} ns each, with its channel program", usage.time.as_nanos() / u128::from(LOOKUPS));
        row(&format!("{LOOKUPS} reads among {buffers} buffers"), usage, &remark)
    }

    fn sicemu(&self, options: &str) -> Contender {
        let words = [self.sicemu, "--engine", &self.arguments.engine].into_iter().chain(options.split(' '));
        Contender::new("sicemu", &words.collect::<Vec<_>>())
    }

    /// No two mebibytes are the same, so that a piece out of place shows.
    fn write_input(&self, mebibytes: usize) -> Result<()> {
        let mut file = BufWriter::new(File::create(self.folder.join("in"))?);
        for number in 0..(mebibytes * MEBIBYTE / size_of::<u64>()) as u64 {
            file.write_all(&number.to_le_bytes())?;
        }
        Ok(file.into_inner()?.sync_all()?)
    }

    /// Checks the copy, and removes it so that the next run has to make its own.
    fn copy_with(&self, contender: &Contender) -> Result<Usage> {
        let (usage, _) = contender.run(Path::new("out"), self.folder)?;
        let [input, output] = ["in", "out"].map(|name| self.folder.join(name));
        let mut files = [File::open(&input)?, File::open(&output)?];
        let mut pieces = [vec![0; MEBIBYTE / 16], vec![0; MEBIBYTE / 16]];
        let mut is_same = input.metadata()?.len() == output.metadata()?.len();
        while is_same && files.iter_mut().zip(&mut pieces).all(|(file, piece)| file.read_exact(piece).is_ok()) {
            is_same = pieces[0] == pieces[1];
        }
        fs::remove_file(output)?;
        if is_same { Ok(usage) } else { Err(format!("{} made a wrong copy", contender.name).into()) }
    }
}

fn row(title: &str, usage: Usage, remark: &str) -> Result<()> {
    Ok(writeln!(io::stdout(), "| {title} | {:.2?} | {:.1} MiB | {remark} |", usage.time, usage.mebibytes())?)
}
