//! The nets of Experiment 1: random process trees, translated block by block.

use anyhow::Result;
use fastrand::Rng;
use wf2powl::model::Operator;
use wf2powl::net::{NetBuilder, PlaceId, WorkflowNet};

use crate::files::ModelFile;

const TREES: usize = 1_000;
/// The number of activities is triangular, with this least, likeliest and largest value.
const ACTIVITIES: [f64; 3] = [10.0, 50.0, 200.0];
const OPERATORS: [Operator; 4] = [
    Operator::Sequence,
    Operator::Choice,
    Operator::Parallel,
    Operator::Loop,
];
/// How often the new branch of a choice, or the way back of a loop, is silent.
const SILENT_SHARE: f64 = 0.2;

/// A tree is a vector of these, with its root first.
#[derive(Clone, Copy)]
enum Node {
    Activity(usize),
    Silent,
    Block(Operator, [usize; 2]),
}

pub(super) fn nets(seed: u64) -> Result<Vec<ModelFile>> {
    let rng = &mut Rng::with_seed(seed);
    let file = |number| {
        let (size, mut bytes) = (activities(rng), Vec::new());
        wf2powl_pnml::write(&translate(&grow(rng, size))?, &mut bytes)?;
        let name = format!("tree_{number}.pnml");
        Ok(ModelFile { name, bytes })
    };
    (1..=TREES).map(file).collect()
}

fn activities(rng: &mut Rng) -> usize {
    let [least, mode, most] = ACTIVITIES;
    let (share, width) = (rng.f64(), most - least);
    let size = if share * width < mode - least {
        least + (share * width * (mode - least)).sqrt()
    } else {
        most - ((1.0 - share) * width * (most - mode)).sqrt()
    };
    size.round() as usize
}

/// Again and again, a random activity becomes a random operator over itself and a new leaf.
fn grow(rng: &mut Rng, activities: usize) -> Vec<Node> {
    let (mut tree, mut leaves) = (vec![Node::Activity(0)], vec![0]);
    while leaves.len() < activities {
        let chosen = rng.u32(..leaves.len() as u32) as usize;
        let operator = OPERATORS[rng.u32(..OPERATORS.len() as u32) as usize];
        let children = [tree.len(), tree.len() + 1];
        tree[leaves[chosen]] = Node::Block(operator, children);
        tree.push(Node::Activity(chosen));
        leaves[chosen] = children[0];
        if matches!(operator, Operator::Choice | Operator::Loop) && rng.f64() < SILENT_SHARE {
            tree.push(Node::Silent);
        } else {
            tree.push(Node::Activity(leaves.len()));
            leaves.push(children[1]);
        }
    }
    tree
}

fn translate(tree: &[Node]) -> Result<WorkflowNet> {
    let mut net = NetBuilder::new();
    let (source, sink) = (net.place("source"), net.place("sink"));
    block(tree, 0, &mut net, [source, sink], false);
    Ok(WorkflowNet::new(net.build()?)?)
}

/// A loop may lead back to its entry if it `owns_entry`: nothing else takes from that place.
fn block(tree: &[Node], node: usize, net: &mut NetBuilder, ends: [PlaceId; 2], owns_entry: bool) {
    let [entry, exit] = ends;
    let step = |net: &mut NetBuilder, label: Option<&str>, inputs: &[_], outputs: &[_]| {
        let t = net.transition("", label);
        net.connect(inputs, t, outputs);
    };
    match tree[node] {
        Node::Activity(number) => step(net, Some(&format!("a{number}")), &[entry], &[exit]),
        Node::Silent => step(net, None, &[entry], &[exit]),
        Node::Block(Operator::Sequence, [first, second]) => {
            let middle = net.place("");
            block(tree, first, net, [entry, middle], owns_entry);
            block(tree, second, net, [middle, exit], true);
        }
        Node::Block(Operator::Choice, children) => {
            (children.into_iter()).for_each(|child| block(tree, child, net, ends, false));
        }
        Node::Block(Operator::Loop, [body, redo]) => {
            let first = if owns_entry { entry } else { net.place("") };
            if !owns_entry {
                step(net, None, &[entry], &[first]);
            }
            let last = net.place("");
            block(tree, body, net, [first, last], true);
            block(tree, redo, net, [last, first], false);
            step(net, None, &[last], &[exit]);
        }
        Node::Block(..) => {
            let (mut starts, mut stops, mut pending) = (Vec::new(), Vec::new(), vec![node]);
            while let Some(branch) = pending.pop() {
                if let Node::Block(Operator::Parallel, children) = tree[branch] {
                    pending.extend(children);
                    continue;
                }
                let ends = [net.place(""), net.place("")];
                block(tree, branch, net, ends, true);
                starts.push(ends[0]);
                stops.push(ends[1]);
            }
            step(net, None, &[entry], &starts);
            step(net, None, &stops, &[exit]);
        }
    }
}

#[cfg(test)]
mod tests {
    use wf2powl::model::{ModelBuilder, NodeId};
    use wf2powl_testkit::brute;

    use super::*;

    fn model(tree: &[Node], node: usize, builder: &mut ModelBuilder) -> NodeId {
        let (operator, children) = match tree[node] {
            Node::Activity(number) => return builder.activity(&format!("a{number}")),
            Node::Silent => return builder.silent(),
            Node::Block(operator, children) => (operator, children),
        };
        let children = children.map(|child| model(tree, child, builder));
        let built = match operator {
            Operator::Sequence => builder.sequence(&children),
            Operator::Choice => builder.choice(&children),
            Operator::Loop => builder.do_redo(children[0], children[1]),
            _ => builder.parallel(&children),
        };
        built.unwrap()
    }

    #[test]
    fn a_net_has_the_language_of_its_tree() {
        for seed in 0..200 {
            let (tree, mut builder) = (grow(&mut Rng::with_seed(seed), 6), ModelBuilder::new());
            let root = model(&tree, 0, &mut builder);
            let model = builder.finish(root).unwrap();
            assert_eq!(model.activity_count(), 6);
            let is_same = brute::same_language(&translate(&tree).unwrap(), &model.to_net());
            assert_eq!(is_same, Some(true), "{model}");
        }
    }

    #[test]
    fn sizes_are_triangular() {
        let rng = &mut Rng::with_seed(0);
        let sizes = Vec::from_iter((0..10_000).map(|_| activities(rng)));
        assert!(sizes.iter().all(|size| (10..=200).contains(size)));
        // The mean of a triangular distribution is that of its three corners.
        let mean = sizes.iter().sum::<usize>() as f64 / sizes.len() as f64;
        assert!((mean - 260.0 / 3.0).abs() < 1.5, "{mean}");
    }
}
