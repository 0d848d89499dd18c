//! POSIX ACLs, which Linux keeps in extended attributes: a version, then one record of tag, bits
//! and id for each entry, sorted by tag and id.

use std::fs::File;
use std::io;
use std::path::Path;

use rustix::fs::{
    XattrFlags, fgetxattr, fgetxattr_query, fremovexattr, fsetxattr, getxattr, getxattr_query,
};
use rustix::io::Errno;

use super::rights::{Bits, Rights, Who};

const ACCESS: &std::ffi::CStr = c"system.posix_acl_access";
const DEFAULT: &std::ffi::CStr = c"system.posix_acl_default";
const VERSION: [u8; 4] = 2_u32.to_le_bytes();
const NO_ID: u32 = u32::MAX;

mod tag {
    pub const OWNER: u16 = 0x01;
    pub const USER: u16 = 0x02;
    pub const OWNING_GROUP: u16 = 0x04;
    pub const GROUP: u16 = 0x08;
    /// The most that any entry but the owner's and the others' gives. It stands in the mode where
    /// the group's bits otherwise do.
    pub const MASK: u16 = 0x10;
    pub const OTHERS: u16 = 0x20;
}

/// The ACL of a file whose group is `group`, if it has one.
pub fn of(file: &File, group: u32) -> io::Result<Option<Rights>> {
    fetch(fgetxattr_query(file, ACCESS), |room| fgetxattr(file, ACCESS, room), group)
}

pub fn at(path: &Path, group: u32) -> io::Result<Option<Rights>> {
    fetch(getxattr_query(path, ACCESS), |room| getxattr(path, ACCESS, room), group)
}

/// The ACL that `folder` gives to a new file, if any.
pub fn default_in(folder: &Path, group: u32) -> io::Result<Option<Rights>> {
    fetch(getxattr_query(folder, DEFAULT), |room| getxattr(folder, DEFAULT, room), group)
}

pub fn set(file: &File, rights: &Rights) -> io::Result<()> {
    Ok(fsetxattr(file, ACCESS, &encode(rights), XattrFlags::empty())?)
}

/// Takes away what a new file got from its folder.
pub fn remove(file: &File) -> io::Result<()> {
    match fgetxattr_query(file, ACCESS) {
        Ok(_) => Ok(fremovexattr(file, ACCESS)?),
        Err(_) => Ok(()),
    }
}

fn fetch(
    length: Result<usize, Errno>,
    get: impl Fn(&mut [u8]) -> Result<usize, Errno>,
    group: u32,
) -> io::Result<Option<Rights>> {
    let mut bytes = match length {
        Ok(0) | Err(Errno::NODATA | Errno::NOTSUP | Errno::NOSYS) => return Ok(None),
        length => vec![0; length?],
    };
    let length = get(&mut bytes)?;
    decode(&bytes[..length], group).map(Some).ok_or(io::ErrorKind::InvalidData.into())
}

fn decode(bytes: &[u8], group: u32) -> Option<Rights> {
    let records = bytes.strip_prefix(&VERSION)?.as_chunks().0.iter();
    let entries = records.map(|&[tag, tag_high, bits, _, id @ ..]: &[u8; 8]| {
        (u16::from_le_bytes([tag, tag_high]), Bits::from(bits), u32::from_le_bytes(id))
    });
    let only = |wanted| entries.clone().find(|&(tag, ..)| tag == wanted).map(|(_, bits, _)| bits);
    let mask = only(tag::MASK).unwrap_or(Bits::MAX);
    let named = entries.clone().filter_map(|(tag, bits, id)| match tag {
        tag::USER => Some((Who::User(id), bits & mask)),
        tag::GROUP => Some((Who::Group(id), bits & mask)),
        _ => None,
    });
    Some(Rights {
        owner: only(tag::OWNER)?,
        group_id: group,
        group: only(tag::OWNING_GROUP)? & mask,
        others: only(tag::OTHERS)?,
        named: named.collect(),
    })
}

fn encode(rights: &Rights) -> Vec<u8> {
    let mut entries = vec![
        (tag::OWNER, NO_ID, rights.owner),
        (tag::OWNING_GROUP, NO_ID, rights.group),
        (tag::MASK, NO_ID, rights.mask()),
        (tag::OTHERS, NO_ID, rights.others),
    ];
    entries.extend(rights.named.iter().map(|(&who, &bits)| match who {
        Who::User(id) => (tag::USER, id, bits),
        Who::Group(id) => (tag::GROUP, id, bits),
    }));
    entries.sort_unstable();
    let mut bytes = VERSION.to_vec();
    for (tag, id, bits) in entries {
        bytes.extend([tag, bits as u16].map(u16::to_le_bytes).as_flattened());
        bytes.extend(id.to_le_bytes());
    }
    bytes
}
