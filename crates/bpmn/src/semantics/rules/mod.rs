//! The steps of each node. Every node goes through the same stages, and skips those that it has no
//! use for: arrive, happen, repeat, send, await, compensate, throw, settle, leave.

mod compensate;

use wf2powl_net::{Meter, OutOfWork};

use super::context::{Context, Purpose, Wait};
use super::exceptions::Effect;
use super::messages::Receipt;
use super::step::{Act, Empty, Place, Step};
use super::ways::{Opening, Way, ways};
use crate::read::graph::Guard;
use crate::read::index::{EdgeId, NodeId, ScopeId};
use crate::read::process::{Kind, Repeat};

/// The steps of all pools or `only` of one, in the order of their scopes.
pub(super) fn steps(
    context: Context<'_>,
    only: Option<ScopeId>,
    meter: &mut Meter,
) -> Result<Vec<Step>, OutOfWork> {
    let graph = context.graph;
    let mut steps = Vec::with_capacity(2 * graph.nodes.len());
    for (scope, content) in graph.scopes.entries() {
        let is_wanted = only.is_none_or(|pool| pool == graph.pool(scope));
        if !is_wanted || content.owner.is_some_and(|v| !context.facts.is_live[v]) {
            continue;
        }
        let opening = Opening::new(&context, scope);
        open_and_close(&context, scope, &opening, &mut steps);
        for &v in graph
            .members(scope)
            .iter()
            .filter(|&&v| context.facts.is_live[v])
        {
            let ways = ways(&context, &opening, v);
            let mut stages = Stages {
                context,
                v,
                steps: &mut steps,
                meter,
            };
            for step in context
                .wide_join(v)
                .iter()
                .flat_map(|it| it.steps(graph, v))
            {
                stages.add(step)?;
            }
            stages.run(ways)?;
        }
    }
    Ok(steps)
}

fn open_and_close(context: &Context<'_>, scope: ScopeId, opening: &Opening, steps: &mut Vec<Step>) {
    let step = |input| Step::new(Act::Manage(scope), scope, &[input]);
    let starts = &opening.starts;
    if starts.alternatives.is_empty() && opening.sole_node.is_none() {
        let mut open = step(Place::Start(scope)).giving(opening.outputs.clone());
        let has_token = !starts.together.is_empty() && !context.graph.scopes[scope].is_ad_hoc;
        open.ends = (!has_token).then_some(scope);
        steps.push(open);
    }
    if opening.outputs.contains(&Place::Listening(scope)) {
        let mut close = step(Place::Listening(scope)).unless([Empty::Scope(scope)]);
        close.resets = context.timers(context.event_subprocesses(scope));
        steps.push(close);
    }
}

/// Between two stages, a node's token is on its way through some *open* steps, whose outputs the
/// next stage completes.
struct Stages<'a> {
    context: Context<'a>,
    v: NodeId,
    steps: &'a mut Vec<Step>,
    meter: &'a mut Meter,
}

type Open = Vec<Step>;
type Work<T = ()> = Result<T, OutOfWork>;

