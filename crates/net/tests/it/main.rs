//! The conditions of a workflow net, and the token game.

#[cfg(all(feature = "serde", feature = "petgraph"))]
mod features;

use wf2powl_net::{
    BuildError, Defect, Marking, NetBuilder, PetriNet, PlaceId, TransitionId, WorkflowNet, tokens,
};

/// Transitions `t0`, `t1`, … with their inputs and outputs among the places `p0`, `p1`, ….
fn build(steps: &[(&[usize], &[usize])]) -> Result<PetriNet, BuildError> {
    let mut net = NetBuilder::new();
    let last = steps
        .iter()
        .flat_map(|step| step.0.iter().chain(step.1))
        .max();
    let places: Vec<PlaceId> = (0..=*last.unwrap_or(&0))
        .map(|p| net.place(&format!("p{p}")))
        .collect();
    for (i, (inputs, outputs)) in steps.iter().enumerate() {
        let t = net.transition(&format!("t{i}"), Some(&format!("step {i}")));
        inputs.iter().for_each(|&p| net.input(places[p], t));
        outputs.iter().for_each(|&p| net.output(t, places[p]));
    }
    net.build()
}

fn refusal(steps: &[(&[usize], &[usize])]) -> (Defect, String) {
    let error = WorkflowNet::new(build(steps).unwrap()).unwrap_err();
    (
        error.defect(),
        error.to_string().rsplit(": ").next().unwrap().to_owned(),
    )
}

#[test]
fn each_defect_names_its_nodes() {
    assert_eq!(refusal(&[]).0, Defect::Empty);
    assert_eq!(refusal(&[(&[0], &[0, 1])]).0, Defect::NoSource);
    assert_eq!(refusal(&[(&[0, 1], &[1])]).0, Defect::NoSink);
    assert_eq!(
        refusal(&[(&[0, 1], &[2])]),
        (Defect::SeveralSources, "place p0, place p1".into())
    );
    assert_eq!(
        refusal(&[(&[0], &[1, 2])]),
        (Defect::SeveralSinks, "place p1, place p2".into())
    );
    assert_eq!(
        refusal(&[(&[0], &[1]), (&[], &[1])]),
        (
            Defect::Unreachable,
            "no path leads from the start to \"step 1\" (t1)".into()
        )
    );
    assert_eq!(
        refusal(&[(&[0], &[1, 2]), (&[2], &[2])]),
        (
            Defect::DeadEnd,
            "no path leads to the end from \"step 1\" (t1), place p2".into()
        )
    );
}

#[test]
fn doubled_arcs_and_foreign_nodes_are_refused() {
    assert!(matches!(
        build(&[(&[0], &[1, 1])]),
        Err(BuildError::DoubledArc { .. })
    ));
    let mut net = NetBuilder::new();
    net.input(PlaceId::new(0), TransitionId::new(0));
    assert_eq!(net.build(), Err(BuildError::ForeignNode));
}

#[test]
fn tokens_add_up_and_a_disabled_transition_does_not_fire() {
    let net = build(&[(&[0], &[1, 2]), (&[1], &[3]), (&[2], &[3])]);
    let net = WorkflowNet::new(net.unwrap()).unwrap();
    let [a, b, c] = [0, 1, 2].map(TransitionId::new);
    assert_eq!(net.replay(&[a, b, c]).unwrap().tokens(net.sink()), 2);
    assert_eq!(net.replay(&[a, b, b]).unwrap_err().transition(), b);
}

#[test]
fn free_choice_means_equal_or_disjoint_inputs() {
    assert!(
        build(&[(&[0, 1], &[2]), (&[0, 1], &[3])])
            .unwrap()
            .is_free_choice()
    );
    assert!(
        !build(&[(&[0, 1], &[2]), (&[1], &[3])])
            .unwrap()
            .is_free_choice()
    );
    assert!(
        !build(&[(&[0, 2], &[3]), (&[1, 2], &[3])])
            .unwrap()
            .is_free_choice()
    );
}

#[test]
fn hiding_silences_only_the_chosen_labels() {
    let mut net = WorkflowNet::new(build(&[(&[0], &[1]), (&[1], &[2])]).unwrap()).unwrap();
    net.hide(|label| label == "step 0");
    assert_eq!(
        net.transitions().map(|t| net.label(t)).collect::<Vec<_>>(),
        [None, Some("step 1")]
    );
}

#[test]
fn the_game_on_sorted_lists_agrees_with_the_checked_one() {
    let net = build(&[
        (&[0], &[1, 3]),
        (&[1, 3], &[0, 2]),
        (&[2], &[2, 3]),
        (&[0, 1, 2], &[1]),
        (&[3], &[]),
    ])
    .unwrap();
    // Every marking with up to two tokens in each of the four places.
    for code in 0..3usize.pow(4) {
        let count = |p: PlaceId| code / 3usize.pow(p.index() as u32) % 3;
        let list: Vec<PlaceId> = net.places().flat_map(|p| vec![p; count(p)]).collect();
        let marking = Marking::from_iter(list.clone());
        assert_eq!(tokens::is_safe(&list), net.places().all(|p| count(p) < 2));

        let mut enabled: Vec<TransitionId> = tokens::enabled(&net, &list).collect();
        enabled.sort();
        let expected = net.transitions().filter(|&t| net.is_enabled(&marking, t));
        assert_eq!(enabled, Vec::from_iter(expected));
        for t in enabled {
            let (mut next, mut expected) = (Vec::new(), marking.clone());
            tokens::fire(&net, &list, t, &mut next);
            net.fire(&mut expected, t).unwrap();
            assert!(next.is_sorted());
            assert_eq!(Marking::from_iter(next), expected);
        }
    }
}

#[test]
fn the_graph_view_has_the_arcs_of_the_net() {
    let net = build(&[(&[0], &[1, 2]), (&[1, 2], &[3])]).unwrap();
    let graph = net.graph();
    let arcs = [(0, 4), (4, 1), (4, 2), (1, 5), (2, 5), (5, 3)];
    assert!(graph.arcs().eq(arcs));
    for (vertex, node) in (0..).zip(graph.nodes()) {
        assert_eq!((graph.vertex(node), graph.node(vertex)), (vertex, node));
        let heads = arcs.iter().filter(|arc| arc.0 == vertex);
        assert!(graph.successors(node).eq(heads.map(|a| graph.node(a.1))));
        let tails = arcs.iter().filter(|arc| arc.1 == vertex);
        assert!(graph.predecessors(node).eq(tails.map(|a| graph.node(a.0))));
    }
}
