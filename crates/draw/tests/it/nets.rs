use roxmltree::Document;
use wf2powl_draw::{NetMarks, Region, net_svg};
use wf2powl_net::{NetBuilder, PlaceId, TransitionId, WorkflowNet};
use wf2powl_testkit::geometry::check_svg;
use wf2powl_testkit::{mutant, net, separable_net};

use crate::{checked, figures, shown, with_badge};

fn place(net: &WorkflowNet, id: &str) -> PlaceId {
    net.places().find(|&p| net.place_id(p) == id).unwrap()
}

fn after(run: impl IntoIterator<Item = usize>) -> NetMarks {
    let mut marks = NetMarks::default();
    marks.run = run.into_iter().map(TransitionId::new).collect();
    marks
}

/// The name of a place for each token in it.
fn tokens(picture: &Document<'_>) -> Vec<String> {
    with_badge(picture, "token")
}

#[test]
fn generated_nets_with_marks_have_clean_geometry() {
    for seed in 0..150 {
        let sound = separable_net(
            seed,
            1 + seed as usize % 14 + 200 * usize::from(seed % 25 == 0),
        );
        let net = mutant(&sound, seed).unwrap_or(sound);
        let (mut marks, mut marking) = (NetMarks::default(), net.initial_marking());
        for step in 0..seed as usize % 12 {
            let enabled =
                Vec::from_iter(net.transitions().filter(|&t| net.is_enabled(&marking, t)));
            if let Some(&t) = enabled.get(step % enabled.len().max(1)) {
                net.fire(&mut marking, t).unwrap();
                marks.run.push(t);
            }
        }
        marks.caption = "A fault that takes many words to tell. ".repeat(seed as usize % 9);
        marks.faulty_places = marking
            .iter()
            .map(|(p, _)| p)
            .take(seed as usize % 3)
            .collect();
        marks.faulty_transitions = net.transitions().skip(3).take(seed as usize % 2).collect();
        let region = |first| Region {
            transitions: net.transitions().skip(first).take(2).collect(),
            places: net.places().skip(first).take(2).collect(),
        };
        marks.mixed_regions = (0..seed as usize % 4).map(|i| region(2 * i)).collect();
        assert_eq!(check_svg(&net_svg(&net, &marks)), Ok(()), "seed {seed}");
    }
}

#[test]
fn the_run_is_numbered_and_leaves_its_tokens() {
    let net = net("i -a-> p q; p -b-> r; q -c-> r; r -d-> o");
    let mut marks = after([0, 2, 1]);
    marks.faulty_places = vec![place(&net, "r")];
    marks.caption = "Not safe".to_owned();
    let text = net_svg(&net, &marks);
    let picture = checked(&text);
    assert_eq!(with_badge(&picture, "steps"), ["a 1", "b 3", "c 2"]);
    assert_eq!(tokens(&picture), ["r", "r"]);
    assert_eq!(with_badge(&picture, "fault"), ["r"]);
    assert!(shown(picture.root()).contains("Not safe") && !text.contains("is shown"));
}

#[test]
fn a_run_that_cannot_be_fired_is_told() {
    let text = net_svg(&net("i -a-> p; p -b-> o"), &after([0, 0, 1]));
    let picture = checked(&text);
    assert!(shown(picture.root()).contains("stops before step 2"));
    assert_eq!(tokens(&picture), ["p"]);
}

#[test]
fn of_a_large_net_only_the_fault_is_shown() {
    let steps = Vec::from_iter((0..3000).map(|i| format!("p{i} -a{i}-> p{}", i + 1)));
    let net = net(&steps.join("; "));
    let mut marks = after(0..1500);
    marks.faulty_places = vec![place(&net, "p1500")];
    let text = net_svg(&net, &marks);
    let picture = checked(&text);
    let remark = "around the fault is shown: 61 of 6001 nodes, without 1476 of the run's steps";
    assert!(shown(picture.root()).contains(remark));
    assert_eq!(tokens(&picture), ["p1500"]);
    assert_eq!(
        (
            figures(&picture, "activity").len(),
            figures(&picture, "elided").len()
        ),
        (30, 2)
    );
    assert!(net_svg(&net, &NetMarks::default()).contains("around the start"));
}

#[test]
fn a_short_run_is_shown_whole_however_crowded_the_fault_is() {
    let run = (0..20).map(|i| format!("p{i} -a{i}-> p{}", i + 1));
    let crowd = (0..200).map(|i| format!("p20 -b{i}-> o"));
    let net = net(&Vec::from_iter(run.chain(crowd)).join("; "));
    let mut marks = after(0..20);
    marks.faulty_places = vec![place(&net, "p20")];
    let text = net_svg(&net, &marks);
    assert_eq!(with_badge(&checked(&text), "steps").len(), 20);
    assert!(text.contains("is shown") && !text.contains("without"));
}

#[test]
fn an_excerpt_shows_what_a_stuck_transition_waits_for() {
    let crowd = Vec::from_iter((0..200).map(|i| format!("i -other{i}-> p")));
    let net = net(&format!(
        "i -a-> p; i -b-> q; p q -c-> o; {}",
        crowd.join("; ")
    ));
    let mut marks = after([0]);
    marks.faulty_places = vec![place(&net, "p")];
    marks.faulty_transitions = vec![TransitionId::new(2)];
    let text = net_svg(&net, &marks);
    let picture = checked(&text);
    assert!(
        figures(&picture, "activity")
            .into_iter()
            .any(|figure| shown(figure) == "b")
    );
}

#[test]
fn several_regions_are_numbered() {
    let net = net("i -a-> p; p -b-> q; q -c-> o");
    let mut marks = NetMarks::default();
    let region = |t| Region {
        transitions: vec![TransitionId::new(t)],
        places: Vec::new(),
    };
    marks.mixed_regions = vec![region(2), region(0)];
    let text = net_svg(&net, &marks);
    assert_eq!(with_badge(&checked(&text), "region"), ["a R2", "c R1"]);
    assert!(text.contains("mixed region"));
}

#[test]
fn described_nodes_are_shown_in_the_users_terms() {
    let mut builder = NetBuilder::new();
    let [start, end] = ["made-up-1", "made-up-2"].map(|id| builder.place(id));
    let gateway = builder.transition("made-up-3", None);
    builder.connect(&[start], gateway, &[end]);
    builder.set_description(start, "start event");
    builder.set_description(gateway, "gateway \"Far from home\" (g1)");
    builder.set_description(
        end,
        "flow f1 from gateway \"Far from home\" (g1) to the end",
    );
    let text = net_svg(
        &WorkflowNet::new(builder.build().unwrap()).unwrap(),
        &after([0]),
    );
    let all = shown(checked(&text).root());
    assert!(
        all.contains("gateway \"Far from home\"") && all.contains("flow f1"),
        "{all}"
    );
    assert!(!all.contains("g1") && text.contains("(g1) to the end"));
    assert!(!text.contains("made-up"));
}
