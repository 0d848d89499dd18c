//! Offsets that the directories do not declare, and that would point to nothing once parts move.
//!
//! A maker note that has such offsets stays where it is, if it can. All else of the kind is refused.

use std::collections::HashSet;

use super::directories::Directory;
use super::raster;
use super::structure::{ChunkId, Tiff};
use super::syntax::{ByteOrder, Entry, Syntax};
use super::tags::{self, Tag, Type};
use crate::image::base::{Error, Extent, Part};

/// Tags that mark a dialect whose private data is known to hold offsets.
const DIALECTS: [(&[Tag], &str); 6] = [
    (&[519, 520, 521], "the tables of old-style JPEG"),
    (&[33628, 33629, 33630, 33631], "a MetaMorph stack"),
    (&[34412], "a Zeiss LSM file"),
    (&[50648, 50706, 50740, 50752], "a camera's raw file"),
    (&[50933], "a DNG camera profile"),
    (&[65420], "a Hamamatsu NDPI slide"),
];

/// Private tags whose numbers are known not to be offsets: IPTC, EXIF's sensitivities and sizes,
/// and ImageJ's lengths.
const PLAIN_NUMBERS: [Tag; 9] = [33723, 34865, 34866, 34867, 34868, 34869, 40962, 40963, 50838];

/// Micro-Manager's index of pages starts with this, straight after the header.
const MICRO_MANAGER: &[u8] = &54_773_648_u32.to_le_bytes();

/// How much of a value is searched.
const LOOKED_AT: usize = 4 << 10;

/// Refuses a file that cannot be moved about, and returns the values that must keep their offsets.
pub fn check(tiff: &Tiff, strays: &[Extent]) -> Result<Vec<Extent>, Error> {
    let header_end = tiff.syntax.header_size() as u64;
    if let Some(&stray) = strays.first().filter(|stray| stray.start == header_end)
        && Part::new(tiff.file, stray).first(MICRO_MANAGER.len())? == MICRO_MANAGER
    {
        return Err(Error::Immovable("its Micro-Manager index holds offsets".into()));
    }
    refuse_unlisted_pages(tiff)?;
    let starts = tiff.directories.iter().map(|directory| directory.extent.start).collect();
    let mut search = Search { tiff, strays, starts, pinned: Vec::new(), seen: HashSet::new() };
    for directory in &tiff.directories {
        check_layout_tags(tiff, directory)?;
        for (index, entry) in directory.entries.iter().enumerate() {
            let is_followed = directory.targets_of(index).is_some();
            if let Some(reason) = if is_followed { None } else { search.objection(entry)? } {
                let place = directory.place.part("tag", entry.tag.into());
                return Err(Error::Immovable(format!("{place} {reason}")));
            }
        }
    }
    search.pinned.sort_unstable();
    Ok(search.pinned)
}

/// ImageJ and tifffile may store a stack as one page, with the other images straight after it.
fn refuse_unlisted_pages(tiff: &Tiff) -> Result<(), Error> {
    let Some(entry) = tiff.directories[0].entry(tags::IMAGE_DESCRIPTION) else { return Ok(()) };
    let bytes = tiff.bytes_of(entry, LOOKED_AT)?;
    let text = String::from_utf8_lossy(&bytes);
    let images = text.lines().find_map(|line| line.strip_prefix("images=")?.parse::<usize>().ok());
    let is_stack = text.starts_with("ImageJ=") && images > Some(tiff.directories.len())
        || text.starts_with('{') && text.contains("\"truncated\": true");
    // A page that was taken out of a stack often keeps the description.
    let size =
        tiff.tables.first().and_then(|table| table.page.as_ref()).map_or(0, |page| page.size);
    if is_stack && tiff.gaps.iter().any(|gap| gap.length >= size) {
        return Err(Error::Immovable("it is a stack whose images have no directories".into()));
    }
    Ok(())
}

fn check_layout_tags(tiff: &Tiff, directory: &Directory) -> Result<(), Error> {
    let refuse = |reason| Err(Error::Immovable(format!("{} {reason}", directory.place)));
    let pairs = tags::PAIRS.iter().flat_map(|pair| [pair.offsets, pair.lengths]);
    let count = |tag| directory.entries.iter().filter(|entry| entry.tag == tag).count();
    if let Some(tag) = pairs.chain(tags::REWRITTEN).find(|&tag| count(tag) > 1) {
        return refuse(format!("has tag {tag} twice"));
    }
    let has_chunks = count(tags::STRIP_OFFSETS) + count(tags::TILE_OFFSETS) > 0;
    if let Some(entry) = directory.entry(tags::COMPRESSION).filter(|_| has_chunks)
        && count(tags::THUMBNAIL.offsets) > 0
        && numbers(tiff, entry)?.first() == Some(&raster::OLD_JPEG)
    {
        return refuse("is in old-style JPEG, whose parts point into each other".into());
    }
    Ok(())
}

