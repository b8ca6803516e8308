//! Alignments with the complete runs of mined nets, which are mostly unsound.

use std::path::Path;

use anyhow::{Context, Result};
use wf2powl::{ConformOptions, Status};

use super::Args;
use crate::files;
use crate::pairs::{log_of_mined, read_log};
use crate::peers::Aligner;
use crate::table::{Table, count, figure};

/// `logs` is a collection of pairs, in which a net finds the log that its name begins with.
pub(super) fn run(nets: &Path, logs: &Path, args: &Args) -> Result<()> {
    let (nets, logs) = (files::all(nets)?, files::all(logs)?);
    let peer = args.peers.then(|| Aligner::pm4py(&args.peer_options));
    let peer = peer.transpose()?;
    let mut head = vec!["cost", "undecided cases", "alignments", "precision"];
    let peer_name = peer.as_ref().map(Aligner::name);
    head.extend(peer_name.iter().flat_map(|name| [name, "times as fast"]));
    let mut table = Table::new(&["net", "aligned with"], &head);
    for net in &nets {
        let name = net.base_name().trim_end_matches(".pnml");
        let is_wanted = args.only.is_empty() || args.only.iter().any(|it| it == name);
        let Some(file) = log_of_mined(net, &logs).filter(|_| is_wanted) else {
            continue;
        };
        let (log, mut options) = (read_log(file)?, ConformOptions::default());
        options.align.jobs = 1;
        let mut time = |precision| -> Result<_> {
            options.align.precision = precision;
            // A process remembers what it has resolved, so each run reads its own.
            let process = net.read_complete_runs()?;
            Ok(args.clock.time(|| process.conform(&log, &options)))
        };
        let mut row = vec![name.to_owned()];
        let (report, with_precision) = match time(true)? {
            (Ok(report), seconds) => (report, seconds),
            (Err(error), _) if error.status() != Status::Internal => {
                table.row([name.to_owned(), "no run completes".to_owned()]);
                continue;
            }
            (Err(error), _) => return Err(error.into()),
        };
        let seconds = args.best(|| Ok(time(false)?.1))?;
        let result = report.conformance();
        let added = (with_precision - seconds).max(0.0);
        row.extend([
            if report.is_on_token_game() {
                "token game"
            } else {
                "model"
            }
            .to_owned(),
            count(result.cost() as usize),
            count(result.undecided_cases()),
            figure(seconds * 1e3),
            (result.precision()).map_or("undecided".to_owned(), |_| figure(added * 1e3)),
        ]);
        if let Some(peer) = &peer {
            let theirs = peer.time(net, file, result.cost(), args.runs, args.clock);
            match theirs.context(name.to_owned())? {
                Some(theirs) => row.extend([figure(theirs * 1e3), figure(theirs / seconds)]),
                None => row.push("timed out".to_owned()),
            }
        }
        table.row(row);
    }
    let (runs, clock) = (args.runs, args.clock.name());
    println!("Milliseconds on one thread, best of {runs}, {clock} time\n\n{table}");
    Ok(())
}
