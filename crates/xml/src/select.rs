//! Picking one of the models in a file.

use crate::{Error, ErrorKind, quoted};

/// One of the nets, pools or trees in a file.
#[derive(Clone, Debug)]
pub struct Candidate<'a> {
    /// Its id, which may be empty.
    pub id: &'a str,
    /// Its name, which may be empty.
    pub name: &'a str,
    /// Further ids and names that pick it, but that messages do not list.
    pub aliases: Vec<&'a str>,
}

/// The position of the only candidate, or of the one that `wanted` names: by its id, or else its
/// name, or else its number from 1. `noun` is what a message calls one candidate.
///
/// # Errors
/// There is no candidate; or, as [`ErrorKind::Selection`] with a list of them, not exactly one fits.
pub fn select(
    candidates: &[Candidate<'_>],
    wanted: Option<&str>,
    noun: &str,
) -> Result<usize, Error> {
    let n = candidates.len();
    let cause = match wanted {
        _ if n == 0 => {
            let error = Error::new(ErrorKind::Invalid, format!("the file holds no {noun}"));
            return Err(error.with_hint("check that the export holds the process itself"));
        }
        None if n == 1 => return Ok(0),
        None => format!("the file holds {n} {noun}s"),
        Some(wanted) => {
            let tests: [&dyn Fn(usize) -> bool; 4] = [
                &|i| candidates[i].id == wanted,
                &|i| candidates[i].name == wanted,
                &|i| candidates[i].aliases.contains(&wanted),
                &|i| wanted.parse() == Ok(i + 1),
            ];
            let mut fitting = tests
                .iter()
                .map(|&test| (0..n).filter(|&i| test(i)).collect());
            match fitting
                .find(|found: &Vec<usize>| !found.is_empty())
                .as_deref()
            {
                Some(&[only]) => return Ok(only),
                Some(_) => format!("several {noun}s are called {}", quoted(wanted)),
                None => format!("no {noun} is called {}; the file holds", quoted(wanted)),
            }
        }
    };
    let message = format!("{cause}: {}", list(candidates));
    Err(Error::new(ErrorKind::Selection, message).with_hint("pick one by its id, name or number"))
}

fn list(candidates: &[Candidate<'_>]) -> String {
    const SHOWN: usize = 50;
    let show = |(i, candidate): (usize, &Candidate<'_>)| match (candidate.name, candidate.id) {
        ("", id) => format!("{}. {}", i + 1, quoted(id)),
        (name, id) => format!("{}. {} (id {})", i + 1, quoted(name), quoted(id)),
    };
    let shown: Vec<String> = candidates
        .iter()
        .enumerate()
        .take(SHOWN)
        .map(show)
        .collect();
    match candidates.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}