impl Stages<'_> {
    fn run(&mut self, ways: Vec<Way>) -> Work {
        if ways.is_empty() {
            return Ok(());
        }
        let open = self.arrive(ways)?;
        let open = self.happen(open)?;
        let open = self.repeat(open)?;
        let open = self.send_and_await(open)?;
        let open = self.compensate(open)?;
        let open = self.throw(open)?;
        let open = self.settle(open)?;
        self.leave(open)
    }

    fn arrive(&mut self, ways: Vec<Way>) -> Work<Open> {
        let Self { context, v, .. } = *self;
        let node = &context.graph.nodes[v];
        let waits = context.facts.messages.receipt(v) == Receipt::Before;
        let inboxes = if waits {
            context.inboxes(v)
        } else {
            Vec::new()
        };
        let is_watched = context.watchers(v, false).next().is_some() && !self.begins_in_one_step();
        let has_duration = node.repeat != Repeat::Once || is_watched;
        let timers = context.timers(context.watchers(v, false).filter(|_| is_watched));

        let mut at_node = Vec::new();
        let mut open = Vec::new();
        for Way { step, wait } in ways {
            let step = step.giving(timers.iter().copied());
            match wait {
                Wait::AtNode => at_node.push(step),
                Wait::InPlace => open.push(step.taking(inboxes.clone())),
                Wait::Never => open.push(step),
            }
        }
        // Parallel branches may all flow into one end event, so it takes their tokens one by one.
        // A label, though, should not be repeated without need.
        let is_labelled = context.labels.of(context.graph, v).is_some();
        let is_apart =
            node.kind == Kind::End && !(is_labelled && context.facts.is_sequential[node.scope]);
        let merges = if has_duration {
            waits
        } else {
            at_node.len() > 1 && !is_apart
        };
        if merges && !at_node.is_empty() {
            at_node = self.rest(at_node, Place::Waiting(v))?;
        }
        if context.can_time_out(v) {
            self.time_out(&at_node)?;
        }
        open.extend(at_node.into_iter().map(|step| step.taking(inboxes.clone())));
        if has_duration {
            open = self.rest(open, Place::Ready(v))?;
        }
        Ok(open)
    }

    /// Whether it is a subprocess that runs once, so that its timers start as it begins.
    fn begins_in_one_step(&self) -> bool {
        let graph = self.context.graph;
        graph.content(self.v).is_some() && graph.nodes[self.v].repeat == Repeat::Once
    }

    /// A task whose message does not come is still shown, before its boundary event.
    fn time_out(&mut self, waiting: &[Step]) -> Work {
        let context = self.context;
        for event in context.watchers(self.v, true) {
            for step in waiting {
                let step = step.clone().doing(Act::Happen(self.v));
                let step = step.taking(context.inboxes(event));
                self.add(step.giving([Place::TimedOut(event)]))?;
            }
        }
        Ok(())
    }

    fn happen(&mut self, open: Open) -> Work<Open> {
        let v = self.v;
        let open = open.into_iter().map(|step| step.doing(Act::Happen(v)));
        let Some(content) = self.context.graph.content(v) else {
            return Ok(open.collect());
        };
        let watchers = self.context.watchers(v, false);
        let timers = self
            .context
            .timers(watchers.filter(|_| self.begins_in_one_step()));
        for step in open {
            let mut step = step.giving(timers.iter().copied());
            step.forgets = step.forgets.or(Some(content));
            step.resets.extend(self.context.failure_flag(v));
            self.add(step.giving([Place::Running(v), Place::Start(content)]))?;
        }
        let finish = self.from(Place::Running(v)).doing(Act::Finish(v));
        let finish = finish.taking([Place::Ended(content)]);
        Ok(vec![finish.unless([Empty::Scope(content)])])
    }

    fn repeat(&mut self, open: Open) -> Work<Open> {
        let v = self.v;
        let repeat = self.context.graph.nodes[v].repeat;
        if repeat == Repeat::Once {
            return Ok(open);
        }
        let after_a_round = self.rest(open, Place::Looped(v))?;
        self.add(self.from(Place::Looped(v)).giving([Place::Ready(v)]))?;
        Ok(match repeat {
            Repeat::ZeroOrMore => vec![self.from(Place::Ready(v))],
            _ => after_a_round,
        })
    }

    fn send_and_await(&mut self, mut open: Open) -> Work<Open> {
        let v = self.v;
        let Context { graph, facts, .. } = self.context;
        let messages = &facts.messages;
        for step in &mut open {
            let sent = messages.outgoing(v).iter();
            self.meter.spend(sent.len())?;
            step.outputs
                .extend(sent.map(|&flow| messages.inbox(graph, flow)));
        }
        if messages.receipt(v) != Receipt::Reply {
            return Ok(open);
        }
        self.rest(open, Place::Awaiting(v))?;
        let reply = self.from(Place::Awaiting(v)).doing(Act::Finish(v));
        Ok(vec![reply.taking(self.context.inboxes(v))])
    }

    /// Only an escalation that does not interrupt leaves the token to go on.
    fn throw(&mut self, open: Open) -> Work<Open> {
        let Context { graph, facts, .. } = self.context;
        let Some(effects) = facts.throws.effects.get(&self.v) else {
            return Ok(open);
        };
        let mut going_on = Vec::new();
        for step in open {
            for &effect in effects {
                let mut step = step.clone();
                match effect {
                    Effect::Ends(scope) => {
                        step.clears = Some(scope);
                        step.ends = Some(scope);
                        self.add(step)?;
                    }
                    Effect::Triggers(catcher) if graph.nodes[catcher].interrupts => {
                        step.clears = Place::Thrown(catcher).scope(graph);
                        self.add(step.giving([Place::Thrown(catcher)]))?;
                    }
                    Effect::Triggers(catcher) => {
                        self.meter.spend(1)?;
                        let raised = Place::Raised(catcher);
                        going_on.push(step.unless([Empty::Place(raised)]).giving([raised]));
                    }
                }
            }
        }
        Ok(going_on)
    }

    fn settle(&mut self, mut open: Open) -> Work<Open> {
        let Self { context, v, .. } = *self;
        let is_task = context.graph.nodes[v].kind == Kind::Task;
        let awaits_reply = context.facts.messages.receipt(v) == Receipt::Reply;
        if is_task && !awaits_reply && context.watchers(v, true).next().is_some() {
            open = self.rest(open, Place::Over(v))?;
        }
        let timers = context.timers(context.watchers(v, false));
        let is_recorded = context.facts.compensations.is_recorded(v);
        let completed = is_recorded.then_some(Place::Completed(v));
        if timers.is_empty() && completed.is_none() {
            return Ok(open);
        }
        // On a silent step of its own, so that the flags do not lead to copies of the activity.
        self.rest(open, Place::Settled(v))?;
        let mut step = self.from(Place::Settled(v));
        step.resets = timers;
        let failed = context.failure_flag(v);
        let mut open = Vec::from_iter(failed.map(|flag| step.clone().taking([flag])));
        let checking = is_recorded.then_some(Empty::Checking(context.graph.pool_of(v)));
        open.push(
            step.unless(checking)
                .unless(failed.map(Empty::Place))
                .giving(completed),
        );
        Ok(open)
    }

    fn leave(&mut self, open: Open) -> Work {
        let Self { context, v, .. } = *self;
        let graph = context.graph;
        let node = &graph.nodes[v];
        let exits: Vec<EdgeId> = graph.exits(v).collect();
        let keeps_token = exits.iter().any(|&e| context.is_taken_from_gateway(e));
        let chooses = node.is_choice() && (exits.len() > 1 || keeps_token);
        let has_conditions =
            exits.len() > 1 && exits.iter().any(|&e| graph.edges[e].guard != Guard::Always);
        if open.is_empty() {
            return Ok(());
        } else if !chooses && !has_conditions {
            return self.leave_by_all(open, &exits);
        }
        self.rest(open, Place::Done(v))?;
        if has_conditions {
            return self.split(&exits);
        }
        for edge in exits
            .into_iter()
            .filter(|&e| !context.is_taken_from_gateway(e))
        {
            self.add_leaving(self.from(Place::Done(v)).doing(Act::Choose(edge)), &[edge])?;
        }
        Ok(())
    }

    fn leave_by_all(&mut self, mut open: Open, exits: &[EdgeId]) -> Work {
        // Two tokens that pass a last node together are a fault, as they would be on a flow.
        let Self { context, v, .. } = *self;
        let lacks_flow = exits.is_empty() && context.graph.nodes[v].kind != Kind::End;
        let is_shown = context.purpose == Purpose::Fault
            || (context.shows_last_tokens && context.may_hide_a_last_token(v));
        if lacks_flow && is_shown {
            open = self.rest(open, Place::Exit(self.v))?;
        }
        open.into_iter()
            .try_for_each(|step| self.add_leaving(step, exits))
    }

    /// The ways to leave a node: by its unconditional edges and any of its conditional ones. If it
    /// takes none of those it takes the default, and it must take some edge.
    fn split(&mut self, exits: &[EdgeId]) -> Work {
        let context = self.context;
        let done = self.from(Place::Done(self.v));
        let [always, conditional, default] =
            [Guard::Always, Guard::Condition, Guard::Default].map(|guard| {
                Vec::from_iter(
                    exits
                        .iter()
                        .copied()
                        .filter(|&e| context.graph.edges[e].guard == guard),
                )
            });
        if !always.is_empty() || !default.is_empty() {
            let mut step = done
                .clone()
                .giving(conditional.iter().filter_map(|&e| context.bypass(e)));
            step.act = default.first().map_or(step.act, |&edge| Act::Choose(edge));
            self.add_leaving(step, &[&always[..], &default].concat())?;
        }
        // One step for each edge that can be the first one taken; later ones are optional.
        for &edge in conditional.iter().skip(1) {
            let undecided = self.from(Place::Undecided(edge));
            self.add_leaving(undecided.clone().doing(Act::Choose(edge)), &[edge])?;
            match context.bypass(edge) {
                Some(join) => self.add(undecided.giving([join]))?,
                None => self.add_leaving(undecided, &[])?,
            }
        }
        for (i, &first) in conditional.iter().enumerate() {
            let skipped = conditional[..i].iter().chain(&default);
            let step = done.clone().doing(Act::Choose(first));
            let step = step.giving(skipped.filter_map(|&edge| context.bypass(edge)));
            let step = step.giving(conditional[i + 1..].iter().map(|&e| Place::Undecided(e)));
            self.add_leaving(step, &[&always[..], &[first]].concat())?;
        }
        Ok(())
    }

    /// Completes a step with tokens on these edges. With none, the token ends.
    fn add_leaving(&mut self, mut step: Step, edges: &[EdgeId]) -> Work {
        let graph = self.context.graph;
        if graph.is_handler(self.v) && graph.is_end(self.v) {
            step.outputs.push(Place::Handled(self.v));
        } else if edges.is_empty() {
            step.ends = Some(step.scope);
        } else if graph.is_handler(self.v) && !matches!(step.inputs[0], Place::Undecided(_)) {
            step.outputs.push(Place::Handled(self.v));
        }
        self.add(step.giving(edges.iter().map(|&edge| Place::Flow(edge))))
    }

    /// Lets the open steps end in a place, and opens the one that goes on from there.
    fn rest(&mut self, open: Open, place: Place) -> Work<Open> {
        for step in open {
            self.add(step.giving([place]))?;
        }
        Ok(vec![self.from(place)])
    }

    fn from(&self, place: Place) -> Step {
        Step::new(
            Act::Route(self.v),
            self.context.graph.nodes[self.v].scope,
            &[place],
        )
    }

    fn add(&mut self, step: Step) -> Work {
        self.meter
            .spend(1 + step.inputs.len() + step.outputs.len() + step.empty.len())?;
        self.steps.push(step);
        Ok(())
    }
}
