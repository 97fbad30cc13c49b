//! The time and memory of a command.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Cost {
    pub wall: f64,
    /// Of the command and all that it waited for.
    pub cpu: f64,
    pub megabytes: f64,
}

pub fn moot() -> Command {
    Command::new(std::env::var_os("MOOT").expect("start this with bench/compiler/run"))
}

pub fn write_file(path: &Path, text: &str) {
    std::fs::create_dir_all(path.parent().expect("a file has a folder")).expect("cannot make a folder");
    std::fs::write(path, text).expect("cannot write a file");
}

/// Runs the command, which must succeed.
#[allow(clippy::zombie_processes, reason = "`wait4` reaps it")]
pub fn cost(command: &mut Command) -> Cost {
    let start = Instant::now();
    let child = command.stdout(Stdio::null()).spawn().expect("cannot start a command");
    let mut status = 0;
    // SAFETY: `rusage` is plain data, and both pointers are to live variables.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage);
        usage
    };
    let wall = start.elapsed().as_secs_f64();
    assert_eq!(status, 0, "{command:?} failed");
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Cost {
        wall,
        cpu: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        megabytes: usage.ru_maxrss as f64 / 1024.0,
    }
}

/// The round with the median wall time.
pub fn median(mut costs: Vec<Cost>) -> Cost {
    costs.sort_by(|a, b| a.wall.total_cmp(&b.wall));
    costs[costs.len() / 2]
}

/// Runs each contestant once a round, in turn.
pub fn interleaved<const N: usize>(rounds: usize, mut contestant: impl FnMut(usize) -> Cost) -> [Cost; N] {
    let mut costs = [const { Vec::new() }; N];
    for _ in 0..rounds {
        costs.iter_mut().enumerate().for_each(|(at, costs)| costs.push(contestant(at)));
    }
    costs.map(median)
}
