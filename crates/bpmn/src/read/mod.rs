//! Reading: the XML becomes processes, and the chosen one a checked flow graph. Each of its scopes,
//! the process and every subprocess, becomes a workflow net of its own, and these are put together.

mod errors;
mod flatten;
mod graph;
mod inclusive;
mod parse;
mod process;
mod terminate;
mod translate;

use std::collections::BTreeSet;

use wf2powl_net::WorkflowNet;
use wf2powl_xml::{Candidate, Document, Error, ReadOptions, Unnamed, Warning, select};

use self::graph::Graph;
use self::parse::Definitions;
use self::process::{Kind, Process, Refusal, local};

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The net. Each node is described in terms of the file's tasks, gateways, events and flows.
    pub net: WorkflowNet,
    /// What was ignored or interpreted and might matter, each kind once.
    pub warnings: Vec<Warning>,
}

/// Reads the control flow of one process.
///
/// # Errors
/// See [`ErrorKind`](crate::ErrorKind).
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading, Error> {
    let _span = tracing::info_span!("read_bpmn").entered();
    let document = Document::decode(bytes)?;
    let mut definitions = parse::definitions(&document)?;
    let mut process = choose(&mut definitions, options.select.as_deref())?;
    let net = to_net(&mut process, options.unnamed);
    let net = net.map_err(|(error, at)| document.locate(error, at))?;

    let messages = (definitions.first_message_flow).map(|at| ("message flows are ignored", at));
    let notes = messages.into_iter().chain(process.notes);
    let notes = notes.map(|(text, at)| document.warn(text, at));
    let warnings = document.warning().into_iter().chain(notes).collect();
    Ok(Reading { net, warnings })
}

/// Empty pools are not on offer, and a process that another one calls only when it is asked for.
fn choose<'a>(
    definitions: &mut Definitions<'a>,
    wanted: Option<&str>,
) -> Result<Process<'a>, Error> {
    let Definitions {
        processes,
        pools,
        called,
        ..
    } = definitions;
    processes.retain(|process| !process.nodes.is_empty() || process.refusal.is_some());
    let called: BTreeSet<&str> = called.iter().map(|id| local(id)).collect();
    let is_main = |process: &Process<'_>| !called.contains(&*process.id);
    if wanted.is_none() && processes.iter().filter(|p| is_main(p)).count() == 1 {
        processes.retain(is_main);
    }
    for process in processes.iter_mut() {
        if let Some((id, name)) = pools.remove(&*process.id) {
            process.aliases = vec![id.into_owned(), process.name.clone()];
            if !name.is_empty() {
                process.name = name;
            }
        }
    }
    let candidates = processes.iter().map(|process| Candidate {
        id: &process.id,
        name: &process.name,
        aliases: process.aliases.iter().map(String::as_str).collect(),
    });
    let noun = if processes.is_empty() {
        "process"
    } else {
        "pool"
    };
    let chosen = select(&candidates.collect::<Vec<_>>(), wanted, noun)?;
    Ok(processes.swap_remove(chosen))
}

fn to_net(process: &mut Process<'_>, unnamed: Unnamed) -> Result<WorkflowNet, Refusal> {
    if let Some(refusal) = process.refusal.take() {
        return Err(refusal);
    }
    let mut nodes = process.nodes.iter();
    let nameless = nodes.find(|node| node.kind == Kind::Task && node.name.is_empty());
    if let (Some(task), Unnamed::Auto) = (nameless, unnamed) {
        process.note(task.at, "a task without a name is labelled with its id");
    }
    process.find_unique_names();
    let graph = Graph::new(process)?;
    let joins = inclusive::match_joins(&graph)?;
    let catchers = errors::catchers(&graph)?;
    let scopes = (0..graph.members.row_count() as u32)
        .map(|scope| translate::scope(&graph, &joins, &catchers, scope, unnamed))
        .collect::<Result<Vec<_>, _>>()?;
    let net = flatten::flatten(&graph, scopes)?;
    if let Some(at) = graph
        .implied_condition
        .map(|activity| graph.node(activity).at)
    {
        process.note(
            at,
            "flows beside a default flow are read as conditional, though they have no condition",
        );
    }
    Ok(net)
}
