//! Measuring many files by many methods.
//!
//! Each round trip is a job of its own. So the cores share out the files of a large folder and the
//! methods of one large file alike, and a file is held only while its jobs are running.

use std::io::Read;
use std::iter;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::entropy::{self, Entropy};
use super::round_trip::{self, RoundTrip};
use super::subject::Subject;
use super::tally::Tally;
use super::{Method, OnProgress, parallel, repeat};
use crate::files::Origin;

const SHORTEST_PREFIX: u64 = 16;
const CHANGED: &str = "changed while it was being measured";

/// What to measure of one file, besides a round trip of all of it by each method.
pub struct Plan<'a> {
    pub origin: &'a Origin,
    pub sweep: bool,
    pub entropy: bool,
}

impl Plan<'_> {
    /// How many bytes will be read in all, if that is known beforehand.
    pub fn work(&self, methods: &[Method]) -> Option<u64> {
        let size = self.origin.size()?;
        let each_method: u64 = self.lengths(size).sum();
        Some(each_method * methods.len() as u64 + if self.entropy { size } else { 0 })
    }

    fn lengths(&self, size: u64) -> impl Iterator<Item = u64> {
        let first = self.sweep.then_some(SHORTEST_PREFIX);
        let doubling = iter::successors(first, |length| length.checked_mul(2));
        doubling.take_while(move |&length| length < size).chain([size])
    }
}

/// All that was measured of one file.
pub struct Measured<'a> {
    pub origin: &'a Origin,
    /// For each method, its round trips of ever longer prefixes. The last is of the whole file.
    pub sweeps: Vec<Sweep>,
    pub entropy: Option<Entropy>,
}

impl Measured<'_> {
    /// Each method's round trip of the whole file.
    pub fn whole(&self) -> impl Iterator<Item = &RoundTrip> {
        self.sweeps.iter().map(Sweep::whole)
    }

    pub fn tallies(&self) -> Vec<Tally> {
        self.whole().map(|trip| trip.tally).collect()
    }

    /// A round trip of the whole file, for what all of them share: its size and MD5.
    pub fn original(&self) -> &RoundTrip {
        self.sweeps[0].whole()
    }

    pub fn size(&self) -> u64 {
        self.original().tally.size
    }
}

/// Never empty.
#[derive(Default)]
pub struct Sweep {
    pub trips: Vec<RoundTrip>,
}

impl Sweep {
    pub fn whole(&self) -> &RoundTrip {
        &self.trips[self.trips.len() - 1]
    }

    /// The shortest prefix from which on every one measured comes out smaller than it went in.
    pub fn pays_from(&self) -> Option<u64> {
        let tallies = self.trips.iter().rev().map(|trip| trip.tally);
        tallies.take_while(Tally::pays).last().map(|tally| tally.size)
    }
}

#[derive(Clone, Copy)]
enum Job {
    /// `share` is the time that it may spend on repeats.
    RoundTrip {
        method: usize,
        length: u64,
        share: Duration,
    },
    Entropy,
}

enum Finding {
    RoundTrip { method: usize, trip: RoundTrip },
    Entropy(Entropy),
}

/// One result for each plan, in order. There must be at least one method.
pub fn run<'a>(
    plans: &[Plan<'a>],
    methods: &[Method],
    threads: NonZeroUsize,
    on_turn: &(dyn Fn(&Origin) + Sync),
    on_progress: OnProgress,
) -> Vec<Result<Measured<'a>>> {
    let share = repeat::share(plans.len() * methods.len());
    let jobs = plans.iter().enumerate().flat_map(|(file, plan)| {
        jobs(plan, methods, share).into_iter().map(move |job| (file, job))
    });
    let findings = parallel::map(jobs, threads, |(file, job)| {
        on_turn(plans[file].origin);
        (file, job.and_then(|(subject, job)| perform(job, &subject, methods, on_progress)))
    });
    let mut findings = findings.into_iter().peekable();
    let gather_next = |(file, plan): (usize, &Plan<'a>)| {
        let own = iter::from_fn(|| findings.next_if(|&(owner, _)| owner == file));
        let own = own.map(|(_, finding)| finding).collect();
        gather(plan.origin, methods, own).with_context(|| plan.origin.name())
    };
    plans.iter().enumerate().map(gather_next).collect()
}

/// Opens the file, and lists its jobs, or else the one error.
fn jobs<'a>(
    plan: &Plan<'a>,
    methods: &[Method],
    share: Duration,
) -> Vec<Result<(Arc<Subject<'a>>, Job)>> {
    let subject = match Subject::open(plan.origin) {
        Ok(subject) => Arc::new(subject),
        Err(error) => return vec![Err(error)],
    };
    let for_each_prefix = share / plan.lengths(subject.size).count() as u32;
    let trips = plan.lengths(subject.size).flat_map(|length| {
        let share = if length == subject.size { share } else { for_each_prefix };
        (0..methods.len()).map(move |method| Job::RoundTrip { method, length, share })
    });
    let jobs = plan.entropy.then_some(Job::Entropy).into_iter().chain(trips);
    jobs.map(|job| Ok((Arc::clone(&subject), job))).collect()
}

fn perform(
    job: Job,
    subject: &Subject,
    methods: &[Method],
    on_progress: OnProgress,
) -> Result<Finding> {
    match job {
        Job::RoundTrip { method, length, share } => {
            let input = subject.prefix(length)?;
            let mut trip = round_trip::measure(input, length, &methods[method], on_progress)?;
            ensure!(trip.tally.size == length, CHANGED);
            if trip.failure.is_none() && (1..=repeat::LONGEST).contains(&length) {
                let mut data = Vec::with_capacity(length as usize);
                subject.prefix(length)?.read_to_end(&mut data).context("cannot read")?;
                repeat::improve(&mut trip.tally, &data, &methods[method], share)?;
            }
            Ok(Finding::RoundTrip { method, trip })
        }
        Job::Entropy => {
            let input = subject.prefix(subject.size)?;
            Ok(Finding::Entropy(entropy::measure(input, Some(subject.size), on_progress)?))
        }
    }
}

fn gather<'a>(
    origin: &'a Origin,
    methods: &[Method],
    findings: Vec<Result<Finding>>,
) -> Result<Measured<'a>> {
    let sweeps = methods.iter().map(|_| Sweep::default()).collect();
    let mut measured = Measured { origin, sweeps, entropy: None };
    for finding in findings {
        match finding? {
            Finding::RoundTrip { method, trip } => measured.sweeps[method].trips.push(trip),
            Finding::Entropy(entropy) => measured.entropy = Some(entropy),
        }
    }
    ensure!(measured.whole().all(|trip| trip.md5 == measured.original().md5), CHANGED);
    Ok(measured)
}
