//! The past of a store that can roll back.
//!
//! The present values lie in their slots, so a read is a plain load. A version is a persistent map of every slot that
//! had been written by then, and going to one rewrites just the slots in which it differs from the present.

use crate::memory::{Allocation, ByAddress, Map, Slots, WeakList, address};
use crate::value::Slot;
use crate::{Trace, Tracer, Value};
use im::ordmap::DiffItem;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::{Rc, Weak};

/// An owner's address and the number of a slot. A record's weak reference keeps the address from being used again.
pub(crate) type Key = (usize, usize);

/// What it means never changes, but the entries of slots that are gone are taken out of it.
#[derive(Clone, Default)]
pub(crate) struct Version(Rc<Entries>);

type Entries = RefCell<Map<Key, Entry>>;

#[derive(Clone)]
struct Entry(Rc<Record>);

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

struct Record {
    owner: Weak<dyn Slots>,
    slot: usize,
    /// Until the record enters a version, what the last version has.
    value: Slot,
    /// What the slot holds in every version that has no record of it.
    made_with: Slot,
    _counted: Allocation,
}

/// A record, and the nodes of the map that are copied to add it.
const RECORD_BYTES: usize = 512;

impl Trace for Record {
    fn trace(&self, tracer: &mut Tracer) {
        self.value.trace(tracer);
        self.made_with.trace(tracer);
    }
}

impl Slots for Record {
    fn get(&self, _: usize) -> Option<Value> {
        self.owner.upgrade()?.get(self.slot)
    }

    fn set(&self, _: usize, value: Value) {
        if let Some(owner) = self.owner.upgrade() {
            owner.set(self.slot, value);
        }
    }

    fn clear(&self) {
        self.value.set(Value::VOID);
        self.made_with.set(Value::VOID);
    }
}

impl Record {
    fn is_dead(&self) -> bool {
        self.owner.strong_count() == 0
    }
}

#[derive(Default)]
pub(super) struct History {
    last: Version,
    /// The slots written since.
    dirty: FxHashMap<Key, Rc<Record>>,
    records: WeakList<Record>,
    /// Oldest first.
    versions: WeakList<Entries>,
}

impl History {
    /// Call this before `slot` is written.
    pub(super) fn log<T: Slots>(&mut self, owner: &Rc<T>, slot: usize) {
        let key = (address(owner), slot);
        self.dirty.entry(key).or_insert_with(|| {
            let value = owner.get(slot).unwrap_or_default();
            let made_with =
                self.last.0.borrow().get(&key).map_or_else(|| value.clone(), |entry| entry.0.made_with.get());
            let (owner, _counted) = (Rc::<T>::downgrade(owner), Allocation::new(RECORD_BYTES));
            let record =
                Rc::new(Record { owner, slot, value: Slot::new(value), made_with: Slot::new(made_with), _counted });
            self.records.push(&record);
            record
        });
    }

    pub(super) fn version(&mut self) -> Version {
        for (key, record) in self.take_dirty() {
            let Some(value) = record.get(0) else { continue };
            if Rc::strong_count(&self.last.0) > 1 || Rc::weak_count(&self.last.0) == 0 {
                let entries = self.last.0.borrow().clone();
                self.last = Version(Rc::new(RefCell::new(entries)));
                self.versions.push(&self.last.0);
            }
            record.value.set(value);
            self.last.0.borrow_mut().insert(key, Entry(record));
        }
        self.last.clone()
    }

    /// Emptying a table costs as much as its capacity, so a large one is not kept.
    fn take_dirty(&mut self) -> Vec<(Key, Rc<Record>)> {
        let dirty = self.dirty.drain().collect();
        self.dirty.shrink_to(8);
        dirty
    }

    /// Make `version` the present. `seen` is told each slot that is rewritten, with its old and new value.
    pub(super) fn go_to(&mut self, version: &Version, mut seen: impl FnMut(Key, Value, &Value)) {
        let mut rewrite = |key: Key, record: &Record, value: Value| {
            if let Some(owner) = record.owner.upgrade() {
                seen(key, owner.get(record.slot).unwrap_or_default(), &value);
                owner.set(record.slot, value);
            }
        };
        for (key, record) in self.take_dirty() {
            rewrite(key, &record, record.value.get());
        }
        if Rc::ptr_eq(&self.last.0, &version.0) {
            return;
        }
        for difference in self.last.0.borrow().diff(&version.0.borrow()) {
            match difference {
                DiffItem::Add(key, new) | DiffItem::Update { new: (key, new), .. } => {
                    rewrite(*key, &new.0, new.0.value.get())
                }
                DiffItem::Remove(key, old) => rewrite(*key, &old.0, old.0.made_with.get()),
            }
        }
        self.last = version.clone();
    }

    /// Add every record, of whatever version, to the list of its owner.
    pub(super) fn records_by_owner(&self, owners: &mut ByAddress<Vec<Rc<dyn Slots>>>) {
        for record in self.records.alive() {
            match record.owner.upgrade() {
                Some(owner) => owners.entry(address(&owner)).or_default().push(record),
                None => record.clear(),
            }
        }
    }

    /// Drop the records of slots that are gone from every version, since a jump can make any of them the present.
    pub(super) fn prune(&mut self) {
        self.dirty.retain(|_, record| !record.is_dead());
        // Rebuilding costs as much as all the records, so it waits until it frees a fair share of them.
        if 4 * self.records.alive().filter(|record| record.is_dead()).count() <= self.records.alive().count() {
            return;
        }
        // Each version is rebuilt from the one before, so that they go on sharing their nodes.
        let (mut previous, mut pruned) = (Map::default(), Map::default());
        for version in self.versions.alive() {
            for difference in previous.diff(&version.borrow()) {
                match difference {
                    DiffItem::Add(key, new) | DiffItem::Update { new: (key, new), .. } if !new.0.is_dead() => {
                        pruned.insert(*key, new.clone());
                    }
                    DiffItem::Remove(key, _) => _ = pruned.remove(key),
                    _ => {}
                }
            }
            previous = version.replace(pruned.clone());
        }
    }

    pub(super) fn forget(&mut self) {
        for record in self.records.alive() {
            record.clear();
        }
    }
}
