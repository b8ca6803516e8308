//! Resolving what ids refer to: references, subprocesses and final markings.

use std::collections::{BTreeMap, BTreeSet};

use wf2powl_xml::{Error, ErrorKind, quoted};

use super::draft::{Draft, Refusal, invalid, unsupported};
use super::nodes::{NodeIndex, Role};

/// Places with their tokens, sorted.
pub(super) type FinalMarking = Vec<(NodeIndex, u32)>;

pub(super) struct Links {
    /// For each node, whether it is neither another name of a node nor replaced by a subprocess.
    pub(super) is_real: Vec<bool>,
    /// For each node, the place or transition that it is a name of. Empty if each is its own.
    real: Vec<NodeIndex>,
    /// Sorted, and without empty or repeated markings.
    pub(super) finals: Vec<FinalMarking>,
}

impl Links {
    /// The source and the target of the arc at a position.
    #[inline]
    pub(super) fn ends(&self, draft: &Draft, arc: usize) -> [NodeIndex; 2] {
        draft.arcs.ends()[arc].map(|node| self.real(node))
    }

    #[inline]
    fn real(&self, node: NodeIndex) -> NodeIndex {
        self.real.get(node.index()).copied().unwrap_or(node)
    }
}

pub(super) fn link(draft: &mut Draft) -> Result<Links, Refusal> {
    let dangling = draft.arcs.finish(&mut draft.nodes).err();
    if draft.nodes.texts.has_overflowed || draft.arcs.has_overflowed() {
        let error = Error::new(ErrorKind::Limit, "the names take over 4 GiB");
        return Err((error, draft.at));
    }
    let mut links = aliases(draft)?;
    if let Some((position, side)) = dangling {
        let arc = draft.arc(position);
        let (name, id) = (arc.describe(), quoted(arc.ends[side]));
        let message = format!("{name} dangles: no place or transition has the id {id}");
        return Err((invalid(message, "remove the arc, or add the node"), arc.at));
    }
    if !draft.subprocesses.is_empty() {
        for transition in refined_transitions(draft, &links)? {
            links.is_real[transition.index()] = false;
        }
    }
    links.finals = final_markings(draft, &links)?;
    draft.nodes.forget_ids();
    Ok(links)
}

/// Finds the nodes that are only other names: references, and places that a subprocess repeats.
fn aliases(draft: &Draft) -> Result<Links, Refusal> {
    let nodes = &draft.nodes;
    let mut links = Links {
        is_real: vec![true; nodes.len()],
        real: Vec::new(),
        finals: Vec::new(),
    };
    if nodes.repeated().next().is_none() && !nodes.iter().any(|node| is_reference(node.role)) {
        return Ok(links);
    }
    links.real = follow_references(draft)?;
    for [repeat, first] in nodes.repeated() {
        let (a, b) = (nodes[repeat], nodes[first]);
        if a.scope == b.scope || a.role != Role::Place || b.role != Role::Place {
            return Err(repeated_id(draft, repeat));
        }
        links.real[repeat.index()] = first;
    }
    for node in nodes.indices() {
        links.is_real[node.index()] = links.real(node) == node;
    }
    Ok(links)
}

fn is_reference(role: Role) -> bool {
    matches!(role, Role::PlaceReference | Role::TransitionReference)
}

