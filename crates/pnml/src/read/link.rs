//! Looking up ids: arcs, references, subprocesses and final markings.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::{Draft, FinalTokens, Refusal, Role, Span, invalid, unsupported};
use crate::ids::Ids;

/// Nodes are given by their positions in the draft.
pub(super) struct Links {
    /// Whether the node is neither another name of a node nor replaced by a subprocess.
    pub(super) is_real: Vec<bool>,
    /// The source and the target of each arc in turn.
    pub(super) ends: Vec<u32>,
    /// Places with their tokens. Sorted, and without empty or repeated markings.
    pub(super) finals: Vec<Vec<(u32, u32)>>,
}

pub(super) fn link(draft: &Draft<'_>) -> Result<Links, Refusal> {
    let nodes = &draft.nodes;
    let (ids, repeated) = Ids::new(nodes.len(), |node| draft.text(nodes[node].id));
    let find = |id: Span| ids.find(draft.text(id));
    let mut real = follow_references(draft, find)?;
    for &(repeat, first) in &repeated {
        let (a, b) = (nodes[repeat], nodes[first]);
        if a.scope == b.scope || a.role != Role::Place || b.role != Role::Place {
            return Err(repeated_id(draft, repeat));
        }
        real[repeat] = first as u32;
    }

    let end = |i: usize| draft.arcs[i / 2].ends[i % 2];
    let mut ends = (ids.find_all(2 * draft.arcs.len(), |i| draft.text(end(i)))).map_err(|i| {
        let arc = &draft.arcs[i / 2];
        let (name, id) = (draft.describe_arc(arc), draft.quoted(end(i)));
        let message = format!("{name} dangles: no place or transition has the id {id}");
        let hint = "remove the arc, or add the node";
        (invalid(message, hint), arc.at as usize)
    })?;
    let mut is_real: Vec<bool> = (0..).zip(&real).map(|(node, &to)| node == to).collect();
    if is_real.contains(&false) {
        ends.iter_mut().for_each(|end| *end = real[*end as usize]);
    }
    if !draft.subprocesses.is_empty() {
        for transition in refined_transitions(draft, find, &repeated, &ends)? {
            is_real[transition] = false;
        }
    }

    let mut finals = BTreeSet::new();
    let declared = draft.finals.iter().chain([&draft.final_places]);
    for marking in declared.filter(|marking| !marking.is_empty()) {
        let mut places = BTreeMap::new();
        for &FinalTokens {
            place: id,
            tokens,
            at,
        } in marking
        {
            let place = find(id).map(|node| real[node]);
            let place = place.filter(|&node| nodes[node as usize].role == Role::Place);
            let place = place.ok_or_else(|| {
                let id = draft.quoted(id);
                let message = format!("the final marking names {id}, which is no place");
                (invalid(message, "correct or remove the final marking"), at)
            })?;
            places.insert(place, tokens);
        }
        finals.insert(Vec::from_iter(places));
    }
    Ok(Links {
        is_real,
        ends,
        finals: finals.into_iter().collect(),
    })
}

/// For each node, the place or transition that it is or that it refers to.
fn follow_references(
    draft: &Draft<'_>,
    find: impl Fn(Span) -> Option<usize>,
) -> Result<Vec<u32>, Refusal> {
    const UNKNOWN: u32 = u32::MAX;
    let nodes = &draft.nodes;
    let is_place = |node: usize| matches!(nodes[node].role, Role::Place | Role::PlaceReference);
    let own = (0..).zip(nodes).map(|(i, node)| match node.role {
        Role::Place | Role::Transition => i,
        Role::PlaceReference | Role::TransitionReference => UNKNOWN,
    });
    let mut real: Vec<u32> = own.collect();
    let mut chain = Vec::new();
    for first in 0..nodes.len() {
        let mut node = first;
        while real[node] == UNKNOWN {
            chain.push(node);
            let next = find(nodes[node].name).filter(|&next| is_place(next) == is_place(node));
            node = next.filter(|_| chain.len() <= nodes.len()).ok_or_else(|| {
                let (id, to) = (draft.quoted(nodes[node].id), draft.quoted(nodes[node].name));
                let kind = if is_place(node) {
                    "place"
                } else {
                    "transition"
                };
                let message = format!("the reference {id} to {to} leads to no {kind}");
                let hint = "point it at a node of this net";
                (invalid(message, hint), nodes[node].at as usize)
            })?;
        }
        for reference in chain.drain(..) {
            real[reference] = real[node];
        }
    }
    Ok(real)
}

/// The transitions that WoPeD subprocesses replace. A subprocess repeats exactly the places around
/// its transition; one that has no transitions of its own replaces nothing.
fn refined_transitions(
    draft: &Draft<'_>,
    find: impl Fn(Span) -> Option<usize>,
    repeated: &[(usize, usize)],
    ends: &[u32],
) -> Result<Vec<usize>, Refusal> {
    let nodes = &draft.nodes;
    let is_transition = |&node: &usize| nodes[node].role == Role::Transition;
    let pages = (draft.subprocesses.iter()).map(|&page| find(page).filter(is_transition));
    let refines: Vec<Option<usize>> = [None].into_iter().chain(pages).collect();
    let transitions = nodes.iter().filter(|node| node.role == Role::Transition);
    let replaced: BTreeSet<usize> =
        (transitions.filter_map(|t| refines[t.scope as usize])).collect();

    let arcs = ends
        .chunks(2)
        .flat_map(|arc| [(arc[0], arc[1]), (arc[1], arc[0])]);
    let around: BTreeSet<(usize, usize)> = arcs.map(|(a, b)| (a as usize, b as usize)).collect();
    let mut shared = BTreeSet::new();
    for &(repeat, first) in repeated {
        // The page may come before the outer place, or between two pages that both repeat it.
        let sides = [repeat, first].map(|node| refines[nodes[node].scope as usize]);
        let sides = sides
            .into_iter()
            .flatten()
            .map(|transition| (transition, first));
        let mut sides = sides.filter(|side| around.contains(side)).peekable();
        if sides.peek().is_none() {
            return Err(repeated_id(draft, repeat));
        }
        shared.extend(sides);
    }
    match (around.difference(&shared)).find(|(transition, _)| replaced.contains(transition)) {
        None => Ok(replaced.into_iter().collect()),
        Some(&(transition, place)) => {
            let [id, place] = [transition, place].map(|node| draft.quoted(nodes[node].id));
            let message = format!("the subprocess {id} lacks the place {place} of its transition");
            let hint = "open and save the subprocess in its editor, or flatten the net";
            Err((unsupported(message, hint), nodes[transition].at as usize))
        }
    }
}

fn repeated_id(draft: &Draft<'_>, node: usize) -> Refusal {
    let node = draft.nodes[node];
    let message = format!("two nodes have the id {}", draft.quoted(node.id));
    (invalid(message, "give each its own id"), node.at as usize)
}
