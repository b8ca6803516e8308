//! Files that are larger than the buffer, and than a batch of arcs.

use wf2powl_pnml::{ReadOptions, read, read_in_pieces, write};
use wf2powl_testkit::separable_net;

/// The file of a large net, with its nodes and arcs in any order if there is a `seed`.
fn large_file(seed: Option<u64>) -> String {
    let mut bytes = Vec::new();
    write(&separable_net(1, 15_000), &mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let mut lines = Vec::from_iter(text.lines());
    let first = lines.iter().position(|l| l.starts_with("<place")).unwrap();
    let end = lines.iter().position(|&l| l == "</page>").unwrap();
    if let Some(seed) = seed {
        fastrand::Rng::with_seed(seed).shuffle(&mut lines[first..end]);
    }
    lines.join("\n")
}

#[test]
fn arcs_join_the_nodes_that_they_name_in_any_order_of_the_file() {
    let options = ReadOptions::default();
    for seed in [None, Some(1)] {
        let text = large_file(seed);
        let net = read(text.as_bytes(), &options).unwrap().net;
        let mut found = Vec::new();
        for t in net.transitions() {
            let id = net.transition_id(t);
            found.extend(net.inputs(t).iter().map(|&p| (net.place_id(p), id)));
            found.extend(net.outputs(t).iter().map(|&p| (id, net.place_id(p))));
        }
        let arcs = text.lines().filter(|line| line.starts_with("<arc"));
        let quoted = arcs.map(|line| Vec::from_iter(line.split('"')));
        let mut expected = Vec::from_iter(quoted.map(|parts| (parts[3], parts[5])));
        found.sort_unstable();
        expected.sort_unstable();
        assert!(found == expected);

        let in_pieces = read_in_pieces(text.as_bytes(), &options).unwrap();
        assert!(in_pieces.net.unwrap() == net && in_pieces.warnings.is_empty());
    }
}

#[test]
fn a_file_with_something_to_point_at_is_left_to_the_whole_reading() {
    let (text, options) = (large_file(None), ReadOptions::default());
    let line = 1 + text.lines().position(|l| l == "</page>").unwrap();
    for addition in [
        "<arc source='nowhere' target='t1'/>",
        "<place id='alone'/>",
        "<place id='x'></transition>",
        "<place id='x'><initialMarking><text>2</text></initialMarking></place>",
        "<instance/>",
    ] {
        let text = text.replace("</page>", &format!("{addition}</page>"));
        assert!(read_in_pieces(text.as_bytes(), &options).is_none());
        let error = read(text.as_bytes(), &options).unwrap_err();
        assert!(
            error.location().unwrap().line == line || addition.contains("alone"),
            "{error}"
        );
    }
    let guarded = text.replacen("<transition ", "<transition guard='x' ", 1);
    assert!(read_in_pieces(guarded.as_bytes(), &options).is_none());
    assert_eq!(
        read(guarded.as_bytes(), &options).unwrap().warnings.len(),
        1
    );
    assert!(read_in_pieces(&b"<module><net/></module>"[..], &options).is_none());
}
