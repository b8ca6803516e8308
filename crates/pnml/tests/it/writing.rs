use std::io::ErrorKind;

use wf2powl_net::{NetBuilder, WorkflowNet};
use wf2powl_pnml::{ReadOptions, read, write};
use wf2powl_testkit::random_model;

/// Checks that the net reads back with the same labels and arcs, and so with the same language.
fn round_trip(net: &WorkflowNet) -> WorkflowNet {
    let mut file = Vec::new();
    write(net, &mut file).unwrap();
    let reading = read(&file, &ReadOptions::default()).unwrap();
    let content = |net: &WorkflowNet| {
        let each = |t| {
            (
                net.label(t).map(str::to_owned),
                net.inputs(t).to_vec(),
                net.outputs(t).to_vec(),
            )
        };
        Vec::from_iter(net.transitions().map(each))
    };
    assert_eq!(
        (content(&reading.net), reading.warnings),
        (content(net), Vec::new())
    );
    reading.net
}

fn choice(transitions: &[(&str, &str)]) -> WorkflowNet {
    let mut builder = NetBuilder::new();
    let (start, end) = (
        builder.named_place("start", Some("<in>")),
        builder.place("t1"),
    );
    for (id, label) in transitions {
        let t = builder.transition(id, Some(label));
        builder.connect(&[start], t, &[end]);
    }
    WorkflowNet::new(builder.build().unwrap()).unwrap()
}

#[test]
fn generated_models_read_back() {
    for seed in 0..1000 {
        round_trip(&random_model(seed, 1 + seed as usize % 40).to_net());
    }
    round_trip(&random_model(0, 5000).to_net());
}

#[test]
fn ids_are_kept_where_they_can_be() {
    let ids = ["", "x", "x", "1 <", "_t3", "start"];
    let net = round_trip(&choice(&ids.map(|id| (id, "\"a\" &\r\n<b>"))));
    let written = Vec::from_iter(net.transitions().map(|t| net.transition_id(t)));
    assert_eq!(written, ["__t1", "x", "__t3", "__t4", "_t3", "start"]);
    assert_eq!(
        (net.place_id(net.source()), net.place_name(net.source())),
        ("__p1", Some("<in>"))
    );
}

#[test]
fn a_label_that_would_change_is_refused_before_any_output() {
    for label in ["", " a", "a$invisible$", "a\u{1}"] {
        let mut file = Vec::new();
        let error = write(&choice(&[("t", label)]), &mut file).unwrap_err();
        assert_eq!((error.kind(), file.len()), (ErrorKind::InvalidData, 0));
    }
}

#[test]
fn nodes_get_places_of_their_own_unless_the_net_is_huge() {
    let centres = |net: &WorkflowNet| {
        let mut file = Vec::new();
        write(net, &mut file).unwrap();
        let file = String::from_utf8(file).unwrap();
        let centre = |line: &str| {
            let mut parts = line.split_once("<position x=\"")?.1.split('"').step_by(2);
            Some([(); 2].map(|()| parts.next().unwrap().parse::<i64>().unwrap()))
        };
        Vec::from_iter(
            file.lines()
                .filter(|line| !line.starts_with("<arc"))
                .filter_map(centre),
        )
    };
    for seed in 0..50 {
        let net = random_model(seed, 20).to_net();
        let centres = centres(&net);
        assert_eq!(centres.len(), net.place_count() + net.transition_count());
        for (i, [x, y]) in centres.iter().enumerate() {
            assert!(*x >= 20 && *y >= 20);
            assert!(
                centres[..i]
                    .iter()
                    .all(|[u, v]| (x - u).abs() > 40 || (y - v).abs() > 40)
            );
        }
        assert!(centres[net.source().index()][0] < centres[net.sink().index()][0]);
    }
    assert!(centres(&choice(&vec![("", "a"); 20_000])).is_empty());
}
