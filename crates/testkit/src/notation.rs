//! A terse notation for nets.

use std::collections::BTreeMap;

use wf2powl_net::{NetBuilder, PlaceId, WorkflowNet};

/// Reads transitions such as `i -a-> p q; p q -_-> o`: input places, a label (`_` is silent) and
/// output places. The transitions get the ids `t0`, `t1` and so on, in order.
///
/// # Panics
/// The text is malformed, or is not a workflow net.
pub fn net(text: &str) -> WorkflowNet {
    let mut builder = NetBuilder::new();
    let mut known = BTreeMap::new();
    let steps = text.split(';').filter(|step| !step.trim().is_empty());
    for (number, step) in steps.enumerate() {
        let (left, outputs) = step.split_once("->").expect("a step has an arrow");
        let (inputs, label) = left.split_once('-').expect("an arrow has a label");
        let [inputs, outputs] = [inputs, outputs].map(|names| {
            (names.split_whitespace())
                .map(|name| *known.entry(name).or_insert_with(|| builder.place(name)))
                .collect::<Vec<_>>()
        });
        let t = builder.transition(&format!("t{number}"), Some(label).filter(|&l| l != "_"));
        builder.connect(&inputs, t, &outputs);
    }
    WorkflowNet::new(builder.build().expect("no arc is doubled")).expect("a workflow net")
}

/// The net as [`net`] reads it, for the message of a failed test.
pub fn notation(net: &WorkflowNet) -> String {
    let name = |&p: &PlaceId| match p {
        _ if p == net.source() => "i".to_owned(),
        _ if p == net.sink() => "o".to_owned(),
        _ => format!("p{}", p.index()),
    };
    let names = |places: &[PlaceId]| places.iter().map(name).collect::<Vec<_>>().join(" ");
    let step = |t| {
        let (inputs, outputs) = (names(net.inputs(t)), names(net.outputs(t)));
        format!("{inputs} -{}-> {outputs}", net.label(t).unwrap_or("_"))
    };
    net.transitions().map(step).collect::<Vec<_>>().join("; ")
}
