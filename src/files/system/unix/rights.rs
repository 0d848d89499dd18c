//! A mode and a POSIX ACL as one value, and the arithmetic of narrowing it.
//!
//! The kernel gives a user their own entry if there is one, else the best entry of their groups,
//! else that of the others. An entry can therefore shut out as well as let in. Who is in which
//! group is not known here, so every doubt is settled by giving less.

use std::collections::BTreeMap;

/// Read, write and execute, as in one digit of a mode.
pub type Bits = u32;
pub const ALL: Bits = 0o7;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only ACLs name users"))]
pub enum Who {
    User(u32),
    Group(u32),
}

/// An ACL's mask has been applied to these bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rights {
    /// Never narrowed, since an owner can change the mode.
    pub owner: Bits,
    pub group_id: u32,
    pub group: Bits,
    pub others: Bits,
    pub named: BTreeMap<Who, Bits>,
}

impl Rights {
    pub fn from_mode(mode: u32, group_id: u32) -> Self {
        let [owner, group, others] = [6, 3, 0].map(|shift| mode >> shift & ALL);
        Self { owner, group_id, group, others, named: BTreeMap::new() }
    }

    /// With named entries, this is right only beside the ACL.
    pub fn mode(&self) -> u32 {
        self.owner << 6 | self.mask() << 3 | self.others
    }

    /// The smallest mask that takes nothing away.
    pub fn mask(&self) -> Bits {
        self.entries().fold(0, |mask, (_, bits)| mask | bits)
    }

    /// What a file gets from a default ACL when it is created with `mode`.
    pub fn limited_to(&self, mode: u32) -> Self {
        let limit = Self::from_mode(mode, self.group_id);
        Self { owner: self.owner & limit.owner, ..self.within(&limit) }
    }

    /// These rights, less all that `limit` might refuse to the same people.
    pub fn within(&self, limit: &Self) -> Self {
        // Whoever has an entry here is judged by it, and never as one of a wider class.
        let unnamed = |class: fn(Who) -> bool| {
            least(limit.entries().filter(|&(who, _)| class(who) && self.entry(who).is_none()))
        };
        let narrowed = |who, bits| match who {
            Who::User(_) => bits & limit.assured(who),
            Who::Group(_) => bits & limit.assured(who) & unnamed(|who| matches!(who, Who::User(_))),
        };
        Self {
            group: narrowed(Who::Group(self.group_id), self.group),
            others: self.others & limit.others & unnamed(|_| true),
            named: self.named.iter().map(|(&who, &bits)| (who, narrowed(who, bits))).collect(),
            ..*self
        }
    }

    /// No more than before for anyone, but with entries for those that `other` names, so that they
    /// can keep their rights when those of the others are narrowed.
    pub fn with_names_of(mut self, other: &Self) -> Self {
        let entries = other.named.keys().map(|&who| (who, self.assured(who)));
        self.named.extend(Vec::from_iter(entries.filter(|&(_, bits)| bits != 0)));
        self
    }

    /// As much as a mode alone can safely give.
    pub fn without_names(&self) -> Self {
        Self { named: BTreeMap::new(), ..*self }.within(self)
    }

    /// What the groups and the others, or an entry of their own, are sure to give to `who`.
    fn assured(&self, who: Who) -> Bits {
        let groups = self.entries().filter(|(who, _)| matches!(who, Who::Group(_)));
        self.entry(who).unwrap_or_else(|| self.others & least(groups))
    }

    fn entry(&self, wanted: Who) -> Option<Bits> {
        self.entries().find(|&(who, _)| who == wanted).map(|(_, bits)| bits)
    }

    fn entries(&self) -> impl Iterator<Item = (Who, Bits)> {
        let named = self.named.iter().map(|(&who, &bits)| (who, bits));
        [(Who::Group(self.group_id), self.group)].into_iter().chain(named)
    }
}

fn least(entries: impl Iterator<Item = (Who, Bits)>) -> Bits {
    entries.fold(ALL, |least, (_, bits)| least & bits)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::Rng;

    /// The kernel's rule, for a user who is not the owner. `groups` has a bit for each group.
    fn granted(rights: &Rights, user: u32, groups: u32) -> Bits {
        let is_member = |&(who, _): &_| matches!(who, Who::Group(id) if groups >> id & 1 == 1);
        let by_groups = rights.entries().filter(is_member).map(|(_, bits)| bits);
        let own = rights.named.get(&Who::User(user)).copied();
        own.or(by_groups.reduce(|a, b| a | b)).unwrap_or(rights.others)
    }

    fn any_rights(rng: &mut Rng) -> Rights {
        let mut below = |end| rng.below(end) as u32;
        let mut rights = Rights::from_mode(below(0o1000), below(3));
        for _ in 0..below(4) {
            let who = [Who::User, Who::Group][below(2) as usize](below(3));
            rights.named.insert(who, below(8));
        }
        rights
    }

    #[test]
    fn nobody_gains_a_right_whatever_groups_they_are_in() {
        let mut rng = Rng(1);
        for _ in 0..5000 {
            let (a, b) = (any_rights(&mut rng), any_rights(&mut rng));
            let both = [a.within(&b), a.clone().with_names_of(&b).within(&b)];
            for (user, groups) in (0..4).flat_map(|user| (0..8).map(move |groups| (user, groups))) {
                let granted = |rights: &Rights| granted(rights, user, groups);
                assert_eq!(granted(&a.without_names()) & !granted(&a), 0, "{a:?}");
                for narrowed in &both {
                    assert_eq!(granted(narrowed) & !(granted(&a) & granted(&b)), 0, "{a:?} {b:?}");
                }
            }
        }
    }

    #[test]
    fn another_group_gets_only_what_everyone_had() {
        for (mode, group_id, expected) in [(0o754, 1, 0o754), (0o754, 2, 0o744), (0o604, 2, 0o600)]
        {
            let narrowed = Rights::from_mode(mode, group_id).within(&Rights::from_mode(mode, 1));
            assert_eq!(narrowed.mode(), expected);
        }
    }
}
