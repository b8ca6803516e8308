//! Which of a file's processes are read: the pools of a collaboration, or the one that is asked for.

use std::collections::{HashMap, HashSet};

use wf2powl_xml::{Candidate, Error, ErrorKind, quoted, select};

use super::file::{Collaboration, File, Pool};
use super::index::ScopeId;
use super::notes;
use super::process::{Arrow, Process};

/// The processes to read, as one.
pub(super) struct Chosen {
    pub(super) process: Process,
    pub(super) messages: Vec<Arrow>,
    /// The ids of all pools, and of their processes.
    pub(super) pools: HashSet<String>,
    /// The processes that are left out.
    pub(super) others: Vec<Process>,
}

/// Empty pools are not on offer, and a process that another one calls only when it is a pool or
/// is asked for.
/// An error has the offset of its cause, if that is in one place.
pub(super) fn choose(
    file: &mut File,
    wanted: Option<&str>,
) -> Result<Chosen, (Error, Option<usize>)> {
    let mut processes = std::mem::take(&mut file.processes);
    processes.retain(|process| !process.nodes.is_empty());
    let mut ids = HashSet::new();
    let mut named = processes.iter().filter(|p| !p.id.is_empty());
    if let Some(second) = named.find(|p| !ids.insert(&p.id)) {
        let message = format!("two processes have the id {}", quoted(&second.id));
        let error = Error::new(ErrorKind::Invalid, message);
        let hint = "give each process an id of its own";
        return Err((error.with_hint(hint), Some(second.at)));
    }
    let all_pools = file.collaborations.iter().flat_map(|c| &c.pools);
    let with_process = all_pools.clone().filter(|pool| !pool.process.is_empty());
    // Reversed, so that the first pool of a process wins.
    let pools: HashMap<&str, &Pool> = with_process.rev().map(|p| (&*p.process, p)).collect();
    let (is_chosen, collaboration) =
        pick(file, &processes, &pools, wanted).map_err(|error| (error, None))?;

    let ids = processes.iter().map(|process| process.id.clone());
    let is_read: HashMap<String, bool> = ids.zip(is_chosen.iter().copied()).collect();
    let mut together: Option<Process> = None;
    let mut others = Vec::new();
    for (mut process, is_chosen) in processes.into_iter().zip(is_chosen) {
        if let Some(pool) = pools.get(&*process.id).filter(|pool| !pool.name.is_empty()) {
            process.name.clone_from(&pool.name);
            process.scopes[ScopeId(0)].pool_name.clone_from(&pool.name);
        }
        for (called, v) in &process.calls {
            let note = match is_read.get(called) {
                Some(true) if *called != process.id => notes::CALLS_POOL,
                Some(_) if !called.is_empty() => notes::CALLS_UNREAD,
                _ => continue,
            };
            process.nodes[*v].note(note, &mut process.notes);
        }
        match &mut together {
            _ if !is_chosen => others.push(process),
            None => together = Some(process),
            Some(first) => {
                first.append(process);
                first.name = collaboration.map(|c| c.name.clone()).unwrap_or_default();
            }
        }
    }
    let pools = all_pools.flat_map(|pool| [pool.id.clone(), pool.process.clone()]);
    let mut chosen = Chosen {
        process: together.expect("at least one process is picked"),
        messages: Vec::new(),
        pools: pools.filter(|id| !id.is_empty()).collect(),
        others,
    };
    for collaboration in &mut file.collaborations {
        chosen.messages.append(&mut collaboration.messages);
        let associations = &mut chosen.process.associations;
        associations.append(&mut collaboration.associations);
    }
    Ok(chosen)
}

/// For each process whether it is read, and the collaboration that they make.
fn pick<'a>(
    file: &'a File,
    processes: &[Process],
    pools: &HashMap<&str, &Pool>,
    wanted: Option<&str>,
) -> Result<(Vec<bool>, Option<&'a Collaboration>), Error> {
    let calls = processes.iter().flat_map(|process| &process.calls);
    let called: HashSet<&str> = calls.map(|(id, _)| &**id).collect();
    let is_main = |process: &Process| process.id.is_empty() || !called.contains(&*process.id);
    let ids: HashSet<&str> = processes.iter().map(|process| &*process.id).collect();
    let has_content = |c: &&Collaboration| c.pools.iter().any(|p| ids.contains(&*p.process));
    let mut drawn: Vec<_> = file.collaborations.iter().filter(has_content).collect();
    if drawn.is_empty() {
        let with_pools = file.collaborations.iter().filter(|c| !c.pools.is_empty());
        drawn.extend(with_pools.take(1));
    }
    let members = |collaboration: &Collaboration| -> Vec<bool> {
        let own: HashSet<&str> = collaboration.pools.iter().map(|p| &*p.process).collect();
        // With several collaborations, nothing tells to which one the nodes outside pools belong.
        let is_outside = |p: &Process| drawn.len() == 1 && is_main(p);
        let is_member = |p: &Process| (!p.id.is_empty() && own.contains(&*p.id)) || is_outside(p);
        processes.iter().map(is_member).collect()
    };
    let mains = Vec::from_iter(processes.iter().filter(|p| is_main(p)));
    if let ([main], None) = (&mains[..], wanted) {
        // The pools beside it are read too, even though it calls them.
        let is_own = |pool: &Pool| !main.id.is_empty() && pool.process == main.id;
        let has_messages = |c: &Collaboration| drawn.len() == 1 && !c.messages.is_empty();
        let own = drawn
            .iter()
            .find(|c| c.pools.iter().any(is_own) || has_messages(c));
        return Ok(match own {
            Some(&own) => (members(own), Some(own)),
            None => (processes.iter().map(is_main).collect(), None),
        });
    }
    if let ([only], None) = (&drawn[..], wanted) {
        let members = members(only);
        if members.contains(&true) {
            return Ok((members, Some(only)));
        }
    }
    if let (true, Some(content)) = (processes.is_empty(), file.other_content) {
        let message = format!("the file holds a {content}, but no process");
        let error = Error::new(ErrorKind::Invalid, message);
        return Err(error.with_hint("export a process or a collaboration diagram"));
    }

    let mut candidates = Vec::from_iter(processes.iter().map(|process| {
        let pool = pools.get(&*process.id);
        let pool_name = pool.map(|pool| &*pool.name).filter(|name| !name.is_empty());
        Candidate {
            id: &process.id,
            name: pool_name.unwrap_or(&process.name),
            aliases: pool.map_or(Vec::new(), |pool| vec![&pool.id, &process.name]),
        }
    }));
    let several = if drawn.len() > 1 { &drawn[..] } else { &[] };
    candidates.extend(several.iter().map(|collaboration| Candidate {
        id: &collaboration.id,
        name: &collaboration.name,
        aliases: Vec::new(),
    }));
    let noun = match (processes, several) {
        ([], _) => "process",
        (_, []) => "pool",
        _ => "diagram",
    };
    let chosen = select(&candidates, wanted, noun)?;
    Ok(match chosen.checked_sub(processes.len()) {
        Some(i) => (members(several[i]), Some(several[i])),
        None => ((0..processes.len()).map(|i| i == chosen).collect(), None),
    })
}
