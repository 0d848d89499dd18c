//! The head of the new file: the header, and every directory with its values.
//!
//! The head comes before the chunks, where a reader finds it soonest, but holds their offsets. Its
//! size does not depend on those, so it is laid out twice: to find its size, and then to write it.

use std::collections::HashMap;

use super::directories::{Directory, Link};
use super::raster;
use super::structure::Tiff;
use super::syntax::{Entry, Syntax};
use super::table::Table;
use super::tags::{self, Tag, Type};
use crate::image::base::{Compression, Error, Extent, Predictor, Writer};

/// No compression doubles a chunk, so the lengths of chunks up to this size fit in 16 bits.
const SHORT_CHUNK: u64 = 32 << 10;

/// All that is known of the new file before any of it is written.
pub struct Plan<'a> {
    pub tiff: &'a Tiff<'a>,
    pub compression: Compression,
    /// For each table.
    pub predictors: Vec<Predictor>,
    /// Stray bytes straight after the header, which their reader looks for just there.
    pub preamble: Option<Extent>,
    /// Values that keep their offsets, in order.
    pub pinned: Vec<Extent>,
}

/// Where the directories start, and the chunks of each table lie.
pub struct Places {
    pub directories: Vec<u64>,
    pub chunks: Vec<Vec<Extent>>,
}

enum Content {
    Bytes(Vec<u8>),
    /// Of the old file.
    Copy(Extent),
}

struct Field {
    tag: Tag,
    kind: Type,
    count: u64,
    content: Content,
}

impl Plan<'_> {
    /// The places of the directories, with room for those of the chunks, and the end of the head.
    pub fn measure(&self, syntax: Syntax) -> Result<(Places, u64), Error> {
        let chunks = self.tiff.tables.iter().map(|table| vec![Extent::default(); table.targets()]);
        let places =
            Places { directories: vec![0; self.tiff.directories.len()], chunks: chunks.collect() };
        let (directories, end) = Layout::new(self, syntax, &places, None).run()?;
        Ok((Places { directories, ..places }, end))
    }

    pub fn write_head(
        &self,
        syntax: Syntax,
        places: &Places,
        writer: &mut Writer,
    ) -> Result<(), Error> {
        Layout::new(self, syntax, places, Some(writer)).run().map(drop)
    }
}

struct Layout<'a, 'output> {
    plan: &'a Plan<'a>,
    syntax: Syntax,
    places: &'a Places,
    writer: Option<&'a mut Writer<'output>>,
    end: u64,
    /// The pinned values that lie past `end`.
    pinned: &'a [Extent],
    /// The new offsets of the values that have been copied, so that shared ones stay shared.
    moved: HashMap<Extent, u64>,
}

impl<'a, 'output> Layout<'a, 'output> {
    fn new(
        plan: &'a Plan,
        syntax: Syntax,
        places: &'a Places,
        writer: Option<&'a mut Writer<'output>>,
    ) -> Self {
        let moved = plan.pinned.iter().map(|&extent| (extent, extent.start)).collect();
        Self { plan, syntax, places, writer, end: 0, pinned: &plan.pinned, moved }
    }

    fn run(mut self) -> Result<(Vec<u64>, u64), Error> {
        let Plan { tiff, preamble, pinned, .. } = self.plan;
        let mut header = self.syntax.magic().to_vec();
        self.put_word(self.places.directories[0], &mut header)?;
        let header_size = header.len() as u64;
        self.write(0, &Content::Bytes(header))?;
        preamble.map_or(Ok(()), |preamble| self.write(header_size, &Content::Copy(preamble)))?;
        self.end = header_size + preamble.map_or(0, |preamble| preamble.length);
        if pinned.first().is_some_and(|first| first.start < self.end) {
            return Err(Error::Immovable(
                "BigTIFF's longer header would cover its maker note".into(),
            ));
        }
        let starts = (0..tiff.directories.len()).map(|index| self.directory(index));
        let starts = starts.collect::<Result<_, _>>()?;
        pinned.iter().try_for_each(|&note| self.write(note.start, &Content::Copy(note)))?;
        // Bare samples are aligned, for readers that map them into memory.
        let alignment = if self.plan.compression == Compression::None { 8 } else { 1 };
        let end = pinned.last().map_or(0, |note| note.end()).max(self.end);
        Ok((starts, end.next_multiple_of(alignment)))
    }

    /// Lays out a directory and its values, and returns its offset.
    fn directory(&mut self, index: usize) -> Result<u64, Error> {
        let (fields, syntax) = (self.fields(index)?, self.syntax);
        let start = self.take(syntax.directory_size(fields.len() as u64));
        let (mut bytes, mut values) = (Vec::new(), Vec::new());
        syntax.order.put(fields.len() as u64, syntax.count_size(), &mut bytes)?;
        for Field { tag, kind, count, content } in fields {
            let mut word = self.word_for(content, &mut values)?;
            word.resize(8, 0);
            let word = std::array::from_fn(|at| word[at]);
            syntax.put_entry(&Entry { tag, kind, count, word }, &mut bytes)?;
        }
        self.put_word(self.offset_of(self.plan.tiff.directories[index].next), &mut bytes)?;
        self.write(start, &Content::Bytes(bytes))?;
        values.iter().try_for_each(|(offset, content)| self.write(*offset, content))?;
        Ok(start)
    }

