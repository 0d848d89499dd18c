//! Finding every directory of a file: the chain of pages, and all that their tags point to.
//!
//! Nothing is allocated for a count until the file is seen to be long enough to hold it.

use std::collections::HashMap;

use super::syntax::{Entry, Syntax};
use super::tags::{self, Tag};
use crate::format;
use crate::image::base::{Error, Extent, Part, Place, Stored};

const MOST_DIRECTORIES: u64 = 1 << 20;
const MOST_ENTRIES: u64 = 1 << 24;

pub struct Directory {
    pub place: Place,
    /// Whether it is in the file's main chain.
    pub is_page: bool,
    pub extent: Extent,
    pub entries: Vec<Entry>,
    pub next: Link,
    /// The entries that point to directories, by their index, each with its targets.
    pub pointers: Vec<(usize, Vec<Link>)>,
}

/// The index of a directory, or `None` for an offset of zero.
pub type Link = Option<usize>;

impl Directory {
    pub fn entry(&self, tag: Tag) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.tag == tag)
    }

    /// The directories that an entry points to, if it is a pointer.
    pub fn targets_of(&self, entry: usize) -> Option<&[Link]> {
        let found = self.pointers.binary_search_by_key(&entry, |&(index, _)| index).ok()?;
        Some(&self.pointers[found].1)
    }

    fn links(&self) -> impl Iterator<Item = usize> {
        self.pointers.iter().flat_map(|(_, links)| links).chain([&self.next]).flatten().copied()
    }
}

/// Reads the values of tags.
pub struct Values<'a> {
    pub file: &'a dyn Stored,
    pub syntax: Syntax,
    /// How many more numbers may be read from outside the directories. Many tags can share one long
    /// list, so that each list fits in the file is not enough.
    allowance: u64,
}

impl<'a> Values<'a> {
    const MOST_NUMBERS: u64 = 1 << 25;

    pub fn new(file: &'a dyn Stored, syntax: Syntax) -> Self {
        Self { file, syntax, allowance: file.length().min(Self::MOST_NUMBERS) }
    }

    /// Fails unless `extent` lies in the file.
    pub fn check(&self, place: Place, extent: Extent) -> Result<Extent, Error> {
        let (end, length) = (extent.end(), self.file.length());
        if end > length { Err(Error::PastEnd { place, end, length }) } else { Ok(extent) }
    }

    pub fn numbers(&mut self, directory: Place, entry: &Entry) -> Result<Vec<u64>, Error> {
        let place = directory.part("tag", entry.tag.into());
        let Some(size) = entry.kind.size().filter(|_| entry.kind.is_integer()) else {
            return Err(Error::damaged(place, "it does not hold whole numbers"));
        };
        if let Some(extent) = self.syntax.extent_of(entry) {
            self.check(place, extent)?;
            self.allowance = self.allowance.checked_sub(entry.count).ok_or(Error::Limit {
                what: "offsets and lengths",
                limit: self.file.length().min(Self::MOST_NUMBERS),
            })?;
        }
        let bytes = bytes_of(self.file, self.syntax, entry, usize::MAX)?;
        Ok(bytes.chunks(size).map(|number| self.syntax.order.number(number)).collect())
    }

    /// The values of `tag`, or none if it is absent.
    pub fn list(&mut self, directory: &Directory, tag: Tag) -> Result<Vec<u64>, Error> {
        directory.entry(tag).map_or(Ok(Vec::new()), |entry| self.numbers(directory.place, entry))
    }

    pub fn first(&mut self, directory: &Directory, tag: Tag) -> Result<Option<u64>, Error> {
        Ok(self.list(directory, tag)?.first().copied())
    }

    fn read(&self, place: Place, start: u64, length: u64) -> Result<Vec<u8>, Error> {
        Part::new(self.file, self.check(place, Extent { start, length })?).first(usize::MAX)
    }
}

/// At most `most` bytes of an entry's values.
pub fn bytes_of(
    file: &dyn Stored,
    syntax: Syntax,
    entry: &Entry,
    most: usize,
) -> Result<Vec<u8>, Error> {
    match syntax.extent_of(entry) {
        Some(extent) => Part::new(file, extent).first(most),
        None => Ok(entry.word[..most.min(entry.size() as usize)].into()),
    }
}

