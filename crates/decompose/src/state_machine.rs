//! The choice graph of a state machine.

use wf2powl_graph::Rows;
use wf2powl_model::{ModelBuilder, ModelError, NodeId, Vertex};

/// A sub-model that leads from one state to another.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub(crate) from: u32,
    pub(crate) child: NodeId,
    pub(crate) to: u32,
}

/// The paths from `entry` to `exit`, over the states `0..states`. Every move must lie on one.
///
/// A state with m ways in and n ways out becomes m·n edges, or a silent child if that is smaller.
pub(crate) fn choice_graph(
    builder: &mut ModelBuilder,
    states: usize,
    (entry, exit): (u32, u32),
    moves: &[Move],
) -> Result<NodeId, ModelError> {
    let leads = |step: &Move, from, to| (step.from, step.to) == (from, to);
    match moves {
        [a, b] | [b, a] if entry != exit && leads(a, entry, exit) && leads(b, exit, entry) => {
            return builder.do_redo(a.child, b.child);
        }
        _ => {}
    }
    let mut children: Vec<NodeId> = moves.iter().map(|step| step.child).collect();
    if moves.iter().all(|step| leads(step, entry, exit)) {
        let choice = builder.choice(&children)?;
        if entry == exit {
            builder.make_skippable(choice);
            builder.make_repeatable(choice);
        }
        return Ok(choice);
    }

    let numbered = moves.iter().enumerate();
    let ways_in = numbered
        .clone()
        .map(|(i, step)| (step.to, Vertex::Child(i)));
    let ways_in = Rows::new(states, [(entry, Vertex::Start)].into_iter().chain(ways_in));
    let ways_out = numbered.map(|(i, step)| (step.from, Vertex::Child(i)));
    let ways_out = Rows::new(states, ways_out.chain([(exit, Vertex::End)]));
    let mut edges = Vec::with_capacity(2 * moves.len() + 2);
    for state in 0..states as u32 {
        let (before, after) = (ways_in.row(state), ways_out.row(state));
        if before.len() * after.len() <= before.len() + after.len() + 1 {
            edges.extend((before.iter()).flat_map(|&u| after.iter().map(move |&v| (u, v))));
        } else {
            let junction = Vertex::Child(children.len());
            children.push(builder.silent());
            edges.extend(before.iter().map(|&u| (u, junction)));
            edges.extend(after.iter().map(|&v| (junction, v)));
        }
    }
    builder.choice_graph(&children, &edges)
}
