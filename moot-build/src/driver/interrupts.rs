//! Gives things back before a signal ends the process, which no destructor would do.

use std::sync::{Mutex, PoisonError, Weak};

/// Something that the process has borrowed from outside.
pub trait Loan: Send + Sync {
    fn give_back(&self);
}

static LOANS: Mutex<Vec<Weak<dyn Loan>>> = Mutex::new(Vec::new());

/// Has `loan` given back if a signal asks the process to end while it exists.
pub fn guard(loan: Weak<dyn Loan>) {
    let mut loans = LOANS.lock().unwrap_or_else(PoisonError::into_inner);
    loans.retain(|loan| loan.strong_count() > 0);
    loans.push(loan);
    #[cfg(unix)]
    signals::watch();
}

#[cfg(unix)]
mod signals {
    use std::io::{self, Read};
    use std::os::fd::IntoRawFd;
    use std::sync::atomic::{AtomicI32, Ordering};
    use std::sync::{Once, PoisonError, Weak};
    use std::{mem, ptr, thread};

    use libc::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, c_int};

    /// A handler may do very little, so it only writes the signal's number to this pipe, for a thread to read.
    static PIPE: AtomicI32 = AtomicI32::new(-1);

    extern "C" fn pass_on(signal: c_int) {
        let byte = signal as u8;
        // SAFETY: `write` may be called in a handler, and the pipe is never closed.
        unsafe { libc::write(PIPE.load(Ordering::SeqCst), (&raw const byte).cast(), 1) };
    }

    /// From now on each signal has the loans given back, and then does what it did before.
    pub fn watch() {
        static STARTED: Once = Once::new();
        STARTED.call_once(|| {
            let Ok((mut reader, writer)) = io::pipe() else { return };
            PIPE.store(writer.into_raw_fd(), Ordering::SeqCst);
            let earlier = [SIGHUP, SIGINT, SIGQUIT, SIGTERM].map(|signal| (signal, action(signal, None)));
            let watcher = thread::Builder::new().spawn(move || {
                let mut byte = [0];
                while reader.read_exact(&mut byte).is_ok() {
                    let loans = super::LOANS.lock().unwrap_or_else(PoisonError::into_inner);
                    loans.iter().filter_map(Weak::upgrade).for_each(|loan| loan.give_back());
                    for (signal, before) in earlier.iter().filter(|(signal, _)| *signal == byte[0].into()) {
                        action(*signal, Some(before));
                        // SAFETY: `raise` takes a plain number.
                        unsafe { libc::raise(*signal) };
                    }
                }
            });
            // A signal that `nohup` or the like ignores must stay ignored.
            for (signal, before) in earlier {
                if watcher.is_ok() && before.sa_sigaction != libc::SIG_IGN {
                    let mut ours = before;
                    (ours.sa_sigaction, ours.sa_flags) = (pass_on as *const () as usize, libc::SA_RESTART);
                    action(signal, Some(&ours));
                }
            }
        });
    }

    /// Returns what `signal` did so far, and replaces that with any `new` action.
    fn action(signal: c_int, new: Option<&libc::sigaction>) -> libc::sigaction {
        // SAFETY: all zeros is a valid `sigaction`, and each handler is `pass_on` or one that was there before.
        unsafe {
            let mut old = mem::zeroed();
            libc::sigaction(signal, new.map_or(ptr::null(), ptr::from_ref), &mut old);
            old
        }
    }
}
