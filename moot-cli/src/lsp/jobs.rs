//! Analyses that wait for the C++ compiler. Each has a thread, so that the server goes on answering meanwhile.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use moot_compiler::{ParseCache, Program};

use super::plan::Plan;

/// How long the server waits for one before it goes on without the headers.
const PATIENCE: Duration = Duration::from_millis(900);

#[derive(Default)]
pub struct Jobs(Vec<Job>);

struct Job {
    plan: Plan,
    result: Receiver<Program>,
    /// A file has changed since it started.
    is_outdated: bool,
}

impl Jobs {
    /// The program with its headers read, unless that takes long or an earlier job still runs.
    pub fn analyse(
        &mut self,
        plan: &Plan,
        texts: &HashMap<PathBuf, String>,
        cache: &ParseCache,
    ) -> Option<Program> {
        if self.0.iter().any(|job| job.plan == *plan) {
            return None;
        }
        let ((sender, result), own, texts, cache) =
            (mpsc::channel(), plan.clone(), texts.clone(), cache.clone());
        thread::spawn(move || _ = sender.send(own.analyse(&texts, &cache)));
        match result.recv_timeout(PATIENCE) {
            Err(RecvTimeoutError::Timeout) => {
                self.0.push(Job { plan: plan.clone(), result, is_outdated: false })
            }
            finished => return finished.ok(),
        }
        None
    }

    pub fn outdate(&mut self) {
        self.0.iter_mut().for_each(|job| job.is_outdated = true);
    }

    pub fn are_running(&self) -> bool {
        !self.0.is_empty()
    }

    /// The plan of each job that has ended, with its program if that is still current.
    pub fn finished(&mut self) -> Vec<(Plan, Option<Program>)> {
        let mut finished = Vec::new();
        self.0.retain(|job| match job.result.try_recv() {
            Ok(program) => {
                finished.push((job.plan.clone(), (!job.is_outdated).then_some(program)));
                false
            }
            Err(error) => error == mpsc::TryRecvError::Empty,
        });
        finished
    }
}
