//! A TIFF as a tree of tags, written and read in the plainest way, from the specification.

use std::collections::BTreeMap;

pub type Directory = BTreeMap<u16, Value>;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Shorts(Vec<u64>),
    Longs(Vec<u64>),
    /// A type, and the bytes as stored.
    Raw(u16, Vec<u8>),
    /// Under a tag of offsets. The tag of their lengths is implied.
    Chunks(Vec<Vec<u8>>),
    Directories(Vec<Directory>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub big_endian: bool,
    /// 4, or 8 for BigTIFF.
    pub word: usize,
}

pub const PLAIN: Shape = Shape { big_endian: false, word: 4 };
pub const SHAPES: [Shape; 4] = [
    PLAIN,
    Shape { big_endian: true, word: 4 },
    Shape { big_endian: false, word: 8 },
    Shape { big_endian: true, word: 8 },
];

const LENGTHS_OF: [(u16, u16); 3] = [(273, 279), (324, 325), (513, 514)];
const POINTERS: [u16; 4] = [330, 34665, 34853, 40965];

pub fn long(number: usize) -> Value {
    Value::Longs(vec![number as u64])
}

pub fn short(number: usize) -> Value {
    Value::Shorts(vec![number as u64])
}

pub fn text(text: &str) -> Value {
    Value::Raw(2, [text.as_bytes(), b"\0"].concat())
}

fn size_of_type(kind: u16) -> usize {
    match kind {
        3 | 8 => 2,
        4 | 9 | 11 | 13 => 4,
        5 | 10 | 12 | 16..=18 => 8,
        _ => 1,
    }
}

impl Shape {
    pub fn bytes(self, number: u64, size: usize) -> Vec<u8> {
        if self.big_endian {
            number.to_be_bytes()[8 - size..].into()
        } else {
            number.to_le_bytes()[..size].into()
        }
    }

    pub fn number(self, bytes: &[u8]) -> u64 {
        let push = |number, &byte| number << 8 | u64::from(byte);
        if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
    }

    fn count_size(self) -> usize {
        if self.word == 8 { 8 } else { 2 }
    }

    /// The last page comes first, and each directory after its data.
    pub fn write(self, pages: &[Directory]) -> Vec<u8> {
        let mut file = if self.big_endian { b"MM" } else { b"II" }.to_vec();
        let version: &[u64] = if self.word == 8 { &[43, 8, 0] } else { &[42] };
        file.extend(version.iter().flat_map(|&field| self.bytes(field, 2)));
        file.resize(2 * self.word, 0);
        let first = pages.iter().rev().fold(0, |next, page| self.append(page, next, &mut file));
        file[self.word..2 * self.word].copy_from_slice(&self.bytes(first, self.word));
        file
    }

    fn append(self, directory: &Directory, next: u64, file: &mut Vec<u8>) -> u64 {
        let put = |bytes: &[u8], file: &mut Vec<u8>| {
            file.resize(file.len().next_multiple_of(2), 0);
            file.extend_from_slice(bytes);
            (file.len() - bytes.len()) as u64
        };
        let numbers = |kind: u16, numbers: Vec<u64>| {
            (
                kind,
                Vec::from_iter(
                    numbers.into_iter().flat_map(|it| self.bytes(it, size_of_type(kind))),
                ),
            )
        };
        let mut fields = BTreeMap::new();
        for (&tag, value) in directory {
            let field = match value.clone() {
                Value::Shorts(list) => numbers(3, list),
                Value::Longs(list) => numbers(4, list),
                Value::Raw(kind, bytes) => (kind, bytes),
                Value::Directories(list) => {
                    let kind = if POINTERS.contains(&tag) { 4 } else { 13 };
                    numbers(kind, list.iter().map(|it| self.append(it, 0, file)).collect())
                }
                Value::Chunks(list) => {
                    let lengths = LENGTHS_OF.iter().find(|pair| pair.0 == tag).unwrap().1;
                    fields.insert(
                        lengths,
                        numbers(4, list.iter().map(|it| it.len() as u64).collect()),
                    );
                    numbers(
                        4,
                        list.iter()
                            .map(|it| if it.is_empty() { 0 } else { put(it, file) })
                            .collect(),
                    )
                }
            };
            fields.insert(tag, field);
        }
        let mut entries = self.bytes(fields.len() as u64, self.count_size());
        for (tag, (kind, mut bytes)) in fields {
            let count = (bytes.len() / size_of_type(kind)) as u64;
            if bytes.len() > self.word {
                bytes = self.bytes(put(&bytes, file), self.word);
            }
            bytes.resize(self.word, 0);
            let head = [(tag.into(), 2), (kind.into(), 2), (count, self.word)];
            entries.extend(
                head.into_iter().flat_map(|(number, size)| self.bytes(number, size)).chain(bytes),
            );
        }
        put(&[entries, self.bytes(next, self.word)].concat(), file)
    }

