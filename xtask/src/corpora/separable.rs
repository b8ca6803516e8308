//! Separable nets have small models under both strategies, with clean pictures, and fit the older
//! notations where pm4py finds that they do.

use anyhow::{Result, bail, ensure};
use wf2powl::model::{Kind, Misfit, Node};
use wf2powl::{
    Budget, Comparison, Fallback, Format, Model, Options, Process, Strategy, Unnamed, WorkflowNet,
};
use wf2powl_testkit::geometry::check_svg;

use super::checklist::Checklist;
use super::expected::{Answer, Net};

/// The default model is verified with the whole budget elsewhere. Past this one, traces are sampled.
const QUICK: Budget = Budget::states(20_000);

pub(super) fn check(list: &mut Checklist, nets: &[Net<'_>], most_nodes: usize) {
    for &strategy in Strategy::ALL {
        let mut options = Options::default();
        (options.strategy, options.fallback) = (strategy, Fallback::Fail);
        let name = strategy.name();
        let claim = format!("--strategy {name} converts and verifies, with each activity once");
        let nodes = list.each(&claim, nets, |net| {
            let (silent, visible) = (net.file.read(Unnamed::Auto)?, net.file.read(Unnamed::Id)?);
            if silent.workflow_net() != visible.workflow_net() {
                convert(&silent, &options)?;
            }
            Ok(convert(&visible, &options)?.flatten().node_count())
        });
        list.at_most(
            "nodes under --flatten --unnamed id",
            nodes.iter().sum(),
            most_nodes,
        );
    }
    list.each("the picture's geometry is right", nets, |net| {
        let result = net.file.read(Unnamed::Auto)?.convert(&Options::default())?;
        let mut svg = Vec::new();
        wf2powl::write(&result.model, Format::Svg, &mut svg)?;
        check_svg(str::from_utf8(&svg)?).map_err(anyhow::Error::msg)
    });
}

pub(super) fn check_fits(list: &mut Checklist, nets: &[Net<'_>]) {
    let is_block = |node: Node<'_>| node.is_leaf() || node.operator().is_some();
    let trees = nets
        .iter()
        .filter(|n| n.row.pm4py_tree == Some(Answer::Yes));
    let claim = "pm4py's process trees are found, with the net's language";
    list.each(claim, trees, |net| {
        fit(net, Model::as_process_tree, is_block)
    });

    let is_powl1 = |node: Node<'_>| is_block(node) || node.kind() == Kind::PartialOrder;
    let models = nets
        .iter()
        .filter(|n| n.row.pm4py_powl1 == Some(Answer::Yes));
    let claim = "pm4py's POWL 1 models are found, with the net's language";
    list.each(claim, models, |net| fit(net, Model::as_powl1, is_powl1));
}

/// Requires one activity for each visible transition, and no other.
pub(super) fn each_once(net: &WorkflowNet, model: &Model) -> Result<()> {
    let leaves = model
        .nodes()
        .filter_map(|n| Some((n.transition(), n.label()?)));
    let mut leaves = Vec::from_iter(leaves);
    leaves.sort_unstable();
    let visible = (net.transitions()).filter_map(|t| Some((Some(t), net.label(t)?)));
    ensure!(visible.eq(leaves), "an activity is lost, added or repeated");
    Ok(())
}

/// Requires a proof that the languages are equal.
pub(super) fn same_language(a: &Process, b: &Process) -> Result<()> {
    match a.compare(b, Budget::default()) {
        Comparison::Equal => Ok(()),
        other => bail!("the languages are not proved equal: {other:?}"),
    }
}

fn convert(process: &Process, options: &Options) -> Result<Model> {
    let result = process.convert(options)?;
    each_once(process.resolve(Default::default())?.net()?, &result.model)?;
    process.verify(&result, QUICK)?;
    Ok(result.model)
}

fn fit(
    net: &Net<'_>,
    rewrite: fn(&Model) -> Result<Model, Misfit>,
    is_allowed: impl Fn(Node<'_>) -> bool,
) -> Result<()> {
    let process = net.file.read(Unnamed::Id)?;
    let model = rewrite(&process.convert(&Options::default())?.model)?;
    ensure!(
        model.nodes().all(is_allowed),
        "a node is not of the notation"
    );
    same_language(&process, &model.into())
}
