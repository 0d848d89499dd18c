//! Work of very uneven sizes, on all cores.
//!
//! `pipeline` lets no thread run far ahead of a slow job, because its results are large. Here they
//! are a few numbers, so the other threads get on with small files for as long as a large one takes.

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::{iter, panic, thread};

use crate::files;

/// The results of `work`, in the order of `items`. An item is made only once a thread is free.
pub fn map<Item, Done: Send>(
    items: impl Iterator<Item = Item> + Send,
    threads: NonZeroUsize,
    work: impl Fn(Item) -> Done + Sync,
) -> Vec<Done> {
    let items = Mutex::new(items.enumerate().fuse());
    let drain = || -> Vec<(usize, Done)> {
        let next = || items.lock().ok()?.next();
        iter::from_fn(next).map(|(place, item)| (place, work(item))).collect()
    };
    let mut results = thread::scope(|scope| {
        // If the system refuses a thread, those already running do the work.
        let others: Vec<_> = (1..files::threads_that_fit(threads).get())
            .map_while(|_| thread::Builder::new().spawn_scoped(scope, drain).ok())
            .collect();
        let mut results = drain();
        for other in others {
            results.extend(other.join().unwrap_or_else(|bug| panic::resume_unwind(bug)));
        }
        results
    });
    results.sort_unstable_by_key(|&(place, _)| place);
    results.into_iter().map(|(_, done)| done).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    #[test]
    fn the_last_item_can_be_reached_while_the_first_is_unfinished() {
        let meeting = Barrier::new(2);
        let results = map(0..100, NonZeroUsize::new(2).unwrap(), |item| {
            if item == 0 || item == 99 {
                meeting.wait();
            }
            item
        });
        assert_eq!(results, Vec::from_iter(0..100));
    }
}
