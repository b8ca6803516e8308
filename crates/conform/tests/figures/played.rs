//! On models whose activities give their run away: the counts and times that a simulation noted as
//! it played the model.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use fastrand::Rng;
use wf2powl_conform::figures::Times;
use wf2powl_log::{Event, LogBuilder, Timestamp};
use wf2powl_model::{Kind, ModelBuilder, Node, NodeId, Vertex};
use wf2powl_testkit::net;

use crate::{MIXED_NETS, aligned};

#[test]
fn figures_agree_with_the_simulation_that_made_the_log() {
    let mut waits = 0;
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let mut builder = ModelBuilder::new();
        let root = grow(&mut builder, &mut rng, 2, &mut 0);
        let model = builder.finish(root).unwrap();
        let mut player = Player {
            rng,
            case: 0,
            events: Vec::new(),
            noted: vec![Noted::default(); model.node_count()],
        };
        let mut log = LogBuilder::new();
        for case in 0..6 {
            player.case = case;
            player.turn(model.root(), None);
            player.events.sort_by_key(|&(_, _, end)| end);
            let event = |(label, start, end): (&str, i64, i64)| {
                let [start, end] = [start, end].map(|time| Some(Timestamp::from_micros(time)));
                Event::new(log.activity(label)).with_times(start, end)
            };
            let events: Vec<Event> = player.events.drain(..).map(event).collect();
            log.add_case(&case.to_string(), events);
        }

        let (conformance, figures) = aligned(&model, &log.build());
        assert_eq!(conformance.fitting_cases(), 6);
        for node in model.nodes() {
            let noted = &player.noted[node.id().index()];
            let found = figures.node(node.id());
            let place = format!("seed {seed}, {node:?} in\n{model}");
            assert_eq!(
                [found.runs, found.bypassed, found.cases],
                [noted.runs, noted.bypassed, noted.cases.len() as u64],
                "{place}"
            );
            let edges = found
                .edges
                .iter()
                .copied()
                .enumerate()
                .filter(|&(_, count)| count > 0);
            assert_eq!(BTreeMap::from_iter(edges), noted.edges, "{place}");
            let inside = |times: fn(&Noted) -> &Vec<i64>| {
                Vec::from_iter(
                    node.descendants()
                        .flat_map(|inner| times(&player.noted[inner.id().index()]))
                        .copied(),
                )
            };
            check_times(
                found.waiting,
                inside(|noted| &noted.waiting),
                node.is_leaf(),
                &place,
            );
            check_times(
                found.duration,
                inside(|noted| &noted.duration),
                node.is_leaf(),
                &place,
            );
            check_times(found.elapsed, noted.elapsed.clone(), true, &place);
            waits += noted.waiting.len();
        }
    }
    assert!(waits > 5000, "{waits}");
}

fn check_times(found: Option<Times>, mut micros: Vec<i64>, has_median: bool, place: &str) {
    micros.sort_unstable();
    let time = |micros: i64| Duration::from_micros(micros as u64);
    let count = micros.len();
    let expected = (count > 0).then(|| {
        let median = time(micros[count / 2] + micros[(count - 1) / 2]) / 2;
        let total = time(micros.iter().sum());
        (
            count as u64,
            total,
            time(micros[0]),
            has_median.then_some(median),
            time(micros[count - 1]),
        )
    });
    assert_eq!(
        found.map(|t| (t.count, t.total, t.min, t.median, t.max)),
        expected,
        "{place}"
    );
}

/// All labels differ, each composite stands between two activities, and only the children of
/// partial orders can be silent. So a trace has one run.
fn grow(builder: &mut ModelBuilder, rng: &mut Rng, depth: usize, labels: &mut usize) -> NodeId {
    let mut activity = |builder: &mut ModelBuilder| {
        *labels += 1;
        builder.activity(&format!("a{labels}"))
    };
    let mut node = activity(builder);
    if depth == 2 || depth == 1 && rng.bool() {
        let last = activity(builder);
        let kind = rng.u8(..5);
        let net = net(rng.choice(MIXED_NETS).unwrap());
        let count = if kind == 0 {
            net.transition_count()
        } else {
            rng.usize(2..5)
        };
        let mut children: Vec<_> = (0..count)
            .map(|_| grow(builder, rng, depth - 1, labels))
            .collect();
        let pairs = (0..count).flat_map(|u| (0..count).map(move |v| (u, v)));
        let mut pairs: Vec<_> = pairs.filter(|(u, v)| u != v && rng.u8(..4) == 0).collect();
        let inner = match kind {
            0 => builder.net(net, &children),
            1 | 2 => {
                pairs.retain(|(u, v)| u < v);
                builder.make_skippable(children[0]);
                builder.make_skippable(children[count / 2]);
                if rng.bool() {
                    children[1] = builder.silent();
                }
                builder.partial_order(&children, &pairs)
            }
            _ => {
                let mut edges = Vec::from_iter(
                    pairs
                        .iter()
                        .map(|&(u, v)| (Vertex::Child(u), Vertex::Child(v))),
                );
                for child in (0..count).map(Vertex::Child) {
                    edges.extend([(Vertex::Start, child), (child, Vertex::End)]);
                }
                builder.choice_graph(&children, &edges)
            }
        };
        node = builder.sequence(&[node, inner.unwrap(), last]).unwrap();
    }
    if rng.u8(..4) == 0 {
        builder.make_repeatable(node);
    }
    node
}

