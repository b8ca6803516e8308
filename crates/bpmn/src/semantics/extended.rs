//! The steps as a net that tests and clears places. It can hold every diagram.

use std::collections::{HashMap, HashSet};

use wf2powl_complete::{ExtendedBuilder, ExtendedNet};
use wf2powl_net::{Meter, OutOfWork, PlaceId, TransitionId};

use super::context::{Context, Purpose};
use super::inclusive::{Reach, ways_reached};
use super::step::{Act, Empty, Place, Step};
use crate::read::index::{NodeId, ScopeId, Table};
use crate::read::words::Words;

/// A net, and what its nodes are in the diagram.
#[derive(Clone, Debug)]
pub(crate) struct Game {
    pub(crate) net: ExtendedNet,
    /// By place. Those in which tokens rest after they have ended come last, and have none.
    pub(crate) places: Vec<Place>,
    /// By transition.
    pub(crate) steps: Vec<Step>,
}

pub(super) fn game(
    context: Context<'_>,
    steps: Vec<Step>,
    meter: &mut Meter,
) -> Result<Game, OutOfWork> {
    let graph = context.graph;
    let mut builder = Builder::new(context, meter);
    let mut pools = Vec::from_iter(steps.iter().map(|step| graph.pool(step.scope)));
    pools.sort_unstable();
    pools.dedup();
    let starts = Vec::from_iter(pools.into_iter().map(Place::Start));
    let used = steps.iter().flat_map(|s| s.inputs.iter().chain(&s.outputs));
    for &place in starts.iter().chain(used) {
        builder.add_place(place);
    }
    for step in &steps {
        builder.add_transition(step)?;
    }
    let initial = Vec::from_iter(starts.iter().map(|place| (builder.place_ids[place], 1)));
    // A run of the diagram is complete when no token is left.
    let last = builder.place_ids.get(&Place::AfterOverlap);
    let last = Vec::from_iter(last.map(|&p| (p, 1)));
    let net = builder.net.build(&initial, &[last]);
    Ok(Game {
        net: net.expect("no arc is doubled, and the meter keeps the net small"),
        places: builder.places,
        steps,
    })
}

struct Builder<'a> {
    context: Context<'a>,
    words: Words<'a>,
    meter: &'a mut Meter,
    net: ExtendedBuilder,
    place_ids: HashMap<Place, PlaceId>,
    places: Vec<Place>,
    /// The scope in which each node runs, and the nodes that run in each scope.
    running_scope: Table<NodeId, ScopeId>,
    running_in: Table<ScopeId, Vec<NodeId>>,
    by_scope: Table<ScopeId, Vec<Place>>,
    by_node: Table<NodeId, Vec<Place>>,
    /// A subprocess that holds one token, and that nothing watches, needs no token to say that it
    /// runs. Without one it stays a plain piece of the flow.
    is_inlined: Table<ScopeId, bool>,
    /// It is compensation, or inside some.
    is_optional: Table<ScopeId, bool>,
    /// It holds an activity with a label that is not optional, at any depth.
    has_required: Table<ScopeId, bool>,
    /// The flags of the activities in each scope that have completed.
    completed: Table<ScopeId, Vec<Place>>,
    /// By pool, the places of [`Empty::Recording`].
    recording: Table<ScopeId, Vec<Place>>,
    /// For an inclusive join, the ways in that each place can reach.
    upstream: HashMap<NodeId, Vec<(Place, Reach)>>,
}

