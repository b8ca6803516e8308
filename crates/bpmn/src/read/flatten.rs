//! Putting the net of each subprocess in place of its transition, in one pass.

use std::collections::HashMap;

use wf2powl_net::{NetBuilder, PlaceId, WorkflowNet};
use wf2powl_xml::{Error, ErrorKind};

use super::graph::Graph;
use super::process::Refusal;
use super::translate::Scope;

pub(super) fn flatten(graph: &Graph<'_>, mut scopes: Vec<Scope>) -> Result<WorkflowNet, Refusal> {
    if scopes.len() == 1 {
        return Ok(scopes.swap_remove(0).net);
    }
    let mut flat = NetBuilder::new();
    if let Some(name) = scopes[0].net.name() {
        flat.set_name(name);
    }
    let copy_places =
        |Scope { net, .. }: &Scope| net.places().map(|p| flat.place_like(net, p)).collect();
    let places: Vec<Vec<PlaceId>> = scopes.iter().map(copy_places).collect();
    let mut thrown = HashMap::new();
    for (scope, own) in scopes.iter().zip(&places) {
        let Scope {
            net, subprocesses, ..
        } = scope;
        let copies = |set: &[PlaceId]| Vec::from_iter(set.iter().map(|p| own[p.index()]));
        for t in net.transitions() {
            let copy = match net.is_auxiliary(t) {
                true => flat.auxiliary_transition(net.transition_id(t)),
                false => flat.transition(net.transition_id(t), net.label(t)),
            };
            flat.set_description(copy, &net.describe(t));
            let (mut inputs, mut outputs) = (copies(net.inputs(t)), copies(net.outputs(t)));
            let mut error_for = |&catcher: &u32| {
                vec![*thrown.entry(catcher).or_insert_with(|| {
                    let place = flat.place("");
                    flat.set_description(
                        place,
                        &format!("the error for {}", graph.node(catcher).describe()),
                    );
                    place
                })]
            };
            if let Some(catcher) = scope.throws.get(&net.inputs(t)[0]) {
                outputs = error_for(catcher);
            } else if let Some(catcher) = scope.catches.get(&t) {
                inputs = error_for(catcher);
            }
            let Ok(i) = subprocesses.binary_search_by_key(&t, |&(t, _)| t) else {
                flat.connect(&inputs, copy, &outputs);
                continue;
            };
            let content = subprocesses[i].1 as usize;
            let (inner, inner_places) = (&scopes[content].net, &places[content]);
            let exit = flat.auxiliary_transition("");
            flat.set_description(exit, &format!("the end of {}", net.describe(t)));
            flat.connect(&inputs, copy, &[inner_places[inner.source().index()]]);
            flat.connect(&[inner_places[inner.sink().index()]], exit, &outputs);
        }
    }
    let net = flat.build().map_err(|error| error.to_string());
    (net.and_then(|net| WorkflowNet::new(net).map_err(|error| error.to_string())))
        .map_err(|message| (Error::new(ErrorKind::Limit, message), graph.process.at))
}