/// For each node, the place or transition that it is or that it refers to.
fn follow_references(draft: &Draft) -> Result<Vec<NodeIndex>, Refusal> {
    let nodes = &draft.nodes;
    let is_place = |node: NodeIndex| matches!(nodes[node].role, Role::Place | Role::PlaceReference);
    let mut real = vec![NodeIndex::UNKNOWN; nodes.len()];
    for node in nodes
        .indices()
        .filter(|&node| !is_reference(nodes[node].role))
    {
        real[node.index()] = node;
    }
    let mut chain = Vec::new();
    for mut node in nodes.indices() {
        while real[node.index()] == NodeIndex::UNKNOWN {
            chain.push(node);
            // A chain that is longer than the list of nodes goes round in a circle.
            let fits = |&next: &_| is_place(next) == is_place(node) && chain.len() <= nodes.len();
            let Some(next) = nodes.find(nodes[node].name).filter(fits) else {
                let (id, to) = (draft.quoted(nodes[node].id), draft.quoted(nodes[node].name));
                let kind = if is_place(node) {
                    "place"
                } else {
                    "transition"
                };
                let message = format!("the reference {id} to {to} leads to no {kind}");
                let hint = "point it at a node of this net";
                return Err((invalid(message, hint), nodes[node].at as usize));
            };
            node = next;
        }
        for reference in chain.drain(..) {
            real[reference.index()] = real[node.index()];
        }
    }
    Ok(real)
}

/// The transitions that WoPeD subprocesses replace. A subprocess repeats exactly the places around
/// its transition; one that has no transitions of its own replaces nothing.
fn refined_transitions(draft: &Draft, links: &Links) -> Result<BTreeSet<NodeIndex>, Refusal> {
    let nodes = &draft.nodes;
    let is_transition = |&node: &NodeIndex| nodes[node].role == Role::Transition;
    let pages = (draft.subprocesses.iter()).map(|&page| nodes.find(page).filter(is_transition));
    // For each scope, the transition that it refines.
    let refines: Vec<Option<NodeIndex>> = [None].into_iter().chain(pages).collect();
    let transitions = nodes.iter().filter(|node| node.role == Role::Transition);
    let replaced = BTreeSet::from_iter(transitions.filter_map(|t| refines[t.scope as usize]));

    let arcs = (0..draft.arcs.len()).map(|arc| links.ends(draft, arc));
    let around = BTreeSet::from_iter(arcs.flat_map(|[u, v]| [(u, v), (v, u)]));
    let mut shared = BTreeSet::new();
    for [repeat, first] in nodes.repeated() {
        // The page may come before the outer place, or between two pages that both repeat it.
        let sides = [repeat, first].map(|node| refines[nodes[node].scope as usize]);
        let sides = sides.into_iter().flatten().map(|t| (t, first));
        let mut sides = sides.filter(|side| around.contains(side)).peekable();
        if sides.peek().is_none() {
            return Err(repeated_id(draft, repeat));
        }
        shared.extend(sides);
    }
    match (around.difference(&shared)).find(|(transition, _)| replaced.contains(transition)) {
        None => Ok(replaced),
        Some(&(transition, place)) => {
            let [id, place] = [transition, place].map(|node| draft.quoted(nodes[node].id));
            let message = format!("the subprocess {id} lacks the place {place} of its transition");
            let hint = "open and save the subprocess in its editor, or flatten the net";
            Err((unsupported(message, hint), nodes[transition].at as usize))
        }
    }
}

fn final_markings(draft: &Draft, links: &Links) -> Result<Vec<FinalMarking>, Refusal> {
    let mut finals = BTreeSet::new();
    let declared = draft.finals.iter().chain([&draft.final_places]);
    for marking in declared.filter(|marking| !marking.is_empty()) {
        let mut places = BTreeMap::new();
        for entry in marking {
            let node = draft.nodes.find(entry.place).map(|node| links.real(node));
            let Some(place) = node.filter(|&node| draft.nodes[node].role == Role::Place) else {
                let id = draft.quoted(entry.place);
                let message = format!("the final marking names {id}, which is no place");
                let hint = "correct or remove the final marking";
                return Err((invalid(message, hint), entry.at));
            };
            places.insert(place, entry.tokens);
        }
        finals.insert(Vec::from_iter(places));
    }
    Ok(finals.into_iter().collect())
}

fn repeated_id(draft: &Draft, node: NodeIndex) -> Refusal {
    let node = draft.nodes[node];
    let message = format!("two nodes have the id {}", draft.quoted(node.id));
    (invalid(message, "give each its own id"), node.at as usize)
}