impl<'a> Builder<'a> {
    fn new(context: Context<'a>, meter: &'a mut Meter) -> Self {
        let graph = context.graph;
        let mut is_inlined = graph.scopes.beside(false);
        let mut is_optional = graph.scopes.beside(false);
        for (id, scope) in graph.scopes.entries() {
            if let Some(v) = scope.owner {
                is_inlined[id] =
                    context.purpose != Purpose::Fault && !context.takes_one_instance(id);
                is_optional[id] = graph.is_handler(v) || is_optional[graph.nodes[v].scope];
            }
        }
        let has_required = graph.scopes_holding(|v| {
            let node = &graph.nodes[v];
            node.is_atomic() && !graph.is_handler(v) && !is_optional[node.scope]
        });
        let running_scope = context.facts.compensations.running_scopes(graph);
        let mut running_in = graph.scopes.beside(Vec::new());
        for (v, &scope) in running_scope.entries() {
            running_in[scope].push(v);
        }
        let mut net = ExtendedBuilder::new();
        if !graph.name.is_empty() {
            net.set_name(&graph.name);
        }
        Self {
            context,
            words: Words::new(graph),
            meter,
            net,
            place_ids: HashMap::new(),
            places: Vec::new(),
            running_scope,
            running_in,
            by_scope: graph.scopes.beside(Vec::new()),
            by_node: graph.nodes.beside(Vec::new()),
            is_inlined,
            is_optional,
            has_required,
            completed: graph.scopes.beside(Vec::new()),
            recording: graph.scopes.beside(Vec::new()),
            upstream: HashMap::new(),
        }
    }

    fn add_place(&mut self, place: Place) {
        let Context { graph, facts, .. } = self.context;
        let messages = &facts.messages;
        let is_new = !self.place_ids.contains_key(&place);
        let node = place.node(graph);
        if !is_new || self.inlined_content(place).is_some() {
            return;
        }
        let p = self.net.place(place.id(graph));
        self.net
            .set_description(p, &place.describe(graph, &self.words));
        match place {
            Place::Start(pool)
                if pool == graph.pool(pool) && !messages.starts_by_itself(graph, pool) =>
            {
                self.net.set_end(p)
            }
            Place::Inbox(v, _) if messages.starts_pool(graph, v) => self.net.set_queue(p),
            Place::Inbox(v, _) => self
                .net
                .set_buffer(p, facts.bounds.capacity(graph, messages, v)),
            Place::Ended(scope) if !facts.is_sequential[scope] => self.net.set_buffer(p, Some(1)),
            _ if place.is_memory() => self.net.set_buffer(p, Some(1)),
            _ => {}
        }
        match place {
            Place::Completed(v) => self.completed[graph.nodes[v].scope].push(place),
            Place::Checking(v, _) => self.recording[graph.pool_of(v)].push(place),
            Place::Settled(v) if facts.compensations.is_recorded(v) => {
                self.recording[graph.pool_of(v)].push(place)
            }
            _ => {}
        }
        self.place_ids.insert(place, p);
        self.places.push(place);
        if let Some(scope) = place.scope(graph) {
            let is_inside =
                |&v: &NodeId| graph.nodes[v].scope == scope && !matches!(place, Place::Flow(_));
            let scope = node
                .filter(is_inside)
                .map_or(scope, |v| self.running_scope[v]);
            self.by_scope[scope].push(place);
        }
        if let Some(v) = node.filter(|_| !place.is_memory()) {
            self.by_node[v].push(place);
        }
    }

    fn add_transition(&mut self, step: &Step) -> Result<(), OutOfWork> {
        let graph = self.context.graph;
        let t = self
            .context
            .transition(&mut self.net, &self.words, step.act);
        // A subprocess that holds only compensation is no dead task, since its content is none.
        let is_required = |v: NodeId| match graph.content(v) {
            _ if graph.is_handler(v) || self.is_optional[step.scope] => false,
            Some(content) => graph.nodes[v].is_atomic() || self.has_required[content],
            None => graph.nodes[v].is_activity(),
        };
        if !matches!(step.act, Act::Happen(v) if is_required(v)) {
            self.net.set_optional(t);
        }
        for place in &step.inputs {
            if let Some(&p) = self.place_ids.get(place) {
                self.net.input(p, t);
            }
        }
        self.add_outputs(step, t);

        let mut empty = Vec::new();
        for &test in &step.empty {
            self.expand(test, &mut empty)?;
        }
        self.keep_apart(step, &mut empty);
        let mut resets = self.wiped(step)?;
        if !resets.is_empty() {
            // In the diagram, an activity completes and an event picks what to undo in one step.
            self.expand(Empty::Recording(graph.pool(step.scope)), &mut empty)?;
        }
        resets.extend(&step.resets);
        // What a step takes need not be empty before it does.
        empty.retain(|place| !step.inputs.contains(place));
        self.meter.spend(empty.len() + resets.len())?;
        for p in empty.iter().filter_map(|place| self.place_ids.get(place)) {
            self.net.inhibit(*p, t);
        }
        for p in resets.iter().filter_map(|place| self.place_ids.get(place)) {
            self.net.reset(*p, t);
        }
        Ok(())
    }

