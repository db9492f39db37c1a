//! Which requirements bear on each other.
//!
//! Atoms that share a name form a *cluster*, and so does each free parameter by itself. The truth of an atom
//! says nothing about those of other clusters. Requirements that read one cluster are *neighbours*, and chains
//! of neighbours form a *component*. Traces of different components can be laid over each other.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::set::Set;
use crate::trusted::expression::stem;
use crate::trusted::formula::{Connective, Formula, Node};

pub struct Links<'a> {
    set: &'a Set<'a>,
    /// For each atom of the whole, and then each parameter, the first of its cluster.
    cluster: Vec<usize>,
    /// By cluster, the requirements that read it.
    readers: Vec<Vec<usize>>,
    /// For each cluster of several atoms, `true | a | b | ...`.
    mentions: FxHashMap<usize, Formula>,
    /// For each requirement, the first of its component.
    pub component: Vec<usize>,
}

impl<'a> Links<'a> {
    pub fn new(set: &'a Set<'a>) -> Links<'a> {
        let atoms = &set.whole.props;
        let uses = atoms
            .iter()
            .enumerate()
            .flat_map(|(index, atom)| atom.names().into_iter().map(move |name| (stem(name), index)));
        let cluster = classes(atoms.len() + set.whole.params.len(), uses.into_group_map().values());
        let mut links = Links {
            set,
            readers: vec![Vec::new(); cluster.len()],
            mentions: mentions(set.whole, &cluster),
            cluster,
            component: Vec::new(),
        };
        for (index, formula) in set.formulas.iter().enumerate() {
            links.clusters_of(formula).into_iter().for_each(|cluster| links.readers[cluster].push(index));
        }
        links.component = classes(set.formulas.len(), &links.readers);
        links
    }

    fn clusters_of(&self, formula: &Formula) -> Vec<usize> {
        let whole = self.set.whole;
        let atoms = formula.props.iter().filter_map(|atom| whole.props.get_index_of(atom));
        let free = formula.params.iter().filter(|param| self.set.is_free(param));
        let params = free.filter_map(|param| Some(whole.props.len() + whole.params.get_index_of(param)?));
        atoms.chain(params).map(|index| self.cluster[index]).unique().collect()
    }

    /// The requirements whose truth may change with the atoms and parameters of `formula`, in order.
    pub fn readers_of(&self, formula: &Formula) -> Vec<usize> {
        let readers = self.clusters_of(formula).into_iter().flat_map(|cluster| &self.readers[cluster]);
        readers.copied().sorted().dedup().collect()
    }

    /// Conjuncts that demand nothing. With them, a trace of the `parts` decides every atom of their clusters,
    /// and each name is read as it is in the whole.
    pub fn context_of(&self, parts: &[&Formula]) -> Vec<&Formula> {
        let clusters = parts.iter().flat_map(|part| self.clusters_of(part)).unique();
        clusters.filter_map(|cluster| self.mentions.get(&cluster)).collect()
    }
}

fn mentions(whole: &Formula, cluster: &[usize]) -> FxHashMap<usize, Formula> {
    let mut arena = whole.without_nodes();
    let members = (0..whole.props.len()).into_group_map_by(|&atom| cluster[atom]);
    let mut mentions = FxHashMap::default();
    for (first, atoms) in members {
        // A lone atom may still have its declaration from another requirement.
        if atoms.len() > 1 || whole.declarations().next().is_some() {
            let mut root = arena.add(Node::Const(true), 0..0);
            for atom in atoms {
                let atom = arena.add(Node::Prop(atom as u32), 0..0);
                root = arena.add(Node::Binary(Connective::Or, root, atom), 0..0);
            }
            mentions.insert(first, arena.subformula(root));
        }
    }
    mentions
}

/// For each number below `count`, the least one that a chain of `groups` joins it to.
fn classes<'g>(count: usize, groups: impl IntoIterator<Item = &'g Vec<usize>>) -> Vec<usize> {
    fn root(parent: &mut [usize], mut item: usize) -> usize {
        while parent[item] != item {
            parent[item] = parent[parent[item]];
            item = parent[item];
        }
        item
    }
    let mut parent = Vec::from_iter(0..count);
    for (&one, &other) in groups.into_iter().flat_map(|group| group.iter().tuple_windows()) {
        let one = root(&mut parent, one);
        let other = root(&mut parent, other);
        parent[one.max(other)] = one.min(other);
    }
    (0..count).map(|item| root(&mut parent, item)).collect()
}