/// The file's syntax, and the offset of its first page.
pub fn read_header(file: &dyn Stored) -> Result<(Syntax, u64), Error> {
    let header = Part::new(file, Extent::between(0, file.length())).first(16)?;
    let syntax = Syntax::of(&header);
    let Some(header) = header.get(..syntax.header_size()) else {
        return Err(format::Error::Cut { offset: file.length(), part: "the header" }.into());
    };
    let place = Place::new("the header at byte", 0);
    match header.strip_prefix(syntax.magic()).map(|offset| syntax.order.number(offset)) {
        None => Err(Error::damaged(place, "the offsets of a BigTIFF must have 8 bytes")),
        Some(0) => Err(Error::damaged(place, "it points to no page")),
        Some(offset) => Ok((syntax, offset)),
    }
}

/// The pages in order, and then the other directories.
pub fn read_all(values: &mut Values, first: u64) -> Result<Vec<Directory>, Error> {
    let mut walk = Walk { values, found: Vec::new(), indices: HashMap::new(), entries: 0 };
    walk.chain(first, |number, _| Place::new("page", number))?;
    walk.found.iter_mut().for_each(|page| page.is_page = true);
    let mut visited = 0;
    while visited < walk.found.len() {
        walk.follow_pointers(visited)?;
        visited += 1;
    }
    refuse_loops(&walk.found)?;
    Ok(walk.found)
}

struct Walk<'a, 'file> {
    values: &'a mut Values<'file>,
    found: Vec<Directory>,
    indices: HashMap<u64, usize>,
    entries: u64,
}

impl Walk<'_, '_> {
    /// Reads directories from `offset` on, up to one that is known.
    fn chain(&mut self, mut offset: u64, name: fn(u64, u64) -> Place) -> Result<Link, Error> {
        let head = self.link_to(offset);
        while offset != 0 && !self.indices.contains_key(&offset) {
            let index = self.found.len();
            let (mut directory, next) = self.read(name(index as u64 + 1, offset), offset)?;
            self.indices.insert(offset, index);
            directory.next = self.link_to(next);
            self.found.push(directory);
            offset = next;
        }
        Ok(head)
    }

    /// A directory that is not known yet is the next to be read.
    fn link_to(&self, offset: u64) -> Link {
        (offset != 0).then(|| self.indices.get(&offset).copied().unwrap_or(self.indices.len()))
    }

    fn read(&mut self, place: Place, start: u64) -> Result<(Directory, u64), Error> {
        let syntax = self.values.syntax;
        let count =
            syntax.order.number(&self.values.read(place, start, syntax.count_size() as u64)?);
        let extent =
            self.values.check(place, Extent { start, length: syntax.directory_size(count) })?;
        self.entries += count;
        if self.entries > self.values.file.length() / syntax.entry_size() as u64 {
            return Err(Error::damaged(place, "it overlaps another directory"));
        } else if self.entries > MOST_ENTRIES {
            return Err(Error::Limit { what: "tags", limit: MOST_ENTRIES });
        } else if self.found.len() as u64 == MOST_DIRECTORIES {
            return Err(Error::Limit { what: "directories", limit: MOST_DIRECTORIES });
        }
        let bytes = self.values.read(place, start, extent.length)?;
        let (entries, next) = bytes.split_at(bytes.len() - syntax.word_size());
        let entries = entries[syntax.count_size()..].chunks(syntax.entry_size());
        let entries = entries.map(|entry| syntax.entry(entry)).collect();
        let directory =
            Directory { place, is_page: false, extent, entries, next: None, pointers: Vec::new() };
        Ok((directory, syntax.order.number(next)))
    }

    fn follow_pointers(&mut self, directory: usize) -> Result<(), Error> {
        let name = |_, offset| Place::new("the directory at byte", offset);
        for index in 0..self.found[directory].entries.len() {
            let entry = self.found[directory].entries[index];
            if entry.kind.is_pointer() || tags::DIRECTORY_POINTERS.contains(&entry.tag) {
                let offsets = self.values.numbers(self.found[directory].place, &entry)?;
                let links = offsets.into_iter().map(|offset| self.chain(offset, name));
                let links = links.collect::<Result<_, _>>()?;
                self.found[directory].pointers.push((index, links));
            }
        }
        Ok(())
    }
}

/// Two links may well lead to one directory: sub-images are often both listed and chained. So this
/// takes away the directories that nothing points to, again and again. Only a loop leaves any.
fn refuse_loops(directories: &[Directory]) -> Result<(), Error> {
    let mut incoming = vec![0_usize; directories.len()];
    directories.iter().flat_map(Directory::links).for_each(|target| incoming[target] += 1);
    let mut free = Vec::from_iter((0..incoming.len()).filter(|&index| incoming[index] == 0));
    while let Some(index) = free.pop() {
        for target in directories[index].links() {
            incoming[target] -= 1;
            if incoming[target] == 0 {
                free.push(target);
            }
        }
    }
    if incoming.iter().all(|&count| count == 0) { Ok(()) } else { Err(Error::Loop) }
}