    /// The content itself if it fits, or else its offset. New content is added to `values`.
    fn word_for(
        &mut self,
        content: Content,
        values: &mut Vec<(u64, Content)>,
    ) -> Result<Vec<u8>, Error> {
        let offset = match content {
            Content::Bytes(bytes) if bytes.len() <= self.syntax.word_size() => return Ok(bytes),
            Content::Copy(extent) if let Some(&offset) = self.moved.get(&extent) => offset,
            Content::Bytes(ref bytes) => {
                let offset = self.take(bytes.len() as u64);
                values.push((offset, content));
                offset
            }
            Content::Copy(extent) => {
                let offset = self.take(extent.length);
                self.moved.insert(extent, offset);
                values.push((offset, content));
                offset
            }
        };
        let mut word = Vec::new();
        self.put_word(offset, &mut word).map(|()| word)
    }

    /// Finds room, at an even offset as TIFF asks.
    fn take(&mut self, size: u64) -> u64 {
        let mut start = self.end.next_multiple_of(2);
        while let Some(note) = self.pinned.first().filter(|note| note.start < start + size) {
            (start, self.pinned) = (note.end().next_multiple_of(2), &self.pinned[1..]);
        }
        self.end = start + size;
        start
    }

    fn write(&mut self, offset: u64, content: &Content) -> Result<(), Error> {
        let Some(writer) = &mut self.writer else { return Ok(()) };
        writer.move_to(offset)?;
        match content {
            Content::Bytes(bytes) => writer.write(bytes),
            Content::Copy(extent) => writer.copy(self.plan.tiff.file, *extent),
        }
    }

    fn put_word(&self, number: u64, bytes: &mut Vec<u8>) -> Result<(), Error> {
        self.syntax.order.put(number, self.syntax.word_size(), bytes)
    }

    fn offset_of(&self, link: Link) -> u64 {
        link.map_or(0, |index| self.places.directories[index])
    }

    /// The old fields in their old order, with those that change put in their places.
    fn fields(&self, index: usize) -> Result<Vec<Field>, Error> {
        let tiff = self.plan.tiff;
        let directory = &tiff.directories[index];
        let kept = (0..directory.entries.len()).map(|entry| self.kept(directory, entry));
        let mut fields = kept.collect::<Result<Vec<_>, _>>()?;
        for table in tiff.tables_of(index) {
            if tiff.tables[table].raster().is_some() {
                fields.retain(|field| field.tag != tags::PREDICTOR);
            }
            for field in self.changed(&tiff.tables[table], table)? {
                let position = |test: fn(&Tag, &Tag) -> bool| {
                    fields.iter().position(|old| test(&old.tag, &field.tag))
                };
                match (position(Tag::eq), position(Tag::gt)) {
                    (Some(same), _) => fields[same] = field,
                    (None, later) => fields.insert(later.unwrap_or(fields.len()), field),
                }
            }
        }
        Ok(fields)
    }

    fn kept(&self, directory: &Directory, index: usize) -> Result<Field, Error> {
        let entry @ &Entry { tag, kind, count, .. } = &directory.entries[index];
        if let Some(targets) = directory.targets_of(index) {
            return self.numbers(tag, kind, targets.iter().map(|&link| self.offset_of(link)));
        }
        let content = match self.plan.tiff.syntax.extent_of(entry) {
            Some(extent) if extent.length > self.syntax.word_size() as u64 => Content::Copy(extent),
            _ => Content::Bytes(self.plan.tiff.bytes_of(entry, usize::MAX)?),
        };
        Ok(Field { tag, kind, count, content })
    }

    fn changed(&self, table: &Table, index: usize) -> Result<Vec<Field>, Error> {
        let chunks = &self.places.chunks[index];
        let offset_kind = if self.syntax.is_big_tiff { Type::LONG8 } else { Type::LONG };
        let length_kind = match table.raster() {
            Some(raster) if raster.chunk_size(0) <= SHORT_CHUNK && chunks.len() > 1 => Type::SHORT,
            _ => offset_kind,
        };
        let mut fields = vec![
            self.numbers(table.pair.offsets, offset_kind, chunks.iter().map(|chunk| chunk.start))?,
            self.numbers(table.pair.lengths, length_kind, chunks.iter().map(|chunk| chunk.length))?,
        ];
        let compression = table.raster().map(|_| match self.plan.compression {
            Compression::Lzw => raster::LZW,
            Compression::Deflate => raster::DEFLATE,
            Compression::None => raster::UNCOMPRESSED,
        });
        let predictor = Some(self.plan.predictors[index]).filter(|&it| it != Predictor::None);
        for (tag, kind, value) in [
            (tags::COMPRESSION, Type::SHORT, compression),
            (tags::ROWS_PER_STRIP, Type::LONG, table.new_rows_per_strip()),
            (tags::PREDICTOR, Type::SHORT, predictor.map(|predictor| predictor as u64)),
        ] {
            fields.extend(value.map(|value| self.numbers(tag, kind, [value])).transpose()?);
        }
        Ok(fields)
    }

    fn numbers(
        &self,
        tag: Tag,
        kind: Type,
        numbers: impl IntoIterator<Item = u64>,
    ) -> Result<Field, Error> {
        let (size, mut bytes) =
            (kind.size().expect("the type is one of whole numbers"), Vec::new());
        numbers
            .into_iter()
            .try_for_each(|number| self.syntax.order.put(number, size, &mut bytes))?;
        Ok(Field { tag, kind, count: (bytes.len() / size) as u64, content: Content::Bytes(bytes) })
    }
}