    pub fn of(file: &[u8]) -> Self {
        Self { big_endian: file[0] == b'M', word: if file[2] + file[3] == 43 { 8 } else { 4 } }
    }

    pub fn read(self, file: &[u8]) -> Vec<Directory> {
        let (mut pages, mut offset) = (Vec::new(), self.number(&file[self.word..2 * self.word]));
        while offset != 0 {
            let (page, next) = self.directory(file, offset as usize);
            pages.push(page);
            offset = next;
        }
        pages
    }

    fn directory(self, file: &[u8], offset: usize) -> (Directory, u64) {
        assert!(offset.is_multiple_of(2));
        let (count, rest) = file[offset..].split_at(self.count_size());
        let entry_size = 4 + 2 * self.word;
        let (entries, rest) = rest.split_at(self.number(count) as usize * entry_size);
        let field = |entry: &[u8]| {
            let (tag, kind) = (self.number(&entry[..2]) as u16, self.number(&entry[2..4]) as u16);
            let (count, word) = entry[4..].split_at(self.word);
            let size = self.number(count) as usize * size_of_type(kind);
            let bytes = if size > self.word { &file[self.number(word) as usize..] } else { word };
            (tag, (kind, bytes[..size].to_vec()))
        };
        let fields = Vec::from_iter(entries.chunks(entry_size).map(field));
        assert!(fields.is_sorted_by(|a, b| a.0 < b.0));
        let fields = BTreeMap::from_iter(fields);
        let mut directory =
            Directory::from_iter(fields.keys().map(|&tag| (tag, self.value(file, &fields, tag))));
        directory.retain(|tag, _| LENGTHS_OF.iter().all(|pair| pair.1 != *tag));
        (directory, self.number(&rest[..self.word]))
    }

    fn value(self, file: &[u8], fields: &BTreeMap<u16, (u16, Vec<u8>)>, tag: u16) -> Value {
        let numbers = |tag| {
            let (kind, bytes) = &fields[&tag];
            bytes.chunks(size_of_type(*kind)).map(|bytes| self.number(bytes))
        };
        match (&fields[&tag], LENGTHS_OF.iter().find(|pair| pair.0 == tag)) {
            (_, Some(&(_, lengths))) => {
                let chunk = |(start, length)| file[start as usize..][..length as usize].to_vec();
                Value::Chunks(numbers(tag).zip(numbers(lengths)).map(chunk).collect())
            }
            ((kind, _), _) if *kind == 13 || POINTERS.contains(&tag) => Value::Directories(
                numbers(tag).map(|at| self.directory(file, at as usize).0).collect(),
            ),
            ((3, _), _) => Value::Shorts(numbers(tag).collect()),
            ((4, _), _) => Value::Longs(numbers(tag).collect()),
            ((kind, bytes), _) => Value::Raw(*kind, bytes.clone()),
        }
    }
}
