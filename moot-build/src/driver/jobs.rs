//! Runs work in parallel, within the share of the machine that cargo or Make grants.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use anyhow::Result;
use moot_compiler::threads::{locked, side_by_side};

use super::jobserver::{Jobserver, Token};

/// Calls `work` on each index below `count`, on at most `limit` threads, and returns the results in
/// order. After a failure nothing more starts, and the failure with the lowest index is returned.
pub fn run<T: Send>(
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
    with_helpers(count.min(limit).saturating_sub(1), &drain);
    results.iter().filter_map(|it| locked(it).take()).collect()
}

/// Runs `drain` here, on the token that every process owns, and on up to `helpers` more threads, each
/// once it holds a token of its own.
fn with_helpers(helpers: usize, drain: &(dyn Fn() + Sync)) {
    let Some(server) = Jobserver::inherited().filter(|_| helpers > 0).map(Arc::new) else {
        return side_by_side(helpers + 1, &|_| drain());
    };
    let tokens = Arc::new(Tokens::default());
    let granted = Arc::clone(&tokens);
    // A read cannot be withdrawn, so nobody waits for this thread. A token that comes too late goes back.
    let _ = std::thread::Builder::new().spawn(move || {
        for _ in 0..helpers {
            let Some(token) = server.acquire(&|| !locked(&granted.state).is_closed) else { break };
            granted.add(token);
        }
    });
    side_by_side(helpers + 1, &|index| {
        if index == 0 {
            let _closing = Closing(&tokens);
            drain();
        } else if let Some(_held) = tokens.take() {
            drain();
        }
    });
}

/// Tokens on their way from the jobserver to the helpers.
#[derive(Default)]
struct Tokens {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    unclaimed: Vec<Token>,
    /// No work is left for another helper.
    is_closed: bool,
}

/// Sends the waiting helpers home, also after a panic.
struct Closing<'a>(&'a Tokens);

impl Tokens {
    fn add(&self, token: Token) {
        let mut state = locked(&self.state);
        if !state.is_closed {
            state.unclaimed.push(token);
            self.changed.notify_one();
        }
    }

    fn take(&self) -> Option<Token> {
        let state =
            self.changed.wait_while(locked(&self.state), |it| it.unclaimed.is_empty() && !it.is_closed);
        state.unwrap_or_else(PoisonError::into_inner).unclaimed.pop()
    }
}

impl Drop for Closing<'_> {
    fn drop(&mut self) {
        *locked(&self.0.state) = State { unclaimed: Vec::new(), is_closed: true };
        self.0.changed.notify_all();
    }
}