    /// The tokens that a step clears, and the flags that it forgets.
    fn wiped(&mut self, step: &Step) -> Result<Vec<Place>, OutOfWork> {
        let graph = self.context.graph;
        let mut places = Vec::new();
        if let Some(scope) = step.clears.filter(|&s| !self.is_alone(step.scope, s)) {
            for inner in self.scopes_in(scope)? {
                places.extend(&self.by_scope[inner]);
            }
        }
        let has_flags = !self.recording[graph.pool(step.scope)].is_empty();
        if let Some(scope) = step.forgets.filter(|_| has_flags) {
            for inner in self.scopes_in(scope)? {
                places.extend(&self.completed[inner]);
            }
            // Without a handler, the flag of the subprocess only says that it is not running.
            let owner = graph.scopes[scope].owner;
            let flag = owner.filter(|v| !graph.handlers.contains_key(v));
            places.extend(
                flag.map(Place::Completed)
                    .filter(|flag| self.place_ids.contains_key(flag)),
            );
        }
        Ok(places)
    }

    fn add_outputs(&mut self, step: &Step, t: TransitionId) {
        let Context { graph, facts, .. } = self.context;
        let mut outputs = step.outputs.clone();
        match step.ends {
            Some(scope) if graph.scopes[scope].owner.is_some() => outputs.push(Place::Ended(scope)),
            Some(_) => {
                let sink = self.context.sink(&mut self.net, &self.words, step.act);
                self.net.output(t, sink);
                let may_repeat = facts.bounds.may_restart(graph.pool(step.scope))
                    || step.act.node(graph).is_some_and(|v| facts.may_repeat[v]);
                // An end that is passed twice is no fault: only two tokens on a flow are.
                if self.context.purpose == Purpose::Model && !may_repeat {
                    self.net.set_end(sink);
                } else {
                    self.net.set_buffer(sink, Some(1));
                }
            }
            None => {}
        }
        let place_ids = outputs.iter().filter_map(|place| self.place_ids.get(place));
        let mut place_ids: Vec<PlaceId> = place_ids.copied().collect();
        place_ids.sort_unstable();
        // Two message flows to one node are two messages.
        for same in place_ids.chunk_by(|a, b| a == b) {
            self.net.give(t, same[0], same.len() as u32);
        }
    }

    /// Adds the places that must be empty so that two tokens do not meet inside a node.
    fn keep_apart(&self, step: &Step, empty: &mut Vec<Place>) {
        let Context { graph, purpose, .. } = self.context;
        let Some(v) = step.act.node(graph) else {
            return;
        };
        if purpose == Purpose::Fault && step.enters {
            empty.extend(self.by_node[v].iter().filter(|place| place.is_passing()));
        }
        let is_exclusive = |content| self.context.takes_one_instance(content);
        if purpose == Purpose::Runs
            && step.act == Act::Happen(v)
            && graph.content(v).is_some_and(is_exclusive)
        {
            empty.push(Place::Running(v));
        }
    }

