//! Checks the parts of a wave on all threads, and hands over the outcomes in order.
//!
//! The model stands still during a wave, so early outcomes can be taken in while later parts are checked.

use super::flows::{self, Checked};
use super::places::Places;
use super::replays::Replays;
use crate::model::{Part, reads};
use parking_lot::Mutex;
use rayon::prelude::*;
use std::sync::Arc;

/// Outcomes are taken in after this many checks, so that the taker's tables seldom move between cores.
const STRIDE: usize = 32;

pub fn check(
    places: &Places,
    replays: Option<&Replays>,
    wave: &[Part],
    mut take: impl FnMut(Part, &Checked) + Send,
) {
    let outcomes = Vec::from_iter(wave.iter().map(|_| Mutex::new(None::<Arc<Checked>>)));
    let mut taken = 0;
    let take_ready = Mutex::new(|| {
        // A check that waits for the pool may run this meanwhile, and has not read what this reads.
        reads::noted(|| {
            while let Some(checked) = outcomes.get(taken).and_then(|ready| ready.lock().take()) {
                take(wave[taken], &checked);
                taken += 1;
            }
        });
    });
    let in_order = wave.iter().enumerate().par_bridge();
    in_order.for_each(|(index, &part)| {
        let afresh = || Arc::new(flows::check(places, part));
        let checked = match replays {
            Some(replays) => replays.recall_or(places.rules, part, afresh),
            None => afresh(),
        };
        *outcomes[index].lock() = Some(checked);
        if index % STRIDE == STRIDE - 1
            && let Some(mut take_ready) = take_ready.try_lock()
        {
            take_ready();
        }
    });
    take_ready.into_inner()();
}
