//! The steps as a net that tests and clears places. It can hold every diagram.

use std::collections::{HashMap, HashSet};

use wf2powl_complete::{ExtendedBuilder, ExtendedNet};
use wf2powl_net::{Meter, OutOfWork, PlaceId, TransitionId};

use super::context::{Context, Purpose};
use super::mail::Receipt;
use super::step::{Act, Empty, Site, Step};
use super::upstream::{Reach, ways_reached};
use crate::read::index::{NodeId, ScopeId, Table};
use crate::read::words::Words;

/// A net, and what its nodes are in the diagram.
#[derive(Clone, Debug)]
pub(crate) struct Game {
    pub(crate) net: ExtendedNet,
    /// By place. Those in which tokens rest after they have ended come last, and have none.
    pub(crate) sites: Vec<Site>,
    /// By transition.
    pub(crate) steps: Vec<Step>,
}

/// The game of the pools that `is_started` picks.
pub(super) fn game(
    context: Context<'_>,
    mut steps: Vec<Step>,
    is_started: impl Fn(ScopeId) -> bool,
    meter: &mut Meter,
) -> Result<Game, OutOfWork> {
    let graph = context.graph;
    steps.extend(discards(&context));
    let mut builder = Builder::new(context, meter);
    let pools = graph.pools().filter(|&pool| is_started(pool));
    let starts = Vec::from_iter(pools.map(Site::Start));
    let used = steps.iter().flat_map(|s| s.inputs.iter().chain(&s.outputs));
    for &site in starts.iter().chain(used) {
        builder.add_place(site);
    }
    for step in &steps {
        builder.add_transition(step)?;
    }
    let initial = Vec::from_iter(starts.iter().map(|site| (builder.places[site], 1)));
    let net = builder.net.build(&initial, &[]);
    Ok(Game {
        net: net.expect("no arc is doubled, and the meter keeps the net small"),
        sites: builder.sites,
        steps,
    })
}

/// The start events of a pool that only a message starts.
fn message_starts(context: &Context<'_>, pool: ScopeId) -> Vec<NodeId> {
    let starts = context.graph.starts(pool).alternatives;
    let awaits = |&v: &NodeId| context.facts.mail.receipt(v) == Receipt::Before;
    if starts.iter().all(awaits) {
        starts
    } else {
        Vec::new()
    }
}

/// A message that can start a pool is a token, so that the run cannot end before the pool has
/// started. Once it has, these steps drop the further ones.
fn discards(context: &Context<'_>) -> Vec<Step> {
    let mut steps = Vec::new();
    for pool in context.graph.pools() {
        for v in message_starts(context, pool) {
            let discard = Step::new(Act::Manage(pool), pool, &[Site::Inbox(v)]);
            steps.push(discard.unless([Empty::Site(Site::Start(pool))]));
        }
    }
    steps
}

struct Builder<'a> {
    context: Context<'a>,
    words: Words<'a>,
    meter: &'a mut Meter,
    net: ExtendedBuilder,
    places: HashMap<Site, PlaceId>,
    sites: Vec<Site>,
    by_scope: Table<ScopeId, Vec<Site>>,
    by_node: Table<NodeId, Vec<Site>>,
    /// A subprocess that holds one token, and that nothing watches, needs no token to say that it
    /// runs. Without one it stays a plain piece of the flow.
    is_bare: Table<ScopeId, bool>,
    /// It is compensation, or inside some.
    is_optional: Table<ScopeId, bool>,
    /// The inboxes that start a pool, and the starts of those pools.
    by_message: HashSet<Site>,
    /// For an inclusive join, the ways in that each site can reach.
    upstream: HashMap<NodeId, Vec<(Site, Reach)>>,
}

