//! From a fault of the diagram's token game to its cause in the diagram's own terms.

mod dead;
mod doubled;
mod lines;
mod replay;
mod report;
mod scene;
mod stuck;

use std::collections::{BTreeMap, HashSet};

use wf2powl_net::PlaceId;

use self::replay::{Replay, Visit};
pub use self::report::{Diagnosis, DiagnosisKind, Phase, RunLine, RunStep};
use self::scene::{Cause, Scene};
use crate::read::graph::Graph;
use crate::read::index::{EdgeId, MessageId, NodeId};
use crate::read::process::Kind;
use crate::read::words::Words;
use crate::semantics::facts::Facts;
use crate::semantics::step::Place;
use crate::semantics::{Fault, FaultKind, Game};

/// `happening` has the nodes that happen in some run, if that is known. It tells why a task is dead.
pub(crate) fn diagnose(
    graph: &Graph,
    facts: &Facts,
    game: &Game,
    fault: &Fault,
    happening: Option<&HashSet<NodeId>>,
) -> Diagnosis {
    let mut scene = Scene {
        graph,
        facts,
        words: Words::new(graph),
        replay: Replay::new(graph, game, &fault.run),
    };
    let places = Vec::from_iter(
        fault
            .places
            .iter()
            .filter_map(|p| game.places.get(p.index()).copied()),
    );
    let mut at_end = None;
    let (kind, cause) = match fault.kind {
        FaultKind::Unsafe => {
            // Of several, a flow or a running subprocess is the one that the diagram shows.
            let shown = places
                .iter()
                .position(|place| place.node(graph).is_some())
                .unwrap_or(0);
            let cause = scene.second_token(places[shown]);
            at_end = through_the_end(&mut scene, places[shown], fault.places[shown]);
            (DiagnosisKind::SecondToken, cause)
        }
        FaultKind::Unbounded => (DiagnosisKind::PilesUp, scene.piles_up(&places)),
        FaultKind::Livelock => (DiagnosisKind::Livelock, scene.livelock()),
        FaultKind::DeadTransition => {
            let task = game.steps[fault.transitions[0].index()].act.node(graph);
            let task = task.expect("only activities have to happen");
            let cause = scene.dead_task(task, happening);
            (DiagnosisKind::DeadTask, cause)
        }
        FaultKind::Deadlock => (DiagnosisKind::Deadlock, scene.deadlock()),
        other => unreachable!("a game that ends with no token has no fault of kind {other:?}"),
    };
    scene.replay.finish_steps(&fault.run);
    let mut diagnosis = report(scene, kind, cause);
    diagnosis
        .tokens
        .extend(at_end.map(|end| (graph.nodes[end].id.clone(), 2)));
    diagnosis
}

/// Two tokens before a plain end event are easier to see when both have reached it.
fn through_the_end(scene: &mut Scene<'_>, place: Place, p: PlaceId) -> Option<NodeId> {
    let Place::Flow(edge) = place else {
        return None;
    };
    let end = scene.graph.edges[edge].target;
    let is_plain = scene.graph.nodes[end].kind == Kind::End
        && scene.facts.messages.senders(end).is_empty()
        && !scene.facts.throws.effects.contains_key(&end)
        && scene.facts.compensations.of(end).is_none();
    is_plain.then(|| {
        scene.replay.go_on_from(p);
        scene.replay.go_on_from(p);
        end
    })
}

fn report(scene: Scene<'_>, kind: DiagnosisKind, mut cause: Cause) -> Diagnosis {
    let graph = scene.graph;
    let mut seen = HashSet::new();
    cause.culprits.retain(|&v| seen.insert(v));
    cause.awaited.retain(|id| !id.is_empty());
    Diagnosis {
        kind,
        run: scene
            .replay
            .visits
            .iter()
            .map(|visit| run_step(graph, visit))
            .collect(),
        lines: scene.lines(&cause.culprits),
        culprits: cause
            .culprits
            .iter()
            .map(|&v| graph.nodes[v].id.clone())
            .collect(),
        tokens: tokens(&scene),
        cause: cause.text,
        awaited: cause.awaited,
        witness: scene.replay.witness(),
    }
}

fn run_step(graph: &Graph, visit: &Visit) -> RunStep {
    let flows = |edges: &[EdgeId]| {
        let ids = edges.iter().map(|&edge| graph.edges[edge].id.clone());
        ids.filter(|id| !id.is_empty()).collect()
    };
    let messages = |flows: &[MessageId]| {
        flows
            .iter()
            .map(|&i| graph.messages[i].id.clone())
            .collect()
    };
    RunStep {
        node: graph.nodes[visit.node].id.clone(),
        phase: visit.phase,
        flows_in: flows(&visit.arrival.flows),
        flows_out: flows(&visit.flows_out),
        sent: messages(&visit.sent),
        received: messages(&visit.arrival.messages),
    }
}

/// A token that has moved up to a node which has not happened still lies on its flow.
fn tokens(scene: &Scene<'_>) -> Vec<(String, u32)> {
    let graph = scene.graph;
    let mut counts = BTreeMap::new();
    for (place, tokens) in scene
        .replay
        .tokens()
        .filter(|(place, _)| !place.is_memory())
    {
        for token in tokens {
            let flows = match &place {
                Place::Flow(edge) => std::slice::from_ref(edge),
                // The tokens inside say where it is.
                Place::Running(_) if tokens.len() == 1 => continue,
                Place::Due(..) | Place::Calling(..) => continue,
                Place::Waiting(_) | Place::Ready(_) => token.arrival.flows.get(..1).unwrap_or(&[]),
                Place::Joining(..) => &token.arrival.flows,
                _ => &[],
            };
            let on_flows = flows.iter().map(|&edge| match &graph.edges[edge] {
                edge if edge.id.is_empty() => &graph.nodes[edge.target].id,
                edge => &edge.id,
            });
            let in_node = place.node(graph).filter(|_| flows.is_empty());
            for id in on_flows.chain(in_node.map(|v| &graph.nodes[v].id)) {
                *counts.entry(id.clone()).or_insert(0) += 1;
            }
        }
    }
    counts.into_iter().collect()
}
