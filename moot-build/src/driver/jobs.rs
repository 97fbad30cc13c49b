//! Runs work in parallel, within the share of the machine that cargo or Make grants.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::{panic, thread};

use anyhow::Result;
use jobserver::{Acquired, Client, HelperThread};

use super::interrupts::{self, Loan};

/// Address space for each helper thread. Only the pages in use take memory.
const HELPER_STACK_BYTES: usize = 64 << 20;

/// Calls `work` on each index below `count`, on at most `limit` threads, and returns the results in
/// order. After a failure nothing more starts, and the failure with the lowest index is returned.
pub fn run<T: Send>(
    count: usize,
    limit: usize,
    work: &(dyn Fn(usize) -> Result<T> + Sync),
) -> Result<Vec<T>> {
    // Make names the jobserver's descriptors also to the commands that it does not pass them to, so the
    // argument asks for a check that they are pipes.
    // SAFETY: the client opens descriptors of its own, and never closes those that the environment names.
    let jobserver = unsafe { Client::from_env_ext(true) }.client.ok();
    run_under(jobserver, count, limit, work)
}

fn run_under<T: Send>(
    jobserver: Option<Client>,
    count: usize,
    limit: usize,
    work: &(dyn Fn(usize) -> Result<T> + Sync),
) -> Result<Vec<T>> {
    let next = AtomicUsize::new(0);
    let failed = AtomicBool::new(false);
    let results: Vec<_> = (0..count).map(|_| Mutex::new(None)).collect();
    let drain = || {
        while !failed.load(Ordering::Relaxed) {
            let index = next.fetch_add(1, Ordering::Relaxed);
            if index >= count {
                break;
            }
            let result = work(index);
            failed.fetch_or(result.is_err(), Ordering::Relaxed);
            *locked(&results[index]) = Some(result);
        }
    };
    let helpers = count.min(limit).saturating_sub(1);
    match jobserver {
        Some(jobserver) if helpers > 0 => within_tokens(jobserver, helpers, &drain),
        _ => with_helpers(helpers, &drain, &drain),
    }
    results.iter().filter_map(|result| locked(result).take()).collect()
}

/// Runs `drain` here, on the token that every process owns without asking, and on up to `helpers` more
/// threads, each once it holds a token of its own.
fn within_tokens(jobserver: Client, helpers: usize, drain: &(dyn Fn() + Sync)) {
    let tokens = Arc::new(Tokens::default());
    interrupts::guard(Arc::<Tokens>::downgrade(&tokens));
    let granted = Arc::clone(&tokens);
    // The requester waits for tokens on a thread of its own. Dropping it withdraws the open requests.
    let requester = jobserver.into_helper_thread(move |token| {
        if let Ok(token) = token {
            granted.add(token);
        }
    });
    let Ok(requester) = requester else { return drain() };
    *locked(&tokens.requester) = Some(requester);
    let own_work = || {
        let _closing = OnExit(|| tokens.close());
        drain();
    };
    with_helpers(helpers, &own_work, &|| {
        if tokens.claim() {
            let _releasing = OnExit(|| drop(locked(&tokens.state).claimed.pop()));
            drain();
        }
    });
}

/// Runs `own_work` here and `help` on each of `helpers` threads, less those that the system refuses.
fn with_helpers(helpers: usize, own_work: &dyn Fn(), help: &(dyn Fn() + Sync)) {
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().stack_size(HELPER_STACK_BYTES).spawn_scoped(scope, help).ok();
        let helpers: Vec<_> = (0..helpers).filter_map(spawn).collect();
        own_work();
        for helper in helpers {
            helper.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
        }
    });
}

/// A panic is passed on by whoever waits for its thread, so a poisoned lock needs no second report.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The tokens that this process has from the jobserver. Dropping a token gives it back.
#[derive(Default)]
struct Tokens {
    requester: Mutex<Option<HelperThread>>,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    unclaimed: Vec<Acquired>,
    /// One for each helper that is at work.
    claimed: Vec<Acquired>,
    /// No work is left for another helper.
    is_closed: bool,
}

