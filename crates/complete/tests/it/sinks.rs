//! Completed nets against a search of the original, which knows nothing of completions.

use std::collections::{BTreeMap, BTreeSet};

use wf2powl_complete::{Error, complete};
use wf2powl_net::{Marking, NetBuilder, PetriNet, PlaceId, TransitionId, WorkflowNet};
use wf2powl_testkit::brute::{self, Verdict};
use wf2powl_testkit::{mutant, net, notation, separable_net};

#[test]
fn several_sinks_keep_the_verdict_and_the_language() {
    let (mut sound, mut unsound, mut not_free_choice) = (0, 0, 0);
    for seed in 0..6000 {
        let whole = separable_net(seed, 3 + seed as usize % 8);
        let whole = mutant(&whole, seed)
            .filter(|_| seed % 4 != 0)
            .unwrap_or(whole);
        let open = opened(&whole, seed);
        let completed = match complete(open.clone(), &[], &[]) {
            Ok(completed) => completed,
            Err(Error::NotWorkflowNet(_)) => continue,
            Err(error) => panic!("{error}"),
        };
        let verdict = brute::verdict(&completed, 10_000);
        match state_machine(&open, whole.source()) {
            Some(expected) => {
                assert_eq!(
                    verdict,
                    Some(Verdict::Sound),
                    "{seed}: {}",
                    notation(&completed)
                );
                assert_ne!(
                    brute::same_language(&completed, &expected),
                    Some(false),
                    "{seed}"
                );
                sound += 1;
                not_free_choice += usize::from(!open.is_free_choice());
            }
            None => {
                assert_ne!(
                    verdict,
                    Some(Verdict::Sound),
                    "{seed}: {}",
                    notation(&completed)
                );
                unsound += 1;
            }
        }
    }
    assert!(
        sound > 500 && unsound > 500 && not_free_choice > 10,
        "{sound} {unsound} {not_free_choice}"
    );
}

#[test]
fn an_optional_branch_beside_a_choice_that_is_not_free() {
    // The endings are {x} and {x, y}, and c competes with d for p only while q is marked.
    let whole = net("i -a-> p; i -b-> p q; p q -c-> x y; p -d-> x; q -e-> y; x -_-> o; y -_-> o");
    let open = without(&whole, |t| whole.label(t).is_none());
    let completed = complete(open.clone(), &[], &[]).unwrap();
    assert_eq!(brute::verdict(&completed, 1000), Some(Verdict::Sound));
    let traces = brute::traces(&completed, 9)
        .into_iter()
        .map(|trace| trace.concat());
    assert_eq!(Vec::from_iter(traces), ["ad", "bc", "bde", "bed"]);
}

#[test]
fn wide_nets_stay_linear() {
    // 300 branches with two ends each have 2^300 endings; 3,000 alternatives with two each have few.
    for (width, is_parallel) in [(300, true), (3000, false)] {
        let mut builder = NetBuilder::new();
        let (start, fork) = (builder.place("start"), builder.transition("", None));
        builder.input(start, fork);
        let shared = builder.place("shared");
        builder.output(fork, shared);
        for _ in 0..width {
            let [own, a, b] = [""; 3].map(|id| builder.place(id));
            let [s, t] = [""; 2].map(|id| builder.transition(id, Some("x")));
            if is_parallel {
                builder.output(fork, own);
                builder.connect(&[own], s, &[a]);
                builder.connect(&[own], t, &[b]);
            } else {
                builder.connect(&[shared], s, &[own]);
                builder.connect(&[own], t, &[a, b]);
            }
        }
        let open = builder.build().unwrap();
        assert!(complete(open.clone(), &[], &[]).unwrap().arc_count() < 3 * open.arc_count());
    }
}

/// The net with some transitions left out, and with the places that have no arc left.
fn without(net: &PetriNet, is_dropped: impl Fn(TransitionId) -> bool) -> PetriNet {
    let (mut builder, mut places) = (NetBuilder::new(), BTreeMap::new());
    for t in net.transitions().filter(|&t| !is_dropped(t)) {
        let [inputs, outputs] = [net.inputs(t), net.outputs(t)].map(|set| {
            Vec::from_iter(
                set.iter()
                    .map(|&p| *places.entry(p).or_insert_with(|| builder.place(""))),
            )
        });
        let copy = builder.transition("", net.label(t));
        builder.connect(&inputs, copy, &outputs);
    }
    builder.build().unwrap()
}

/// The net with some arcs led into new sinks, and some joins left out. Places keep their ids.
fn opened(net: &WorkflowNet, seed: u64) -> PetriNet {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut builder = NetBuilder::new();
    net.places().for_each(|_| _ = builder.place(""));
    let extra = builder.place("");
    let marks_extra = [(); 2].map(|()| rng.u32(..net.transition_count() as u32) as usize);
    for t in net.transitions() {
        if net.inputs(t).len() > 1
            && net.outputs(t) == [net.sink()]
            && net.producers(net.sink()).len() > 1
        {
            continue;
        }
        let mut outputs = net.outputs(t).to_vec();
        for p in &mut outputs {
            if net.producers(*p)[0] != t && rng.u32(..4) == 0 {
                *p = builder.place("");
            }
        }
        outputs.extend(marks_extra.contains(&t.index()).then_some(extra));
        let copy = builder.transition("", net.label(t));
        builder.connect(net.inputs(t), copy, &outputs);
    }
    builder.build().unwrap()
}

/// The reachability graph as a net that ends when all tokens are in sinks; `None` if the process is
/// unsafe, cannot always end, or has a dead transition.
fn state_machine(net: &PetriNet, source: PlaceId) -> Option<WorkflowNet> {
    let mut builder = NetBuilder::new();
    let (start, end) = (Marking::from_iter([source]), builder.place("end"));
    let mut states = BTreeMap::from([(start.clone(), builder.place(""))]);
    let (mut stack, mut fired) = (vec![start], BTreeSet::new());
    while let Some(marking) = stack.pop() {
        if marking.iter().any(|(_, tokens)| tokens > 1) {
            return None;
        }
        if marking.iter().all(|(p, _)| net.consumers(p).is_empty()) {
            let step = builder.transition("", None);
            builder.connect(&[states[&marking]], step, &[end]);
        }
        for t in net.transitions().filter(|&t| net.is_enabled(&marking, t)) {
            let mut next = marking.clone();
            net.fire(&mut next, t).unwrap();
            let after = *states.entry(next.clone()).or_insert_with(|| {
                stack.push(next);
                builder.place("")
            });
            let step = builder.transition("", net.label(t));
            builder.connect(&[states[&marking]], step, &[after]);
            fired.insert(t);
        }
    }
    let machine = WorkflowNet::new(builder.build().unwrap()).ok();
    machine.filter(|_| fired.len() == net.transition_count())
}