#[derive(Clone, Default)]
struct Noted {
    runs: u64,
    bypassed: u64,
    cases: BTreeSet<usize>,
    edges: BTreeMap<usize, u64>,
    waiting: Vec<i64>,
    duration: Vec<i64>,
    elapsed: Vec<i64>,
}

/// When all that came before has ended; `None` at the start of a case.
type Ready = Option<i64>;

struct Player<'a> {
    rng: Rng,
    case: usize,
    /// The label, the start and the end.
    events: Vec<(&'a str, i64, i64)>,
    noted: Vec<Noted>,
}

impl<'a> Player<'a> {
    fn turn(&mut self, node: Node<'a>, mut ready: Ready) -> Ready {
        if node.is_skippable() && self.rng.bool() {
            self.noted[node.id().index()].bypassed += 1;
            return ready;
        }
        loop {
            let first_event = self.events.len();
            let end = self.run(node, ready);
            let noted = &mut self.noted[node.id().index()];
            noted.runs += 1;
            noted.cases.insert(self.case);
            if let Some(start) = self.events[first_event..]
                .iter()
                .map(|&(_, start, _)| start)
                .min()
            {
                noted.elapsed.push(end.unwrap() - ready.unwrap_or(start));
            }
            ready = end;
            if !node.is_repeatable() || self.rng.u8(..3) > 0 {
                return ready;
            }
        }
    }

    fn run(&mut self, node: Node<'a>, mut ready: Ready) -> Ready {
        let id = node.id().index();
        match node.kind() {
            Kind::Silent => ready,
            Kind::Activity => {
                let waiting = self.rng.i64(0..1000);
                let duration = self.rng.i64(1..1000);
                // Some cases begin before 1970.
                let start = ready.unwrap_or(-2000) + waiting;
                self.events
                    .push((node.label().unwrap(), start, start + duration));
                self.noted[id].waiting.extend(ready.map(|_| waiting));
                self.noted[id].duration.push(duration);
                Some(start + duration)
            }
            Kind::PartialOrder => {
                let mut ends = BTreeMap::new();
                for (position, child) in node.children().enumerate() {
                    let before = node
                        .edges()
                        .filter(|&(_, to)| to == Vertex::Child(position));
                    let ready = before.map(|(from, _)| ends[&from]).fold(ready, Ready::max);
                    ends.insert(Vertex::Child(position), self.turn(child, ready));
                }
                ends.into_values().max().unwrap()
            }
            Kind::ChoiceGraph => {
                let mut at = Vertex::Start;
                loop {
                    let onward = node
                        .edges()
                        .enumerate()
                        .filter(|&(_, (from, _))| from == at);
                    let (edge, (_, to)) = self.rng.choice(Vec::from_iter(onward)).unwrap();
                    *self.noted[id].edges.entry(edge).or_default() += 1;
                    let Vertex::Child(position) = to else {
                        return ready;
                    };
                    ready = self.turn(node.child(position), ready);
                    at = to;
                }
            }
            Kind::Net => {
                let net = node.net().unwrap();
                let mut tokens = BTreeMap::from([(net.source(), ready)]);
                while !tokens.contains_key(&net.sink()) {
                    let enabled = net
                        .transitions()
                        .filter(|&t| net.inputs(t).iter().all(|p| tokens.contains_key(p)));
                    let t = self.rng.choice(Vec::from_iter(enabled)).unwrap();
                    let ready = net
                        .inputs(t)
                        .iter()
                        .map(|p| tokens.remove(p).unwrap())
                        .max()
                        .unwrap();
                    let end = self.turn(node.child(t.index()), ready);
                    tokens.extend(net.outputs(t).iter().map(|&p| (p, end)));
                }
                tokens[&net.sink()]
            }
        }
    }
}
