//! The programs to grade, and the share of them that is this run's.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use sicemu_isa::Diagnostic;

use crate::{Suite, search};

/// What one student has handed in, or a program that the suite names.
pub struct Submission {
    /// A file or a folder. `None` for the suite's own program.
    pub(crate) path: Option<PathBuf>,
    /// By their index in the suite.
    pub(crate) cases: Arc<[usize]>,
}

impl Submission {
    /// Its path.
    pub fn name(&self, suite: &Suite) -> String {
        let own = || suite.cases[*self.cases.first()?].build.program.first();
        self.path.as_ref().or_else(own).map(|path| path.display().to_string()).unwrap_or_default()
    }

    /// How many cases it is tried on.
    pub fn case_count(&self) -> usize {
        self.cases.len()
    }
}

/// One of several parts, counted from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let parts = text.split_once('/');
        let shard =
            parts.and_then(|(number, count)| Some(Shard { number: number.parse().ok()?, count: count.parse().ok()? }));
        shard.filter(|shard| (1..=shard.count).contains(&shard.number)).ok_or("expected I/N, from 1/N to N/N")
    }
}

impl Shard {
    fn has(self, rank: usize) -> bool {
        rank % self.count + 1 == self.number
    }
}

/// Which of the work to do.
pub struct Selection<'a> {
    /// Files and folders. With none, the suite's own programs are graded.
    pub programs: &'a [PathBuf],
    /// Only cases with one of these in their names, if there are any.
    pub case_names: &'a [String],
    /// Only this part of the programs, or of a single program's cases.
    pub shard: Option<Shard>,
}

/// In the order in which they are given, and by name within a folder. `notify` hears of files that are passed over.
pub fn submissions(
    suite: &Suite,
    selection: &Selection,
    notify: &mut dyn FnMut(Diagnostic),
) -> Result<Vec<Submission>, Diagnostic> {
    let cases = chosen_cases(suite, selection.case_names)?;
    let mut all = match selection.programs {
        [] => of_suite(suite, &cases)?,
        paths => {
            let found = search::programs(suite, paths, notify).into_iter();
            found.map(|path| Submission { path: Some(path), cases: cases.clone() }).collect()
        }
    };
    if let Some(shard) = selection.shard {
        keep_share(shard, &mut all);
    }
    Ok(all)
}

fn chosen_cases(suite: &Suite, names: &[String]) -> Result<Arc<[usize]>, Diagnostic> {
    if let Some(name) = names.iter().find(|name| !suite.cases.iter().any(|case| case.name.contains(*name))) {
        let error = Diagnostic::error(format!("no case has `{name}` in its name")).at(suite.path.display());
        return Err(error.suggest(name, suite.cases.iter().map(|case| &*case.name)));
    }
    let is_chosen =
        |&index: &usize| names.is_empty() || names.iter().any(|name| suite.cases[index].name.contains(name));
    Ok((0..suite.cases.len()).filter(is_chosen).collect())
}

fn of_suite(suite: &Suite, cases: &[usize]) -> Result<Vec<Submission>, Diagnostic> {
    let mut by_program: BTreeMap<&[PathBuf], Vec<usize>> = BTreeMap::new();
    for (index, case) in cases.iter().map(|&index| (index, &suite.cases[index])) {
        if case.build.program.is_empty() {
            let error = Diagnostic::error(format!("the case `{}` has no program", case.name)).at(suite.path.display());
            return Err(error.help("name programs after the suite, or start it with `program = \"prog.asm\"`"));
        }
        by_program.entry(&case.build.program).or_default().push(index);
    }
    let mut all: Vec<_> =
        by_program.into_values().map(|cases| Submission { path: None, cases: cases.into() }).collect();
    all.sort_by_key(|submission| submission.cases[0]);
    Ok(all)
}

/// The order of a shell's `*` depends on the machine, so the programs are dealt out by name.
fn keep_share(shard: Shard, all: &mut Vec<Submission>) {
    if let [only] = &mut all[..] {
        only.cases =
            only.cases.iter().enumerate().filter(|&(rank, _)| shard.has(rank)).map(|(_, &case)| case).collect();
    } else {
        let mut by_name: Vec<_> = all.iter_mut().collect();
        by_name.sort_by(|one, other| one.path.cmp(&other.path));
        by_name
            .into_iter()
            .enumerate()
            .filter(|&(rank, _)| !shard.has(rank))
            .for_each(|(_, other)| other.cases = [].into());
    }
    all.retain(|submission| !submission.cases.is_empty());
}