    fn expand(&mut self, test: Empty, places: &mut Vec<Place>) -> Result<(), OutOfWork> {
        let Context { graph, facts, .. } = self.context;
        let mut found = Vec::new();
        match test {
            Empty::Place(place) => found.push(place),
            Empty::Scope(scope) if facts.is_sequential[scope] => {}
            Empty::Scope(scope) => {
                let is_token = |s: &&Place| !s.is_memory() && **s != Place::Ended(scope);
                found.extend(self.by_scope[scope].iter().filter(is_token));
                found.extend(self.running_in[scope].iter().map(|&v| Place::Running(v)));
            }
            Empty::Instance(pool) => {
                let is_token = |p: &&Place| !p.is_memory() && **p != Place::Start(pool);
                for scope in self.scopes_in(pool)? {
                    found.extend(self.by_scope[scope].iter().filter(is_token));
                }
            }
            Empty::Checking(pool) => {
                let is_checking = |p: &&Place| matches!(p, Place::Checking(..));
                found.extend(self.recording[pool].iter().filter(is_checking));
            }
            Empty::Recording(pool) => found.extend(&self.recording[pool]),
            Empty::Branch(first) => {
                let is_ad_hoc = graph.scopes[graph.nodes[first].scope].is_ad_hoc;
                for v in self.branch(first)? {
                    found.extend(&self.by_node[v]);
                    found.push(Place::Running(v));
                    found.extend(
                        graph
                            .incoming(v)
                            .iter()
                            .filter(|_| is_ad_hoc)
                            .map(|&e| Place::Flow(e)),
                    );
                }
            }
            Empty::JoinedBranch(join, nth) => {
                let join = &facts.wide_joins[&join];
                let branch = &join.branches[nth];
                found.extend(branch.edges.iter().map(|&edge| Place::Flow(edge)));
                found.extend(
                    self.by_node[join.split]
                        .iter()
                        .filter(|it| it.is_mid_step(graph)),
                );
                for &v in &branch.nodes {
                    found.extend(self.by_node[v].iter().filter(|it| it.moves_on()));
                    found.push(Place::Running(v));
                }
            }
            Empty::Upstream(join, marked) => {
                if !self.upstream.contains_key(&join) {
                    let reached = ways_reached(graph, join, &self.by_node, self.meter)?;
                    self.upstream.insert(join, reached);
                }
                let reached = &self.upstream[&join];
                self.meter.spend(reached.len())?;
                let blocking = reached.iter().filter(|(_, reach)| reach.blocks(marked));
                found.extend(blocking.map(|&(place, _)| place));
            }
        }
        self.meter.spend(found.len())?;
        while let Some(place) = found.pop() {
            match self.inlined_content(place) {
                Some(content) => {
                    self.meter.spend(self.by_scope[content].len())?;
                    found.extend(self.by_scope[content].iter().filter(|s| !s.is_memory()));
                    found.extend(self.running_in[content].iter().map(|&v| Place::Running(v)));
                }
                None => places.push(place),
            }
        }
        Ok(())
    }

    /// The nodes that only run because `first` has. In an ad hoc subprocess, all after it.
    fn branch(&mut self, first: NodeId) -> Result<Vec<NodeId>, OutOfWork> {
        let graph = self.context.graph;
        let scope = graph.nodes[first].scope;
        self.meter.spend(graph.members(scope).len())?;
        let after = graph.downstream([first], None);
        let mut main = HashSet::new();
        if graph.nodes[first].is_triggered() {
            main = graph.downstream(graph.roots(scope), Some(first));
        }
        let mut own: Vec<NodeId> = after.difference(&main).copied().collect();
        own.sort_unstable();
        Ok(own)
    }

    /// A scope and all those in it.
    fn scopes_in(&mut self, scope: ScopeId) -> Result<Vec<ScopeId>, OutOfWork> {
        let graph = self.context.graph;
        let mut scopes = Vec::new();
        let mut pending = vec![scope];
        while let Some(scope) = pending.pop() {
            let members = &self.running_in[scope];
            self.meter.spend(members.len())?;
            scopes.push(scope);
            pending.extend(members.iter().filter_map(|&v| graph.content(v)));
        }
        Ok(scopes)
    }

    /// Whether a token in `inner` is the only one in `outer`, so that there is nothing to clear.
    fn is_alone(&mut self, inner: ScopeId, outer: ScopeId) -> bool {
        let Context { graph, facts, .. } = self.context;
        let first_other = graph.outwards(inner).find(|&scope| {
            self.meter.charge(1);
            scope == outer || !self.is_inlined[scope]
        });
        first_other == Some(outer) && facts.is_sequential[outer]
    }

    /// The scope whose tokens stand in for a place.
    fn inlined_content(&self, place: Place) -> Option<ScopeId> {
        let Place::Running(v) = place else {
            return None;
        };
        let content = self.context.graph.content(v);
        content.filter(|&content| self.is_inlined[content])
    }
}
