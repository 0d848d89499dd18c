//! The benchmark's two tables: one core against the peers, and all cores against one.

use crate::markdown::{ABSENT, Table, at_least, judged, memory, print_misses};
use crate::race::{AllCores, Outcome, Trip};
use crate::rows::{PARALLEL_FLOOR, SizeFloor};

pub fn print(outcomes: &[Outcome], cores: usize) {
    println!("One core. Speeds are in MB/s of original data; every round trip was checked.\n");
    let mut table = Table::new(&[
        "lzc",
        "peer",
        "ratio",
        "peer's",
        "compress",
        "peer's",
        "multiple",
        "decompress",
        "peer's",
        "multiple",
        "peak MiB",
    ]);
    outcomes.iter().for_each(|outcome| table.add(one_core(outcome)));
    let mut misses = table.print();

    if outcomes.iter().any(|outcome| outcome.all_cores.is_some()) {
        println!(
            "All {cores} cores, with the gain over one. \"Apart\" is the gain of {cores} separate processes.\n"
        );
        let mut table = Table::new(&[
            "lzc",
            "compress",
            "gain",
            "apart",
            "decompress",
            "gain",
            "apart",
            "peak MiB",
        ]);
        let lines = outcomes.iter().filter_map(|outcome| all_cores(outcome, cores));
        lines.for_each(|line| table.add(line));
        misses += table.print();
    }
    print_misses(misses);
}

fn one_core(outcome: &Outcome) -> Vec<String> {
    let Outcome { row, one_core: ours, peer, .. } = outcome;
    let of_peer = |cell: &dyn Fn(&Trip) -> String| peer.as_ref().map_or(ABSENT.into(), cell);
    let (name, reader) = (row.peer.name, row.peer.reader_name);
    let mut cells = vec![
        format!("`{}`", row.label()),
        if name == reader { name.into() } else { format!("{name}, {reader}") },
        ratio(outcome),
        of_peer(&|peer| format!("{:.3}", peer.ratio())),
    ];
    for (way, own) in ours.speeds().into_iter().enumerate() {
        cells.extend([
            speed(own),
            of_peer(&|peer| speed(peer.speeds()[way])),
            of_peer(&|peer| at_least(own / peer.speeds()[way], row.floors[way])),
        ]);
    }
    cells.push(memory(ours.peak_mebibytes(), row.mebibytes_per_thread()));
    cells
}

fn all_cores(outcome: &Outcome, cores: usize) -> Option<Vec<String>> {
    let (row, AllCores { trip, gains, unshared_gains }) =
        (outcome.row, outcome.all_cores.as_ref()?);
    let mut cells = vec![format!("`{}`", row.label())];
    for (way, all) in trip.speeds().into_iter().enumerate() {
        let floor = if row.must_scale()[way] { PARALLEL_FLOOR } else { 0.0 };
        let apart = unshared_gains[way].map_or(ABSENT.into(), |gain| at_least(gain, 0.0));
        cells.extend([speed(all), at_least(gains[way], floor), apart]);
    }
    cells.push(memory(trip.peak_mebibytes(), row.mebibytes_per_thread() * cores as f64));
    Some(cells)
}

fn ratio(outcome: &Outcome) -> String {
    let floor = match (outcome.row.size, &outcome.peer) {
        (SizeFloor::Ratio(floor), _) => floor,
        (SizeFloor::Peer(allowance), Some(peer)) => peer.ratio() / allowance,
        _ => 0.0,
    };
    let ratio = outcome.one_core.ratio();
    judged(format!("{ratio:.3}"), ratio >= floor, format_args!("{floor:.3}"))
}

fn speed(megabytes_a_second: f64) -> String {
    let decimals = usize::from(megabytes_a_second < 20.0);
    format!("{megabytes_a_second:.decimals$}")
}
