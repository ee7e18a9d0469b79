//! Spreads the cases over worker processes, and gives the verdicts back in order.
//!
//! A program that brings its worker down, by a plugin or by any fault of sicemu's, costs only that case.

mod process;

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Sender, bounded};
use sicemu_isa::Diagnostic;

use crate::worker::{Job, News};
use crate::{Graded, Submission, Suite, Verdict};
use process::{Process, Silence};

/// The workers may get so many jobs each ahead of a slow one. Their verdicts wait in memory.
const JOBS_AHEAD: usize = 32;
/// With fewer programs than this for each worker, the cases of one are shared out too.
const PROGRAMS_FOR_EACH: usize = 4;
const TIME_TO_LOAD: Duration = Duration::from_secs(30);
/// How long a run may outlast its timeout.
const GRACE: Duration = Duration::from_secs(2);

type Answers = Sender<Result<Verdict, Diagnostic>>;

/// A worker has fallen silent after so many cases of its job.
struct Loss {
    done: usize,
    /// Whether the next case had begun to run.
    is_loaded: bool,
    silence: Silence,
}

/// How to grade.
pub struct Pool<'a> {
    /// With its orders.
    pub suite: &'a Suite,
    /// How many run at once.
    pub workers: NonZeroUsize,
    /// Starts a process that reads `briefing` as one line, and then calls [`serve`](crate::serve) with the same suite.
    pub command: &'a (dyn Fn() -> Command + Sync),
    /// See `command`.
    pub briefing: &'a str,
    /// Called after each case, from any thread.
    pub on_case: &'a (dyn Fn() + Sync),
    /// Ends the work. An error sets it too.
    pub is_cancelled: &'a AtomicBool,
}

impl<'a> Pool<'a> {
    /// Calls `tell` for each program, in order. One that was cut short is left out.
    pub fn grade(&self, submissions: &'a [Submission], mut tell: impl FnMut(Graded<'a>)) -> Result<(), Diagnostic> {
        let workers = self.workers.get().min(submissions.iter().map(Submission::case_count).sum());
        let job_size = if submissions.len() < PROGRAMS_FOR_EACH * workers { 1 } else { usize::MAX };
        thread::scope(|scope| {
            let ((offer, jobs), (promise, promised)) = (bounded::<(Job, Answers)>(0), bounded(JOBS_AHEAD * workers));
            for jobs in std::iter::repeat_n(jobs, workers) {
                let work =
                    move || jobs.iter().fold(None, |process, (job, answers)| self.carry_out(process, job, &answers));
                thread::Builder::new().spawn_scoped(scope, move || drop(work())).map_err(cannot_start)?;
            }
            let mut all = submissions.iter().flat_map(move |submission| {
                let handed_in = submission.path.as_ref().map(Into::into);
                submission
                    .cases
                    .chunks(job_size)
                    .map(move |cases| Job { handed_in: handed_in.clone(), cases: cases.into() })
            });
            let deal = move |job| {
                let (answers, receiver) = crossbeam_channel::unbounded();
                promise.send(receiver).ok().and_then(|()| offer.send((job, answers)).ok())
            };
            thread::Builder::new().spawn_scoped(scope, move || all.try_for_each(deal)).map_err(cannot_start)?;

            submissions.iter().try_for_each(move |submission| {
                let own = promised.iter().take(submission.case_count().div_ceil(job_size)).flatten();
                let cases = submission.cases.iter().map(|&index| &self.suite.cases[index]);
                let own = own
                    .collect::<Result<Vec<_>, _>>()
                    .inspect_err(|_| self.is_cancelled.store(true, Ordering::Relaxed))?;
                if own.len() == submission.case_count() {
                    tell(Graded { submission, verdicts: cases.zip(own).collect() });
                }
                Ok(())
            })
        })
    }

    /// Gives the process back, if it is fit for the next job.
    fn carry_out(&self, mut spare: Option<Process>, mut job: Job, answers: &Answers) -> Option<Process> {
        while !job.cases.is_empty() && !self.is_cancelled.load(Ordering::Relaxed) {
            let is_new = spare.is_none();
            let started = spare.take().map_or_else(|| self.start(), |process| Ok(Some(process)));
            let mut process = started.map_err(|error| answers.send(Err(error))).ok()??;
            process.send(&job);
            let Err(Loss { done, is_loaded, silence }) = self.follow(&mut process, &job.cases, answers) else {
                return Some(process);
            };
            job.cases.drain(..done);
            let build = |index: usize| &self.suite.cases[index].build;
            let lost = match silence {
                _ if is_loaded => 1,
                // It may have ended while it had nothing to do, which is no fault of this program's.
                Silence::Ended(..) if !is_new => 0,
                // Loading the same again would only end in the same way.
                _ => job.cases.iter().take_while(|&&index| build(index) == build(job.cases[0])).count(),
            };
            let verdict = verdict_on(silence, is_loaded)?;
            job.cases.drain(..lost).for_each(|_| self.answer(verdict.clone(), answers));
        }
        None
    }

    /// `None` if the work has been cancelled.
    fn start(&self) -> Result<Option<Process>, Diagnostic> {
        let mut process = Process::start((self.command)(), self.briefing).map_err(cannot_start)?;
        match process.news(TIME_TO_LOAD, self.is_cancelled) {
            Ok(_) => Ok(Some(process)),
            Err(Silence::Interrupted) => Ok(None),
            Err(Silence::Hung) => Err(cannot_start("it does not answer")),
            Err(Silence::Ended(status, words)) => Err(cannot_start(status).detail("it said", words)),
        }
    }

    fn follow(&self, process: &mut Process, cases: &[usize], answers: &Answers) -> Result<(), Loss> {
        for (done, &index) in cases.iter().enumerate() {
            let (mut patience, mut is_loaded) = (TIME_TO_LOAD, false);
            loop {
                match process.news(patience, self.is_cancelled).map_err(|silence| Loss { done, is_loaded, silence })? {
                    News::Judged(verdict) => break self.answer(verdict, answers),
                    News::Ready => {
                        (patience, is_loaded) = (self.suite.cases[index].timeout().saturating_add(GRACE), true)
                    }
                }
            }
        }
        Ok(())
    }

    fn answer(&self, verdict: Verdict, answers: &Answers) {
        let _ = answers.send(Ok(verdict));
        (self.on_case)();
    }
}

fn cannot_start(cause: impl Display) -> Diagnostic {
    Diagnostic::error(format!("cannot start a process for the programs: {cause}"))
        .help("try fewer --jobs, and leave the suite's files in place until the end")
}

fn verdict_on(silence: Silence, is_loaded: bool) -> Option<Verdict> {
    let (message, words) = match silence {
        Silence::Interrupted => return None,
        Silence::Hung if is_loaded => {
            ("the run hung past its timeout, and was stopped by force".to_owned(), String::new())
        }
        Silence::Hung => (format!("the program did not load within {} s", TIME_TO_LOAD.as_secs()), String::new()),
        Silence::Ended(status, words) => (format!("its process ended unexpectedly ({status})"), words),
    };
    Some(Verdict::error(message.clone(), format!("{message}\n{words}").trim_end().to_owned()))
}
