//! `cargo xtask corpora`: what must hold on real models by other people. It counts, and never
//! times.

mod alignments;
mod checklist;
mod diagrams;
mod expected;
mod formats;
mod logs;
mod protocols;
mod sap;
mod separable;
mod verdicts;

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use self::checklist::Checklist;
use self::expected::Verdict;
use crate::files;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder with the archives and expected.tsv
    folder: PathBuf,
    /// Only these archives
    #[arg(long, value_delimiter = ',')]
    only: Vec<Corpus>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Corpus {
    PqlSynthetic,
    Ptgen,
    IbmBit,
    Tangled,
    Protocols,
    Mined,
    PnmlDialects,
    Bpmn,
    BpmnDrawn,
    BpmnTools,
    Ptml,
    SapRebuilt,
    Conformance,
    LogDialects,
}

/// The sizes of the models that `powl` 2.3.7 makes, in all.
const PQL_NODES: usize = 14_899;
const PTGEN_NODES: usize = 125_141;
/// The activities of the exact models of the nets that need the fallback.
const IBM_ACTIVITIES: usize = 5_773;
const TANGLED_ACTIVITIES: usize = 3_560;
/// How many files are known to convert. The others are broken, unsound or no workflows.
const DIALECTS_CONVERTED: usize = 233;
const BPMN_CONVERTED: usize = 174;
const PTML_CONVERTED: usize = 139;
const MINED_CONVERTED: usize = 10;
const TOOLS_CONVERTED: usize = 606;
const TOOLS_UNANSWERED: usize = 18;
/// The same with `--complete-runs`; for ibm-bit, of the nets that are not sound.
const DIALECTS_RUNS_CONVERTED: usize = 295;
const MINED_RUNS_CONVERTED: usize = 34;
const IBM_RUNS_CONVERTED: usize = 284;
/// On how many diagrams the oracle decides every question.
const BPMN_JUDGED: usize = 178;
const DRAWN_JUDGED: usize = 913;
const TOOLS_JUDGED: usize = 602;

pub(crate) fn run(args: &Args) -> Result<()> {
    let corpora = match &args.only[..] {
        [] => Corpus::value_variants(),
        some => some,
    };
    let load = |name: &str| files::entries(&args.folder.join(name).with_extension("zip"));
    let list = &mut Checklist::default();
    for corpus in corpora {
        let value = corpus.to_possible_value();
        let name = value.as_ref().map_or("", |value| value.get_name());
        let files = load(name)?;
        let nets = || expected::join(&args.folder.join("expected.tsv"), name, &files);
        println!("{name}");
        match corpus {
            Corpus::PqlSynthetic => {
                let nets = nets()?;
                verdicts::check(list, &nets, 0);
                separable::check(list, &nets, PQL_NODES);
                separable::check_fits(list, &nets);
            }
            Corpus::Ptgen => {
                let nets = nets()?;
                verdicts::check(list, &nets, 0);
                separable::check(list, &nets, PTGEN_NODES);
            }
            Corpus::IbmBit => {
                let nets = nets()?;
                verdicts::check(list, &nets, IBM_ACTIVITIES);
                let faulty = nets.iter().filter(|net| net.row.verdict != Verdict::Sound);
                formats::check_complete_runs(list, faulty.map(|net| net.file), IBM_RUNS_CONVERTED);
            }
            Corpus::Tangled => verdicts::check(list, &nets()?, TANGLED_ACTIVITIES),
            Corpus::Protocols => protocols::check(list, &files),
            Corpus::Mined => {
                formats::check(list, &files, MINED_CONVERTED);
                formats::check_complete_runs(list, &files, MINED_RUNS_CONVERTED);
                alignments::check_mined(list, &files, &load("conformance")?)?;
            }
            Corpus::PnmlDialects => {
                formats::check(list, &files, DIALECTS_CONVERTED);
                formats::check_complete_runs(list, &files, DIALECTS_RUNS_CONVERTED);
            }
            Corpus::Bpmn => {
                formats::check(list, &files, BPMN_CONVERTED);
                formats::check_exports(list, &files)?;
                diagrams::check_by_oracle(list, &files, BPMN_JUDGED);
            }
            Corpus::BpmnDrawn => {
                diagrams::check_drawn(list, &files)?;
                diagrams::check_by_oracle(list, &files, DRAWN_JUDGED);
            }
            Corpus::BpmnTools => {
                formats::check(list, &files, TOOLS_CONVERTED);
                diagrams::check_unanswered(list, &files, TOOLS_UNANSWERED);
                diagrams::check_by_oracle(list, &files, TOOLS_JUDGED);
            }
            Corpus::LogDialects => logs::check(list, &files)?,
            Corpus::SapRebuilt => {
                for epml in files::all(&args.folder.join("sap.epml"))? {
                    sap::check(list, &epml, &files)?;
                }
            }
            Corpus::Conformance => alignments::check(list, &files)?,
            Corpus::Ptml => {
                formats::check(list, &files, PTML_CONVERTED);
                formats::check_trees(list, &files, &load("ptgen")?);
            }
        }
    }
    list.finish()
}
