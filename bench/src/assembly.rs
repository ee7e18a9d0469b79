//! Times the assembler on generated sources, each at two sizes so that the growth shows.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;

use crate::process::{Contender, Usage};
use crate::{Arguments, Result};

const LINES_PER_UNIT: usize = 5;
const BYTES_PER_UNIT: usize = 14;
/// A section of this many units fits in memory.
const UNITS_PER_SECTION: usize = 50_000;

/// A source is made of units: five lines with one label, or one call that generates them.
struct Source {
    units: usize,
    has_macros: bool,
    /// Peers get the one source that needs neither macros nor minutes.
    is_for_peers: bool,
}

const SOURCES: [Source; 4] = [
    Source { units: 10_000, has_macros: false, is_for_peers: true },
    Source { units: 100_000, has_macros: false, is_for_peers: false },
    Source { units: 10_000, has_macros: true, is_for_peers: false },
    Source { units: 100_000, has_macros: true, is_for_peers: false },
];

pub(crate) fn measure(sicemu: &Path, arguments: &Arguments) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let (folder, path) = (scratch.path(), scratch.path().join("big.asm"));
    let ours = Contender::new("sicemu", &[&sicemu.to_string_lossy(), "asm", "{}", "--listing", "big.lst"]);
    let mut out = io::stdout();
    writeln!(out, "\n| Source | Assembler | Time | Peak memory | Time over sicemu |\n|---|---|---|---|---|")?;
    for source in SOURCES {
        source.write(&path)?;
        let peers = arguments.assembler_peers.iter().filter(|_| source.is_for_peers);
        let mut runs: Vec<_> = [&ours].into_iter().chain(peers).map(|contender| (contender, Vec::new())).collect();
        for _ in 0..arguments.runs {
            for (contender, usages) in &mut runs {
                usages.push(contender.run(&path, folder)?.0);
                source.check(&path.with_extension("obj")).map_err(|error| format!("{}: {error}", contender.name))?;
            }
        }
        let results: Vec<_> = runs.into_iter().map(|(contender, usages)| (contender, Usage::typical(usages))).collect();
        for (contender, usage) in &results {
            let (name, time, ratio) = (&contender.name, usage.time, usage.time.div_duration_f64(results[0].1.time));
            writeln!(out, "| {} | {name} | {time:.2?} | {:.1} MiB | {ratio:.1} |", source.title(), usage.mebibytes())?;
        }
    }
    Ok(())
}

impl Source {
    fn title(&self) -> String {
        match self.has_macros {
            true => format!("{} macro calls of {LINES_PER_UNIT} lines", self.units),
            false => format!("{} lines, {} labels", self.units * LINES_PER_UNIT, self.units),
        }
    }

    fn write(&self, path: &Path) -> Result<()> {
        let mut file = BufWriter::new(File::create(path)?);
        let unit = |label: &str, number: &str| {
            format!(
                "{label:7} LDA     #{number}     . a comment\n        ADDR    A,S\n        COMPR   A,T\n        \
                 JLT     {label}\n        +J      {label}\n"
            )
        };
        writeln!(file, "BIG     START   0")?;
        if self.has_macros {
            writeln!(file, "UNIT    MACRO   &N\n{}        MEND", unit("$L", "&N"))?;
        }
        for index in 0..self.units {
            if index > 0 && index % UNITS_PER_SECTION == 0 {
                writeln!(file, "S{index}  CSECT")?;
            }
            match self.has_macros {
                true => writeln!(file, "        UNIT    {}", index % 1000)?,
                false => write!(file, "{}", unit(&format!("L{index}"), &(index % 1000).to_string()))?,
            }
        }
        writeln!(file, "        END     BIG")?;
        Ok(file.flush()?)
    }

    /// Counts the bytes of the T records, and removes the file so that the next run has to make its own.
    fn check(&self, object: &Path) -> Result<()> {
        let mut bytes = 0;
        for record in BufReader::new(File::open(object)?).lines() {
            let record = record?.replace(' ', "");
            bytes += record.strip_prefix('T').map_or(0, |body| body.len().saturating_sub(8) / 2);
        }
        fs::remove_file(object)?;
        let expected = self.units * BYTES_PER_UNIT;
        if bytes == expected {
            Ok(())
        } else {
            Err(format!("the object file has {bytes} bytes, not {expected}").into())
        }
    }
}