/// The first few numbers of an entry.
fn numbers(tiff: &Tiff, entry: &Entry) -> Result<Vec<u64>, Error> {
    let (bytes, size) = (tiff.bytes_of(entry, LOOKED_AT)?, entry.kind.size().unwrap_or(1));
    Ok(bytes.chunks(size).map(|number| tiff.syntax.order.number(number)).collect())
}

struct Search<'a> {
    tiff: &'a Tiff<'a>,
    strays: &'a [Extent],
    /// Of the directories.
    starts: HashSet<u64>,
    pinned: Vec<Extent>,
    /// Values that several pages share are searched once.
    seen: HashSet<(Extent, bool)>,
}

impl Search<'_> {
    fn objection(&mut self, entry: &Entry) -> Result<Option<String>, Error> {
        let (extent, is_note) = (self.tiff.syntax.extent_of(entry), entry.tag == tags::MAKER_NOTE);
        let may_be_offsets = matches!(entry.kind, Type::LONG | Type::LONG8)
            && entry.tag >= tags::FIRST_PRIVATE
            && !PLAIN_NUMBERS.contains(&entry.tag);
        if let Some((_, dialect)) = DIALECTS.iter().find(|(tags, _)| tags.contains(&entry.tag)) {
            return Ok(Some(format!("marks {dialect}, with offsets that lzc cannot follow")));
        } else if entry.kind.size().is_none() {
            return Ok(Some(format!(
                "has the unknown type {}, so it may be an offset",
                entry.kind.0
            )));
        } else if !is_note && !may_be_offsets
            || extent.is_some_and(|at| !self.seen.insert((at, is_note)))
        {
            return Ok(None);
        } else if let Some(note) = extent.filter(|_| is_note) {
            return self.pin(note);
        }
        let offset = numbers(self.tiff, entry)?.into_iter().find(|&number| self.is_offset(number));
        Ok(offset
            .map(|offset| format!("seems to point to data at byte {offset}, which would move")))
    }

    /// Whether a number is too good an offset to be chance. Small and round ones are common anyway.
    fn is_offset(&self, number: u64) -> bool {
        const SMALL: u64 = 256;
        let stray = self.strays.get(self.strays.partition_point(|stray| stray.end() <= number));
        let in_stray = stray.is_some_and(|stray| {
            stray.contains(number) && (number >= SMALL || number - stray.start < 4)
        });
        let start_of = |&chunk: &ChunkId| self.tiff.extent_of(chunk).start;
        let starts_part = || {
            self.starts.contains(&number)
                || self.tiff.chunks.binary_search_by_key(&number, start_of).is_ok()
        };
        in_stray || number > SMALL && !number.is_multiple_of(SMALL) && starts_part()
    }

    /// What stands before the first chunk can stay there at no cost.
    fn pin(&mut self, note: Extent) -> Result<Option<String>, Error> {
        let tiff = self.tiff;
        let offsets =
            offsets_in_note(&Part::new(tiff.file, note).first(LOOKED_AT)?, tiff.syntax.order);
        let first_chunk = tiff.chunks.first().map(|&chunk| tiff.extent_of(chunk));
        let is_in_head = first_chunk.is_none_or(|chunk| note.start < chunk.start);
        let points_inside = offsets.iter().any(|&offset| note.contains(offset));
        // Its values may also run on past the length that it claims.
        let points_outside = offsets.iter().any(|&offset| self.is_offset(offset));
        if points_outside || points_inside && !is_in_head {
            return Ok(Some("is a maker note with offsets from the start of the file".into()));
        }
        self.pinned.extend(points_inside.then_some(note));
        Ok(None)
    }
}

/// Most maker notes are a directory, after a signature of some length. This gives the offsets in
/// it, unless the signature is one whose offsets are known to count from the note's own start.
fn offsets_in_note(note: &[u8], order: ByteOrder) -> Vec<u64> {
    const SELF_CONTAINED: [&[u8]; 6] =
        [b"Nikon\0\x02", b"OLYMPUS\0", b"OM SYSTEM", b"FUJIFILM", b"Apple iOS", b"PENTAX \0"];
    const LONGEST_SIGNATURE: usize = 20;
    if SELF_CONTAINED.iter().any(|signature| note.starts_with(signature)) {
        return Vec::new();
    }
    let directory_at = |start: usize, order: ByteOrder| {
        let syntax = Syntax { order, is_big_tiff: false };
        let (count, entries) = note.get(start..)?.split_at_checked(2)?;
        let entries = entries.get(..order.number(count) as usize * syntax.entry_size())?;
        let entries =
            Vec::from_iter(entries.chunks(syntax.entry_size()).map(|entry| syntax.entry(entry)));
        entries.first()?.kind.size()?;
        Some(Vec::from_iter(
            entries.iter().filter_map(|entry| Some(syntax.extent_of(entry)?.start)),
        ))
    };
    let orders = [order, if order == ByteOrder::Big { ByteOrder::Little } else { ByteOrder::Big }];
    let mut guesses =
        (0..=LONGEST_SIGNATURE).step_by(2).flat_map(|start| orders.map(|order| (start, order)));
    guesses.find_map(|(start, order)| directory_at(start, order)).unwrap_or_default()
}
