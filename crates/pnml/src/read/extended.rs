//! From a linked draft to a net with weights, several tokens, inhibitor and reset arcs.

use std::collections::BTreeMap;

use wf2powl_complete::{ExtendedBuilder, ExtendedNet};
use wf2powl_net::{PetriNet, PlaceId, TransitionId};
use wf2powl_xml::{Error, ErrorKind, Unnamed, Warning};

use super::assemble::{Assembly, Connection, sinks_warning};
use super::draft::{ArcKind, Draft, Inscription, Refusal, unsupported};
use super::link::Links;
use super::nodes::NodeIndex;

type Marking = Vec<(PlaceId, u32)>;

/// Markings that the file lacks follow from its arcs: the net starts with a token in its only
/// source. It ends with one in its only sink, with every token in one of several, or else empty.
pub(super) fn assemble(
    draft: &Draft,
    links: &Links,
    unnamed: Unnamed,
    warnings: &mut Vec<Warning>,
) -> Result<ExtendedNet, Refusal> {
    let mut assembly = Assembly::with_nodes(draft, links, unnamed);
    let arcs = summed_arcs(&mut assembly)?;
    assembly.connect_special();
    let mut initial: Marking = assembly.initial.iter().map(|&p| (p, 1)).collect();
    for &(node, tokens) in &draft.crowded {
        // The first token is there already.
        initial.extend(assembly.place(node).map(|p| (p, tokens - 1)));
    }
    let counted = |&(node, tokens): &(NodeIndex, u32)| Some((assembly.place(node)?, tokens));
    let mut finals: Vec<Marking> = (links.finals.iter())
        .map(|marking| marking.iter().filter_map(counted).collect())
        .collect();

    let mut builder = ExtendedBuilder::from(std::mem::take(&mut assembly.builder));
    let mut emptied = Vec::new();
    for (&(t, p, role), &weight) in &arcs {
        match role {
            ArcRole::Input => builder.take(p, t, weight),
            ArcRole::Output => builder.give(t, p, weight),
            ArcRole::Inhibitor => builder.inhibit_from(p, t, weight),
            ArcRole::Reset => {
                builder.reset(p, t);
                emptied.push(p);
            }
        }
    }
    emptied.sort_unstable();
    let built = |error: wf2powl_net::BuildError| assembly.explain(error.into());
    let net = (*builder).clone().build().map_err(built)?;
    if initial.is_empty() {
        initial = inferred_start(&net).ok_or_else(|| lacks(draft, "initial", "starts"))?;
    }
    if finals.is_empty() {
        let is_sink = |&p: &PlaceId| {
            net.consumers(p).is_empty()
                && !net.producers(p).is_empty()
                && emptied.binary_search(&p).is_err()
        };
        match net.places().filter(is_sink).collect::<Vec<_>>()[..] {
            [] if draft.finals.is_empty() && !net.transitions().any(|t| ends(&net, t)) => {
                return Err(lacks(draft, "final", "ends"));
            }
            [] => {}
            [sink] => finals.push(vec![(sink, 1)]),
            ref sinks => {
                sinks.iter().for_each(|&sink| builder.set_end(sink));
                warnings.push(sinks_warning(&net, sinks));
            }
        }
    }
    builder.build(&initial, &finals).map_err(built)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ArcRole {
    Input,
    Output,
    Inhibitor,
    Reset,
}

/// The weight of each arc. Doubled arcs add up. Those of XOR splits and joins go to the assembly.
fn summed_arcs(
    assembly: &mut Assembly<'_>,
) -> Result<BTreeMap<(TransitionId, PlaceId, ArcRole), u32>, Refusal> {
    let draft = assembly.draft;
    let mut inscriptions = draft.inscriptions.iter().peekable();
    let mut weights = BTreeMap::new();
    for position in 0..draft.arcs.len() {
        let inscription = inscriptions.next_if(|&&(inscribed, _)| inscribed == position);
        let inscription = inscription.map_or(Inscription::ORDINARY, |&(_, found)| found);
        let Some(connection @ Connection { place, t, is_input }) = assembly.connection(position)?
        else {
            continue;
        };
        if inscription == Inscription::ORDINARY && assembly.add_if_special(connection) {
            continue;
        }
        if assembly.is_special(t) {
            let arc = draft.arc(position);
            let name = arc.describe();
            let message = format!("{name} is no ordinary arc, and its transition no ordinary one");
            let hint = "model the split or join with places and transitions";
            return Err((unsupported(message, hint), arc.at));
        }
        // Tools disagree on which way inhibitor and reset arcs point.
        let role = match inscription.kind {
            ArcKind::Inhibitor => ArcRole::Inhibitor,
            ArcKind::Reset => ArcRole::Reset,
            ArcKind::Normal | ArcKind::Read if is_input => ArcRole::Input,
            ArcKind::Normal | ArcKind::Read => ArcRole::Output,
        };
        let weight = inscription.weight;
        (weights.entry((t, place, role)))
            .and_modify(|known: &mut u32| match role {
                ArcRole::Inhibitor => *known = weight.min(*known),
                _ => *known = weight.saturating_add(*known),
            })
            .or_insert(weight);
    }
    Ok(weights)
}

/// A token in the only source; or none, if a transition can start the net by itself.
fn inferred_start(net: &PetriNet) -> Option<Marking> {
    let is_source = |&p: &PlaceId| net.producers(p).is_empty() && !net.consumers(p).is_empty();
    let starts = |t| net.inputs(t).is_empty() && !net.outputs(t).is_empty();
    match net.places().filter(is_source).collect::<Vec<_>>()[..] {
        [source] => Some(vec![(source, 1)]),
        [] if net.transitions().any(starts) => Some(Vec::new()),
        _ => None,
    }
}

/// Whether a transition takes tokens and gives none.
fn ends(net: &PetriNet, t: TransitionId) -> bool {
    net.outputs(t).is_empty() && !net.inputs(t).is_empty()
}

fn lacks(draft: &Draft, marking: &str, verb: &str) -> Refusal {
    let message = format!("the net has no {marking} marking, and no one place where it {verb}");
    let error = Error::new(ErrorKind::NotWorkflowNet, message);
    (
        error.with_hint(format!("declare the {marking} marking")),
        draft.at,
    )
}
