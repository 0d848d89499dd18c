//! Reading all of a TIFF, to test it and to take its fingerprint.

use std::collections::HashMap;

use super::pieces::{self, Item};
use super::structure::Tiff;
use super::tags::{self, Tag};
use crate::image::base::{Error, Fingerprint, Options, Part, Report, Stored};

pub fn scan(
    file: &dyn Stored,
    options: &Options,
    fingerprint: &mut Fingerprint,
) -> Result<Report, Error> {
    let tiff = &Tiff::read(file)?;
    pieces::run(
        tiff,
        options,
        || {
            |_: &[Item], pieces: &mut [&mut [u8]], crcs: &mut Vec<u32>| {
                crcs.extend(pieces.iter().map(|rows| crc32fast::hash(rows)));
            }
        },
        |items, crcs| {
            for (Item { index, piece, .. }, crc) in items.iter().zip(crcs.drain(..)) {
                fingerprint.add_pixels((index, piece.target, piece.start_in_target, crc));
            }
            Ok(())
        },
    )?;
    add_tags(tiff, fingerprint)?;
    // They may be moved and joined, so only their bytes count.
    let mut stray_sum = 0_u64;
    for stray in tiff.strays()? {
        Part::new(file, stray).for_each(|bytes| {
            stray_sum += bytes.iter().map(|&byte| u64::from(byte)).sum::<u64>();
            Ok(())
        })?;
    }
    fingerprint.add_metadata(stray_sum);
    Ok(tiff.report_foreign("not checked"))
}

fn add_tags(tiff: &Tiff, fingerprint: &mut Fingerprint) -> Result<(), Error> {
    let mut shared_crcs = HashMap::new();
    for (index, directory) in tiff.directories.iter().enumerate() {
        fingerprint.add_metadata((index, directory.next));
        let changing = changing_tags(tiff, index);
        for (number, entry) in directory.entries.iter().enumerate() {
            let targets = directory.targets_of(number);
            let crc = match tiff.syntax.extent_of(entry) {
                _ if changing.contains(&entry.tag) => continue,
                _ if targets.is_some() => 0,
                Some(extent) if let Some(&crc) = shared_crcs.get(&extent) => crc,
                Some(extent) => {
                    *shared_crcs.entry(extent).or_insert(Part::new(tiff.file, extent).crc()?)
                }
                None => crc32fast::hash(&tiff.bytes_of(entry, usize::MAX)?),
            };
            fingerprint.add_metadata((index, entry.tag, entry.kind, entry.count, targets, crc));
        }
    }
    Ok(())
}

/// The tags of a directory that recoding may change. What they say shows in the pixels.
fn changing_tags(tiff: &Tiff, directory: usize) -> Vec<Tag> {
    let mut changing = Vec::new();
    for table in &tiff.tables[tiff.tables_of(directory)] {
        changing.extend([table.pair.offsets, table.pair.lengths]);
        changing.extend(tags::REWRITTEN.iter().filter(|_| table.raster().is_some()));
    }
    changing
}
