//! Cuts a graph into the stages that every run passes through, one after another.

use wf2powl_graph::{Rows, strong_components};

use super::junctions::{Arc, ENTRY, EXIT, Junctions};

/// Sweeps the strongly connected components in order. A stage ends where all the arcs that cross
/// the sweep line share their source, or share their target.
pub(super) fn split(graph: &Junctions) -> Vec<Junctions> {
    let successors = Rows::new(graph.count, graph.arcs.iter().map(|arc| (arc.from, arc.to)));
    let (components, component) = strong_components(&successors, [ENTRY]);
    let component_of = |junction: u32| component[junction as usize];
    let by_source = graph.arcs.iter().map(|&arc| (component_of(arc.from), arc));
    let by_source = Rows::new(components, by_source);

    let mut stages = Stages::new(graph);
    // For each junction, the arcs that leave it and that enter it across the line.
    let mut crossing = vec![(0u32, 0u32); graph.count];
    let mut arriving: Vec<Vec<Arc>> = vec![Vec::new(); components];
    let (mut sources, mut targets) = (0, 0);
    for current in 0..components as u32 {
        for arc in std::mem::take(&mut arriving[current as usize]) {
            sources -= u32::from(count_down(&mut crossing[arc.from as usize].0));
            targets -= u32::from(count_down(&mut crossing[arc.to as usize].1));
        }
        let is_inner = |arc: &&Arc| component_of(arc.to) == current;
        let arcs = by_source.row(current).iter();
        stages.arcs.extend(arcs.clone().filter(is_inner));
        let leaving = arcs.filter(|arc| !is_inner(arc));
        for &arc in leaving.clone() {
            sources += u32::from(count_up(&mut crossing[arc.from as usize].0));
            targets += u32::from(count_up(&mut crossing[arc.to as usize].1));
            arriving[component_of(arc.to) as usize].push(arc);
        }
        if let Some(arc) = leaving.clone().next() {
            if sources == 1 {
                stages.cut_at(arc.from);
            }
            stages.arcs.extend(leaving);
            if targets == 1 {
                stages.cut_at(arc.to);
            }
        }
    }
    stages.done
}

fn count_up(count: &mut u32) -> bool {
    *count += 1;
    *count == 1
}

fn count_down(count: &mut u32) -> bool {
    *count -= 1;
    *count == 0
}

struct Stages<'a> {
    whole: &'a Junctions,
    done: Vec<Junctions>,
    /// The first junction and the arcs of the stage that is being collected.
    first: u32,
    arcs: Vec<Arc>,
    /// For each junction, the last stage that used it and its number there.
    local: Vec<(usize, u32)>,
}

impl<'a> Stages<'a> {
    fn new(whole: &'a Junctions) -> Self {
        Self {
            whole,
            done: Vec::new(),
            first: ENTRY,
            arcs: Vec::new(),
            local: vec![(usize::MAX, 0); whole.count],
        }
    }

    fn cut_at(&mut self, last: u32) {
        let first = std::mem::replace(&mut self.first, last);
        let mut arcs = std::mem::take(&mut self.arcs);
        let mut count = 2;
        match &mut arcs[..] {
            [] => return,
            [only] if first != last => (only.from, only.to) = (ENTRY, EXIT),
            _ => {
                let mut local = |junction: u32| {
                    let slot = &mut self.local[junction as usize];
                    if slot.0 != self.done.len() {
                        *slot = (self.done.len(), count as u32);
                        count += 1;
                    }
                    slot.1
                };
                for arc in &mut arcs {
                    (arc.from, arc.to) = (local(arc.from), local(arc.to));
                }
                arcs.push(Arc::silent(ENTRY, local(first)));
                arcs.push(Arc::silent(local(last), EXIT));
            }
        }
        let mode = self.whole.mode;
        self.done.push(Junctions { mode, count, arcs });
    }
}
