//! A persistent hash map whose values the cycle collector can see. The nodes of `im` are hidden from it.

use dobos_kernel::{Allocation, Trace, Tracer};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;
/// A leaf is searched without hashing, and splits when it outgrows this.
const LEAF_ENTRIES: usize = 8;

/// A persistent hash map that implements [`Trace`], so a cycle through its keys or values can be collected. Cloning one
/// is cheap, and a change copies only the nodes that are shared. Its memory counts toward the limit.
///
/// ```
/// # use dobos_layers::TraceableMap;
/// let mut map = TraceableMap::default();
/// map.insert("a", 1);
/// let earlier = map.clone();
/// map.insert("a", 2);
/// assert_eq!((earlier.get(&"a"), map.get(&"a")), (Some(&1), Some(&2)));
/// ```
#[derive(Clone)]
pub struct Map<K, V> {
    root: Link<K, V>,
    len: usize,
}

type Link<K, V> = Option<Rc<Node<K, V>>>;

/// Most maps are so small that their entries fit in the node.
type Entries<K, V> = SmallVec<[(K, V); 4]>;

/// A leaf has only entries, and a branch only children.
struct Node<K, V> {
    entries: Entries<K, V>,
    children: Vec<Link<K, V>>,
    _counted: Allocation,
}

fn branch_of(key: &impl Hash, depth: u32) -> usize {
    (FxBuildHasher.hash_one(key) >> (depth * BITS)) as usize % WIDTH
}

impl<K: Clone + Eq + Hash, V: Clone> Map<K, V> {
    /// How many keys it has.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether it has no key.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: &K) -> Option<&V> {
        let (mut node, mut depth) = (self.root.as_deref()?, 0);
        while !node.children.is_empty() {
            (node, depth) = (node.children[branch_of(key, depth)].as_deref()?, depth + 1);
        }
        node.entries.iter().find(|(own, _)| own == key).map(|(_, value)| value)
    }

    /// Set the value of `key`, and give the one that it had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let entries = Node::leaf_for(&mut self.root, &key, 0);
        if let Some((_, held)) = entries.iter_mut().find(|(own, _)| *own == key) {
            return Some(std::mem::replace(held, value));
        }
        entries.push((key, value));
        self.len += 1;
        None
    }

    /// Take out `key`, and give the value that it had.
    pub fn remove(&mut self, key: &K) -> Option<V> {
        self.get(key)?;
        let entries = Node::leaf_for(&mut self.root, key, 0);
        let position = entries.iter().position(|(own, _)| own == key)?;
        self.len -= 1;
        let (_, value) = entries.swap_remove(position);
        Some(value)
    }

    /// Each key with its value, in no particular order.
    pub fn entries(&self) -> impl Iterator<Item = (&K, &V)> {
        self.iter().map(|(key, value)| (key, value))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &(K, V)> {
        let (mut next, mut waiting) = (self.root.as_deref(), Vec::new());
        let nodes = std::iter::from_fn(move || {
            let node = next.take().or_else(|| waiting.pop())?;
            waiting.extend(node.children.iter().filter_map(Option::as_deref));
            Some(node)
        });
        nodes.flat_map(|node| &node.entries)
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &K> {
        self.iter().map(|(key, _)| key)
    }
}

impl<K: Clone + Hash, V: Clone> Node<K, V> {
    fn new(entries: Entries<K, V>, children: Vec<Link<K, V>>) -> Self {
        Self { entries, children, _counted: Allocation::new(size_of::<Self>() + LEAF_ENTRIES * size_of::<(K, V)>()) }
    }

    /// The entries among which `key` belongs, no longer shared and with room for it.
    fn leaf_for<'a>(link: &'a mut Link<K, V>, key: &K, depth: u32) -> &'a mut Entries<K, V> {
        let node = Rc::make_mut(link.get_or_insert_with(|| Rc::new(Self::new(Entries::new(), Vec::new()))));
        if node.entries.len() > LEAF_ENTRIES && depth < u64::BITS / BITS {
            node.children = vec![None; WIDTH];
            for (key, value) in std::mem::take(&mut node.entries) {
                Self::leaf_for(&mut node.children[branch_of(&key, depth)], &key, depth + 1).push((key, value));
            }
        }
        if node.children.is_empty() {
            return &mut node.entries;
        }
        Self::leaf_for(&mut node.children[branch_of(key, depth)], key, depth + 1)
    }
}

impl<K: Clone + Hash, V: Clone> Clone for Node<K, V> {
    /// A node is copied only to be changed, so the copy has room for one more entry.
    fn clone(&self) -> Self {
        let mut entries = Entries::with_capacity(self.entries.len() + usize::from(self.children.is_empty()));
        for entry in &self.entries {
            entries.push(entry.clone());
        }
        Self::new(entries, self.children.clone())
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self { root: None, len: 0 }
    }
}

impl<K: Trace, V: Trace> Trace for Node<K, V> {
    fn trace(&self, tracer: &mut Tracer) {
        self.entries.as_slice().trace(tracer);
        self.children.trace(tracer);
    }
}

impl<K: Trace, V: Trace> Trace for Map<K, V> {
    fn trace(&self, tracer: &mut Tracer) {
        self.root.trace(tracer);
    }
}

#[cfg(test)]
mod tests {
    use super::Map;
    use std::collections::BTreeMap;

    #[test]
    fn every_version_agrees_with_an_ordinary_map() {
        let (mut map, mut model, mut versions) = (Map::default(), BTreeMap::new(), Vec::new());
        for step in 0..5000_u64 {
            let key = step * step % 1009;
            if step % 3 == 0 {
                assert_eq!(map.remove(&key), model.remove(&key));
            } else {
                assert_eq!(map.insert(key, step), model.insert(key, step));
            }
            if step % 250 == 0 {
                versions.push((map.clone(), model.clone()));
            }
        }
        for (map, model) in versions {
            assert_eq!(map.len(), model.len());
            assert_eq!(map.iter().copied().collect::<BTreeMap<_, _>>(), model);
            assert!((0..1009).all(|key| map.get(&key) == model.get(&key)));
        }
    }
}
