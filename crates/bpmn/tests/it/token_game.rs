//! BPMN's own execution rules, on tokens that lie on flows, as an oracle for the translation.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use wf2powl_net::{NetBuilder, WorkflowNet};
use wf2powl_testkit::brute::{self, Verdict};

use crate::read_process;

#[test]
fn random_diagrams_have_the_verdict_and_the_language_of_their_token_game() {
    let (mut equal, mut with_inclusive_join, mut with_terminate, mut faulty) = (0, 0, 0, 0);
    for seed in 0..3000 {
        let diagram = Diagram::random(&mut Rng::with_seed(seed));
        let short = diagram.short();
        let Ok(reading) = read_process(&short) else {
            continue;
        };
        let Some(verdict) = brute::verdict(&reading.net, 5000) else {
            continue;
        };
        let expected = diagram.state_machine();
        assert_eq!(
            verdict == Verdict::Sound,
            expected.is_some(),
            "{seed}: {short}"
        );
        match expected.and_then(|expected| brute::same_language(&reading.net, &expected)) {
            Some(same) => {
                assert!(same, "{seed}: {short}");
                equal += 1;
                let mut nodes = 0..diagram.kinds.len();
                with_inclusive_join += usize::from(
                    nodes.any(|v| diagram.kinds[v] == 'O' && diagram.flows_into(v).len() > 1),
                );
                with_terminate += usize::from(diagram.kinds.contains(&'T'));
            }
            None => faulty += 1,
        }
    }
    let counts = [equal, with_inclusive_join, with_terminate, faulty];
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

struct Diagram {
    /// The first letters of the short form, with `t` for a task.
    kinds: Vec<char>,
    flows: Vec<(usize, usize)>,
}

impl Diagram {
    /// Blocks, early ends and stray flows, each put into a random flow.
    fn random(rng: &mut Rng) -> Self {
        let mut diagram = Self {
            kinds: vec!['S', 'E'],
            flows: vec![(0, 1)],
        };
        for _ in 0..rng.u32(1..5) {
            let flow = rng.u32(..diagram.flows.len() as u32) as usize;
            let (n, after) = (diagram.kinds.len(), diagram.flows[flow].1);
            let other = rng.u32(1..n as u32) as usize;
            let mut pick =
                |kinds: &str| kinds.as_bytes()[rng.u32(..kinds.len() as u32) as usize] as char;
            let split = pick("XXPO");
            let (kinds, flows) = match pick("bbbbmees") {
                'e' => (
                    vec![split, 't', pick("EET")],
                    vec![(n, after), (n, n + 1), (n + 1, n + 2)],
                ),
                's' => (
                    vec![split, 't'],
                    vec![(n, after), (n, n + 1), (n + 1, other)],
                ),
                block => (
                    vec![
                        split,
                        't',
                        't',
                        if block == 'b' { split } else { pick("XPOt") },
                    ],
                    vec![
                        (n, n + 1),
                        (n, n + 2),
                        (n + 1, n + 3),
                        (n + 2, n + 3),
                        (n + 3, after),
                    ],
                ),
            };
            diagram.flows[flow].1 = n;
            diagram.kinds.extend(kinds);
            diagram.flows.extend(flows);
        }
        diagram
    }

    fn name(&self, node: usize) -> String {
        format!("{}{node}", self.kinds[node])
    }

    fn short(&self) -> String {
        String::from_iter(
            self.flows
                .iter()
                .map(|&(u, v)| format!("{}>{} ", self.name(u), self.name(v))),
        )
    }

    fn flows_into(&self, node: usize) -> Vec<usize> {
        (0..self.flows.len())
            .filter(|&f| self.flows[f].1 == node)
            .collect()
    }

    /// The flows from which a path leads to `flows` that does not pass `gateway`.
    fn upstream(&self, mut flows: Vec<usize>, gateway: usize) -> BTreeSet<usize> {
        let mut seen = BTreeSet::new();
        while let Some(flow) = flows.pop() {
            if seen.insert(flow) && self.flows[flow].0 != gateway {
                flows.extend(self.flows_into(self.flows[flow].0));
            }
        }
        seen
    }

    /// The sets of flows that a node can take tokens from, and those that it can give tokens to.
    fn ways(&self, node: usize, tokens: &BTreeSet<usize>) -> [Vec<Vec<usize>>; 2] {
        let (marked, empty): (Vec<_>, Vec<_>) = self
            .flows_into(node)
            .into_iter()
            .partition(|f| tokens.contains(f));
        let awaited = &self.upstream(empty.clone(), node) - &self.upstream(marked.clone(), node);
        let inputs = match self.kinds[node] {
            _ if marked.is_empty() => Vec::new(),
            'P' => Vec::from_iter(empty.is_empty().then_some(marked)),
            'O' => Vec::from_iter(awaited.is_disjoint(tokens).then_some(marked)),
            _ => marked.into_iter().map(|flow| vec![flow]).collect(),
        };
        let out = Vec::from_iter((0..self.flows.len()).filter(|&f| self.flows[f].0 == node));
        let subset = |bits: usize| {
            Vec::from_iter(
                (0..out.len())
                    .filter(|i| bits >> i & 1 == 1)
                    .map(|i| out[i]),
            )
        };
        let outputs = match self.kinds[node] {
            'X' => out.iter().map(|&flow| vec![flow]).collect(),
            'O' => (1..1 << out.len()).map(subset).collect(),
            _ => vec![out],
        };
        [inputs, outputs]
    }

    /// The state space as a net; `None` if the process can get stuck, a task is dead, or two tokens
    /// can meet on a flow or come down one flow into an end event.
    fn state_machine(&self) -> Option<WorkflowNet> {
        let mut builder = NetBuilder::new();
        // The flows with a token, and those into an end event that have had one.
        let start = (BTreeSet::from([0]), BTreeSet::<usize>::new());
        let end = builder.place("end");
        let mut states = BTreeMap::from([(start.clone(), builder.place(""))]);
        let (mut stack, mut fired) = (vec![start], BTreeSet::from([0]));
        while let Some(state) = stack.pop() {
            for node in 0..self.kinds.len() {
                let [inputs, outputs] = self.ways(node, &state.0);
                for (taken, given) in inputs
                    .iter()
                    .flat_map(|i| outputs.iter().map(move |o| (i, o)))
                {
                    let (mut tokens, mut spent) = state.clone();
                    tokens.retain(|flow| self.kinds[node] != 'T' && !taken.contains(flow));
                    spent.extend(taken.iter().filter(|_| given.is_empty()));
                    if given
                        .iter()
                        .any(|&flow| spent.contains(&flow) || !tokens.insert(flow))
                    {
                        return None;
                    }
                    let after = if tokens.is_empty() {
                        end
                    } else {
                        *states.entry((tokens, spent)).or_insert_with_key(|next| {
                            stack.push(next.clone());
                            builder.place("")
                        })
                    };
                    let step = builder.transition(
                        "",
                        Some(&*self.name(node)).filter(|_| self.kinds[node] == 't'),
                    );
                    builder.connect(&[states[&state]], step, &[after]);
                    fired.insert(node);
                }
            }
        }
        let machine = WorkflowNet::new(builder.build().unwrap()).ok();
        let is_dead = |node: usize| self.kinds[node] == 't' && !fired.contains(&node);
        machine.filter(|_| !(0..self.kinds.len()).any(is_dead))
    }
}