impl Tokens {
    fn add(&self, token: Acquired) {
        let mut state = locked(&self.state);
        if !state.is_closed {
            state.unclaimed.push(token);
            self.changed.notify_one();
        }
    }

    /// Waits for a token, and says whether one came in time.
    fn claim(&self) -> bool {
        locked(&self.requester).iter().for_each(HelperThread::request_token);
        let state =
            self.changed.wait_while(locked(&self.state), |it| it.unclaimed.is_empty() && !it.is_closed);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        let Some(token) = state.unclaimed.pop() else { return false };
        state.claimed.push(token);
        true
    }

    /// Asks for no more tokens, and sends the waiting helpers home.
    fn close(&self) {
        *locked(&self.requester) = None;
        let mut state = locked(&self.state);
        state.is_closed = true;
        state.unclaimed.clear();
        self.changed.notify_all();
    }
}

impl Loan for Tokens {
    fn give_back(&self) {
        self.close();
        locked(&self.state).claimed.clear();
    }
}

/// Calls its function when it is dropped, also after a panic.
struct OnExit<F: Fn()>(F);

impl<F: Fn()> Drop for OnExit<F> {
    fn drop(&mut self) {
        self.0();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    /// Runs twelve jobs on up to eight threads, and returns the most that ran at once. The first jobs wait
    /// until `expected` are running, and then all linger, so that one too many would be seen.
    fn most_at_once(jobserver: Option<Client>, expected: usize) -> usize {
        let (running, most, changed) = (AtomicUsize::new(0), Mutex::new(0), Condvar::new());
        let results = run_under(jobserver, 12, 8, &|index| {
            let mut most = locked(&most);
            *most = (*most).max(running.fetch_add(1, Ordering::SeqCst) + 1);
            changed.notify_all();
            drop(changed.wait_timeout_while(most, Duration::from_secs(10), |most| *most < expected));
            thread::sleep(Duration::from_millis(20));
            running.fetch_sub(1, Ordering::SeqCst);
            Ok(index)
        });
        assert_eq!(results.unwrap(), Vec::from_iter(0..12));
        most.into_inner().unwrap()
    }

    #[test]
    fn one_job_runs_for_each_token_and_one_more() {
        for tokens in [0, 1, 3] {
            let jobserver = Client::new(tokens).unwrap();
            assert_eq!(most_at_once(Some(jobserver.clone()), tokens + 1), tokens + 1);
            assert_eq!(jobserver.available().unwrap(), tokens);
        }
    }

    #[test]
    fn the_callers_limit_holds_with_more_tokens_or_no_jobserver() {
        let jobserver = Client::new(20).unwrap();
        assert_eq!(most_at_once(Some(jobserver.clone()), 8), 8);
        assert_eq!(jobserver.available().unwrap(), 20);
        assert_eq!(most_at_once(None, 8), 8);
    }

    #[test]
    fn tokens_go_back_after_a_failure() {
        let jobserver = Client::new(2).unwrap();
        let outcome = run_under::<()>(Some(jobserver.clone()), 12, 8, &|index| anyhow::bail!("job {index}"));
        assert_eq!(outcome.unwrap_err().to_string(), "job 0");
        assert_eq!(jobserver.available().unwrap(), 2);
    }

    #[test]
    fn a_panic_on_either_thread_is_passed_on_and_tokens_go_back() {
        for caller_panics in [false, true] {
            let (jobserver, caller) = (Client::new(1).unwrap(), thread::current().id());
            let both_started = std::sync::Barrier::new(2);
            let outcome = panic::catch_unwind(panic::AssertUnwindSafe(|| {
                run_under(Some(jobserver.clone()), 2, 2, &|_| {
                    both_started.wait();
                    if (thread::current().id() == caller) == caller_panics {
                        panic::panic_any(7_u8);
                    }
                    Ok(())
                })
            }));
            assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&7_u8));
            assert_eq!(jobserver.available().unwrap(), 1);
        }
    }
}
