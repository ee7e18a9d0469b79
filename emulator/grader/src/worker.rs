//! The process that runs graded programs, and what it and the pool say to each other.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::sync::mpsc;
use std::thread;

use serde::{Deserialize, Serialize};

use crate::{Suite, Verdict, loading, trial};

/// Sets news apart from whatever a plugin prints.
pub(crate) const MARK: &str = "\u{1}sicemu ";

/// Some cases for one program.
#[derive(Serialize, Deserialize)]
pub(crate) struct Job {
    /// `None` for the suite's own program.
    pub(crate) handed_in: Option<OsString>,
    pub(crate) cases: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum News {
    /// It has read the suite; or, later, the next case has its program or the reason why there is none.
    Ready,
    Judged(Verdict),
}

/// Does the jobs on standard input, until that ends.
pub fn serve(suite: &Suite) -> io::Result<()> {
    let (sender, lines) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        io::stdin().lines().map_while(Result::ok).for_each(|line| _ = sender.send(line));
        // The pool has been killed, and nobody else would end a case that is under way.
        std::process::exit(0)
    })?;
    tell(&News::Ready)?;
    let mut last = None;
    for line in lines {
        let job: Job = serde_json::from_str(&line)?;
        let handed_in = job.handed_in.as_ref().map(Path::new);
        for case in job.cases.iter().filter_map(|&index| suite.cases.get(index)) {
            let key = (job.handed_in.clone(), &case.build);
            let kept = last.take().filter(|(known, _)| *known == key);
            let load = || (key, loading::load(suite, &case.build, handed_in));
            let (_, loaded) = last.insert(kept.unwrap_or_else(load));
            tell(&News::Ready)?;
            tell(&News::Judged(
                loaded.as_ref().map_or_else(Verdict::clone, |loaded| trial::run(case, loaded, &suite.orders)),
            ))?;
        }
    }
    Ok(())
}

fn tell(news: &News) -> io::Result<()> {
    io::stdout().write_all(format!("{MARK}{}\n", serde_json::to_string(news)?).as_bytes())
}
