//! Runs work in parallel, within the share of the machine that cargo or Make grants.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use anyhow::Result;
use jobserver::Client;

/// Calls `work` on each index below `count`, on at most `limit` threads, and returns the results in
/// order. After a failure nothing more starts, and the failure with the lowest index is returned.
pub fn run<T: Send>(
    count: usize,
    limit: usize,
    work: &(dyn Fn(usize) -> Result<T> + Sync),
) -> Result<Vec<T>> {
    let next = AtomicUsize::new(0);
    let failed = AtomicBool::new(false);
    let (sender, receiver) = mpsc::channel();
    let drain = || {
        while !failed.load(Ordering::Relaxed) {
            let index = next.fetch_add(1, Ordering::Relaxed);
            if index >= count {
                break;
            }
            let result = work(index);
            failed.fetch_or(result.is_err(), Ordering::Relaxed);
            sender.send((index, result)).expect("the receiver outlives the threads");
        }
    };
    with_helpers(count.min(limit).saturating_sub(1), &drain);
    let mut results: Vec<_> = receiver.try_iter().collect();
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Runs `drain` here, on the token that every process owns, and on up to `helpers` more threads, each
/// once it holds a token of its own.
fn with_helpers(helpers: usize, drain: &(dyn Fn() + Sync)) {
    if helpers == 0 {
        return drain();
    }
    // SAFETY: the descriptors are inherited and nothing in this process closes them. They are checked
    // to be pipes, since Make names them also for the commands that it does not pass them to.
    let client = unsafe { Client::from_env_ext(true) }.client.ok();
    let (sender, tokens) = mpsc::channel();
    let requests =
        client.and_then(|client| client.into_helper_thread(move |token| drop(sender.send(token))).ok());
    thread::scope(|scope| {
        match &requests {
            Some(requests) => {
                (0..helpers).for_each(|_| requests.request_token());
                scope.spawn(move || {
                    for token in tokens {
                        scope.spawn(move || token.map(|_held| drain()));
                    }
                });
            }
            None => (0..helpers).for_each(|_| drop(scope.spawn(drain))),
        }
        drain();
        // This withdraws the open requests and closes the channel.
        drop(requests);
    });
}
