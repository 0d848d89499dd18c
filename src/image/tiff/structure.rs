//! The map of a whole file: what lies where, with no two parts overlapping, and what lies between.

use super::directories::{self, Directory, Values};
use super::syntax::{Entry, Syntax};
use super::table::Table;
use crate::image::base::{Error, Extent, Part, Place, Report, Stored};

/// A cloud-optimised GeoTIFF has each chunk's length before it, and its last bytes again after it.
pub const FRAME: u64 = 4;

pub struct Tiff<'a> {
    pub file: &'a dyn Stored,
    pub syntax: Syntax,
    pub directories: Vec<Directory>,
    pub tables: Vec<Table>,
    /// In the order of the file.
    pub chunks: Vec<ChunkId>,
    /// Whether each chunk of pixels has a [`FRAME`] on both sides.
    pub is_framed: bool,
    /// What nothing points to.
    pub gaps: Vec<Extent>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ChunkId {
    pub table: u32,
    pub chunk: u32,
}

/// Indices, which take less room than a [`Place`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Header,
    Directory(u32),
    Values { directory: u32, tag: u16 },
    Chunk(ChunkId),
}

impl<'a> Tiff<'a> {
    pub fn read(file: &'a dyn Stored) -> Result<Self, Error> {
        let (syntax, first) = directories::read_header(file)?;
        let values = &mut Values::new(file, syntax);
        let directories = directories::read_all(values, first)?;
        let mut tables = Vec::new();
        for (index, directory) in directories.iter().enumerate() {
            tables.extend(Table::read_all(values, index, directory)?);
        }
        let (chunks, gaps, is_framed) = (Vec::new(), Vec::new(), is_framed(file, syntax)?);
        let mut tiff = Self { file, syntax, directories, tables, chunks, is_framed, gaps };
        tiff.survey(values).map(|()| tiff)
    }

    pub fn report(&self) -> Report {
        let mut report = Report::default();
        let pages = self.tables.iter().filter_map(|table| table.page.as_ref());
        pages.for_each(|page| report.count(page.codec, page.size));
        report
    }

    /// The report, with a note on each page that lzc does not decode.
    pub fn report_foreign(&self, outcome: &str) -> Report {
        let mut report = self.report();
        for table in &self.tables {
            if let Some(Err(reason)) = table.page.as_ref().map(|page| &page.raster) {
                report.note(format!("{} is {outcome}: {reason}", table.page_place()));
            }
        }
        report
    }

    /// At most `most` bytes of an entry's values.
    pub fn bytes_of(&self, entry: &Entry, most: usize) -> Result<Vec<u8>, Error> {
        directories::bytes_of(self.file, self.syntax, entry, most)
    }

    pub fn extent_of(&self, ChunkId { table, chunk }: ChunkId) -> Extent {
        self.tables[table as usize].chunks[chunk as usize]
    }

    /// The indices of a directory's tables.
    pub fn tables_of(&self, directory: usize) -> std::ops::Range<usize> {
        let before = |directory| self.tables.partition_point(|table| table.directory < directory);
        before(directory)..before(directory + 1)
    }

    pub fn has_frames(&self, table: &Table) -> bool {
        self.is_framed && table.page.is_some()
    }

    /// The gaps that hold more than zeros. Most are left over from editing, but nothing says so.
    pub fn strays(&self) -> Result<Vec<Extent>, Error> {
        let mut strays = Vec::new();
        for &gap in &self.gaps {
            let mut is_blank = true;
            Part::new(self.file, gap).for_each(|bytes| {
                is_blank &= bytes.iter().all(|&byte| byte == 0);
                Ok(())
            })?;
            strays.extend((!is_blank).then_some(gap));
        }
        Ok(strays)
    }

    /// Goes through the file in order, and fills in `chunks` and `gaps`.
    fn survey(&mut self, values: &Values) -> Result<(), Error> {
        let mut claims = self.claims();
        claims.sort_unstable();
        let (mut covered, mut previous) = (Extent::default(), Owner::Header);
        for (extent, owner) in claims {
            values.check(self.place(owner), extent)?;
            let are_values = |owner| matches!(owner, Owner::Values { .. });
            // The pages of a stack often share one copy of a value.
            let is_shared = extent == covered && are_values(owner) && are_values(previous);
            if extent.start < covered.end() && !is_shared {
                let (first, second) = (self.place(previous), self.place(owner));
                return Err(Error::Overlap { first, second, offset: extent.start });
            }
            self.note_gap(covered.end(), extent.start);
            if let Owner::Chunk(chunk) = owner {
                self.chunks.push(chunk);
            }
            (covered, previous) = (extent, owner);
        }
        self.note_gap(covered.end(), self.file.length());
        Ok(())
    }

    fn note_gap(&mut self, start: u64, end: u64) {
        self.gaps.extend((start < end).then(|| Extent::between(start, end)));
    }

    fn claims(&self) -> Vec<(Extent, Owner)> {
        let mut claims =
            vec![(Extent::between(0, self.syntax.header_size() as u64), Owner::Header)];
        for (directory, Directory { extent, entries, .. }) in (0..).zip(&self.directories) {
            claims.push((*extent, Owner::Directory(directory)));
            claims.extend(entries.iter().filter_map(|entry| {
                Some((self.syntax.extent_of(entry)?, Owner::Values { directory, tag: entry.tag }))
            }));
        }
        for (index, table) in (0..).zip(&self.tables) {
            let frame = if self.has_frames(table) { FRAME } else { 0 };
            for (chunk, extent) in (0..).zip(&table.chunks).filter(|(_, extent)| extent.length > 0)
            {
                let framed =
                    Extent::between(extent.start.saturating_sub(frame), extent.end() + frame);
                claims.push((framed, Owner::Chunk(ChunkId { table: index, chunk })));
            }
        }
        claims
    }

    fn place(&self, owner: Owner) -> Place {
        match owner {
            Owner::Header => Place::new("the header at byte", 0),
            Owner::Directory(index) => self.directories[index as usize].place,
            Owner::Values { directory, tag } => {
                self.directories[directory as usize].place.part("tag", tag.into())
            }
            Owner::Chunk(ChunkId { table, chunk }) => {
                self.tables[table as usize].place(chunk as usize)
            }
        }
    }
}

/// GDAL announces the frames in a few lines of text after the header.
fn is_framed(file: &dyn Stored, syntax: Syntax) -> Result<bool, Error> {
    const PROMISES: [&str; 3] = [
        "BLOCK_LEADER=SIZE_AS_UINT4",
        "BLOCK_TRAILER=LAST_4_BYTES_REPEATED",
        "KNOWN_INCOMPATIBLE_EDITION=NO",
    ];
    let rest = Extent::between(syntax.header_size() as u64, file.length());
    let text = Part::new(file, rest).first(256)?;
    let says = |promise: &&str| memchr::memmem::find(&text, promise.as_bytes()).is_some();
    Ok(text.starts_with(b"GDAL_STRUCTURAL_METADATA_SIZE=") && PROMISES.iter().all(says))
}
