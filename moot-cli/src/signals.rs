//! Signals: tidying up when interrupted, and standing in for the program that `moot run` starts.

pub use platform::{describe, remove_on_interrupt, shell_status, supervise};

#[cfg(unix)]
mod platform {
    use std::os::unix::process::ExitStatusExt;
    use std::path::Path;
    use std::process::{Command, ExitStatus};
    use std::sync::{Mutex, MutexGuard, PoisonError};
    use std::{fs, io, ptr, thread};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level;

    /// The process id of the user's program while it runs.
    static PROGRAM: Mutex<Option<u32>> = Mutex::new(None);

    /// From now on, a signal that ends the command first removes `folder`.
    pub fn remove_on_interrupt(folder: &Path) {
        let wanted = [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal));
        let Ok(mut signals) = Signals::new(wanted) else { return };
        let folder = folder.to_owned();
        thread::spawn(move || {
            for signal in &mut signals {
                match *program() {
                    // The terminal has sent these to the program too, which decides what they mean.
                    Some(_) if matches!(signal, SIGINT | SIGQUIT) => {}
                    // SAFETY: `kill` takes plain numbers.
                    Some(id) => _ = unsafe { libc::kill(id.cast_signed(), signal) },
                    None => {
                        let _ = fs::remove_dir_all(&folder);
                        let _ = low_level::emulate_default_handler(signal);
                    }
                }
            }
        });
    }

    /// Runs the user's program to its end, passing on requests to terminate.
    pub fn supervise(command: &mut Command) -> io::Result<ExitStatus> {
        let mut running = program();
        let mut child = command.spawn()?;
        *running = Some(child.id());
        drop(running);
        let status = child.wait();
        *program() = None;
        status
    }

    /// The status as a shell gives it: 128 plus the number of a fatal signal.
    pub fn shell_status(status: ExitStatus) -> u8 {
        status.code().or(status.signal().map(|signal| 128 + signal)).map_or(1, |code| code as u8)
    }

    /// The fatal signal, unless it is one that shells keep quiet about.
    pub fn describe(status: ExitStatus) -> Option<String> {
        let signal = status.signal().filter(|signal| ![SIGINT, SIGPIPE].contains(signal))?;
        Some(low_level::signal_name(signal).map_or_else(|| format!("signal {signal}"), str::to_owned))
    }

    fn program() -> MutexGuard<'static, Option<u32>> {
        PROGRAM.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A signal that `nohup` or the like ignores must stay ignored, for the program too.
    fn is_ignored(signal: i32) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only reads.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
        }
    }
}

/// Other systems have no signals to pass on or report.
#[cfg(not(unix))]
mod platform {
    use std::io;
    use std::path::Path;
    use std::process::{Command, ExitStatus};

    pub fn remove_on_interrupt(_folder: &Path) {}

    pub fn supervise(command: &mut Command) -> io::Result<ExitStatus> {
        command.status()
    }

    pub fn shell_status(status: ExitStatus) -> u8 {
        status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1)
    }

    pub fn describe(_status: ExitStatus) -> Option<String> {
        None
    }
}