impl<'a> Builder<'a> {
    fn new(context: Context<'a>, meter: &'a mut Meter) -> Self {
        let graph = context.graph;
        let mut is_bare = graph.scopes.beside(false);
        let mut is_optional = graph.scopes.beside(false);
        let mut by_message = HashSet::new();
        for (id, scope) in graph.scopes.entries() {
            if let Some(v) = scope.owner {
                is_bare[id] = context.purpose != Purpose::Fault && !context.takes_one_instance(id);
                is_optional[id] = graph.is_handler(v) || is_optional[graph.nodes[v].scope];
            } else {
                let starts = message_starts(&context, id);
                by_message.extend(
                    starts
                        .iter()
                        .flat_map(|&v| [Site::Inbox(v), Site::Start(id)]),
                );
            }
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
            places: HashMap::new(),
            sites: Vec::new(),
            by_scope: graph.scopes.beside(Vec::new()),
            by_node: graph.nodes.beside(Vec::new()),
            is_bare,
            is_optional,
            by_message,
            upstream: HashMap::new(),
        }
    }

    fn add_place(&mut self, site: Site) {
        let Context { graph, facts, .. } = self.context;
        let is_new = !self.places.contains_key(&site);
        let node = site.node(graph);
        if !is_new || self.bare_content(site).is_some() {
            return;
        }
        let place = self.net.place(site.id(graph));
        self.net
            .set_description(place, &site.describe(graph, &self.words));
        match site {
            Site::Start(_) if self.by_message.contains(&site) => self.net.set_end(place),
            Site::Inbox(_) if self.by_message.contains(&site) => {}
            Site::Inbox(v) => self
                .net
                .set_buffer(place, facts.needs_one_message(v).then_some(1)),
            Site::Ended(scope) if !facts.is_sequential[scope] => {
                self.net.set_buffer(place, Some(1))
            }
            _ if site.is_memory() => self.net.set_buffer(place, Some(1)),
            _ => {}
        }
        self.places.insert(site, place);
        self.sites.push(site);
        if let Some(scope) = site.scope(graph) {
            self.by_scope[scope].push(site);
        }
        if let Some(v) = node.filter(|_| !site.is_memory()) {
            self.by_node[v].push(site);
        }
    }

    fn add_transition(&mut self, step: &Step) -> Result<(), OutOfWork> {
        let graph = self.context.graph;
        let t = self
            .context
            .transition(&mut self.net, &self.words, step.act);
        let is_required = |v: NodeId| {
            graph.nodes[v].is_activity() && !graph.is_handler(v) && !self.is_optional[step.scope]
        };
        if !matches!(step.act, Act::Happen(v) if is_required(v)) {
            self.net.set_optional(t);
        }
        for site in &step.inputs {
            if let Some(&place) = self.places.get(site) {
                self.net.input(place, t);
            }
        }
        self.add_outputs(step, t);

        let mut empty = Vec::new();
        for &test in &step.empty {
            self.expand(test, &mut empty)?;
        }
        self.keep_apart(step, &mut empty);
        // What a step takes need not be empty before it does.
        empty.retain(|site| !step.inputs.contains(site));
        let mut resets = step.resets.clone();
        if let Some(scope) = step
            .clears
            .filter(|&scope| !self.is_alone(step.scope, scope))
        {
            self.everything_in(scope, &mut resets)?;
        }
        self.meter.spend(empty.len() + resets.len())?;
        for place in empty.iter().filter_map(|site| self.places.get(site)) {
            self.net.inhibit(*place, t);
        }
        for place in resets.iter().filter_map(|site| self.places.get(site)) {
            self.net.reset(*place, t);
        }
        Ok(())
    }

    fn add_outputs(&mut self, step: &Step, t: TransitionId) {
        let Context { graph, facts, .. } = self.context;
        let mut outputs = step.outputs.clone();
        match step.ends {
            Some(scope) if graph.scopes[scope].owner.is_some() => outputs.push(Site::Ended(scope)),
            Some(_) => {
                let sink = self.context.sink(&mut self.net, &self.words, step.act);
                self.net.output(t, sink);
                let may_repeat = step.act.node(graph).is_some_and(|v| facts.may_repeat(v));
                // An end that is passed twice is no fault: only two tokens on a flow are.
                if self.context.purpose == Purpose::Model && !may_repeat {
                    self.net.set_end(sink);
                } else {
                    self.net.set_buffer(sink, Some(1));
                }
            }
            None => {}
        }
        let places = outputs.iter().filter_map(|site| self.places.get(site));
        let mut places: Vec<PlaceId> = places.copied().collect();
        places.sort_unstable();
        // Two message flows to one node are two messages.
        for same in places.chunk_by(|a, b| a == b) {
            if self.by_message.contains(&self.sites[same[0].index()]) {
                self.net.reset(same[0], t);
                self.net.output(t, same[0]);
            } else {
                self.net.give(t, same[0], same.len() as u32);
            }
        }
    }

    /// Adds the sites that must be empty so that two tokens do not meet inside a node.
    fn keep_apart(&self, step: &Step, empty: &mut Vec<Site>) {
        let Context { graph, purpose, .. } = self.context;
        let Some(v) = step.act.node(graph) else {
            return;
        };
        if purpose == Purpose::Fault && step.enters {
            empty.extend(self.by_node[v].iter().filter(|site| site.is_passing()));
        }
        let is_exclusive = |content| self.context.takes_one_instance(content);
        if purpose == Purpose::Runs
            && step.act == Act::Happen(v)
            && graph.content(v).is_some_and(is_exclusive)
        {
            empty.push(Site::Running(v));
        }
    }

    fn expand(&mut self, test: Empty, sites: &mut Vec<Site>) -> Result<(), OutOfWork> {
        let Context { graph, facts, .. } = self.context;
        let mut found = Vec::new();
        match test {
            Empty::Site(site) => found.push(site),
            Empty::Scope(scope) if facts.is_sequential[scope] => {}
            Empty::Scope(scope) => {
                let is_token = |s: &&Site| !s.is_memory() && **s != Site::Ended(scope);
                found.extend(self.by_scope[scope].iter().filter(is_token));
                found.extend(graph.members(scope).iter().map(|&v| Site::Running(v)));
            }
            Empty::Branch(first) => {
                let is_ad_hoc = graph.scopes[graph.nodes[first].scope].is_ad_hoc;
                for v in self.branch(first)? {
                    found.extend(&self.by_node[v]);
                    found.push(Site::Running(v));
                    found.extend(
                        graph
                            .incoming(v)
                            .iter()
                            .filter(|_| is_ad_hoc)
                            .map(|&e| Site::Flow(e)),
                    );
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
                found.extend(blocking.map(|&(site, _)| site));
            }
        }
        self.meter.spend(found.len())?;
        while let Some(site) = found.pop() {
            match self.bare_content(site) {
                Some(content) => {
                    self.meter.spend(self.by_scope[content].len())?;
                    found.extend(self.by_scope[content].iter().filter(|s| !s.is_memory()));
                    found.extend(graph.members(content).iter().map(|&v| Site::Running(v)));
                }
                None => sites.push(site),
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

    fn everything_in(&mut self, scope: ScopeId, sites: &mut Vec<Site>) -> Result<(), OutOfWork> {
        let graph = self.context.graph;
        let mut pending = vec![scope];
        while let Some(scope) = pending.pop() {
            self.meter.spend(graph.members(scope).len())?;
            sites.extend(&self.by_scope[scope]);
            pending.extend(
                graph
                    .members(scope)
                    .iter()
                    .filter_map(|&v| graph.content(v)),
            );
        }
        Ok(())
    }

    /// Whether a token in `inner` is the only one in `outer`, so that there is nothing to clear.
    fn is_alone(&mut self, inner: ScopeId, outer: ScopeId) -> bool {
        let Context { graph, facts, .. } = self.context;
        let first_other = graph.outwards(inner).find(|&scope| {
            self.meter.charge(1);
            scope == outer || !self.is_bare[scope]
        });
        first_other == Some(outer) && facts.is_sequential[outer]
    }

    /// The scope whose tokens stand in for a site.
    fn bare_content(&self, site: Site) -> Option<ScopeId> {
        let Site::Running(v) = site else {
            return None;
        };
        let content = self.context.graph.content(v);
        content.filter(|&content| self.is_bare[content])
    }
}
