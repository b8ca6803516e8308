//! Checks that are printed as they are made, and fail the command at the end.

use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow, ensure};
use rayon::prelude::*;

use crate::files::ModelFile;
use crate::table::count;

/// How many of the files that fail one check are named.
const SHOWN: usize = 5;

#[derive(Default)]
pub(super) struct Checklist {
    checks: usize,
    misses: usize,
}

impl Checklist {
    /// Requires `test` to pass on each item, and gives the results of those that do. A panic is a
    /// failure, and so is having no items.
    pub(super) fn each<'a, I: AsRef<ModelFile> + Sync + 'a, T: Send>(
        &mut self,
        claim: &str,
        items: impl IntoIterator<Item = &'a I>,
        test: impl Fn(&'a I) -> Result<T> + Sync,
    ) -> Vec<T> {
        let items = Vec::from_iter(items);
        let guarded = |&item: &&'a I| {
            let outcome = catch_unwind(AssertUnwindSafe(|| test(item)));
            outcome.unwrap_or_else(|_| Err(anyhow!("panic")))
        };
        let outcomes: Vec<_> = items.par_iter().with_max_len(8).map(guarded).collect();
        let (mut passed, mut failed) = (Vec::new(), Vec::new());
        for (item, outcome) in items.iter().zip(outcomes) {
            match outcome {
                Ok(result) => passed.push(result),
                Err(error) => failed.push((&item.as_ref().name, error)),
            }
        }
        let found = format!("{} of {}", count(passed.len()), count(items.len()));
        self.record(failed.is_empty() && !passed.is_empty(), claim, &found);
        for (name, error) in failed.iter().take(SHOWN) {
            let cause = format!("{error:#}");
            let cause = cause.trim_start_matches(&format!("{name}: "));
            self.note(&format!("{name}: {cause}"));
        }
        passed
    }

    pub(super) fn at_least(&mut self, what: &str, found: usize, least: usize) {
        let text = format!("{} (at least {})", count(found), count(least));
        self.record(found >= least, what, &text);
    }

    pub(super) fn at_most(&mut self, what: &str, found: usize, most: usize) {
        let text = format!("{} (at most {})", count(found), count(most));
        self.record(found <= most, what, &text);
    }

    /// Something to know about the last check.
    pub(super) fn note(&self, text: &str) {
        println!("          {text}");
    }

    pub(super) fn finish(&self) -> Result<()> {
        let Self { checks, misses } = self;
        ensure!(*misses == 0, "{misses} of {checks} checks missed");
        println!("All {checks} checks hold.");
        Ok(())
    }

    fn record(&mut self, holds: bool, what: &str, found: &str) {
        self.checks += 1;
        self.misses += usize::from(!holds);
        let word = if holds { "ok" } else { "MISSED" };
        println!("  {word:<6}  {what}: {found}");
    }
}

impl AsRef<ModelFile> for ModelFile {
    fn as_ref(&self) -> &ModelFile {
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds(check: impl FnOnce(&mut Checklist, &[ModelFile])) -> bool {
        let files = ["a", "b"].map(|name| ModelFile {
            name: name.into(),
            bytes: Vec::new(),
        });
        let mut list = Checklist::default();
        check(&mut list, &files);
        list.finish().is_ok()
    }

    #[test]
    fn an_error_a_panic_no_files_and_a_passed_bound_are_misses() {
        assert!(holds(|list, files| {
            assert_eq!(list.each("", files, |f| Ok(&f.name)), ["a", "b"]);
            list.at_least("", 2, 2);
            list.at_most("", 2, 2);
        }));
        let only_a = |file: &ModelFile| (file.name == "a").then_some(()).ok_or(anyhow!("no"));
        assert!(!holds(|list, files| _ = list.each("", files, only_a)));
        assert!(!holds(
            |list, files| _ = list.each("", files, |f| Ok(f.bytes[0]))
        ));
        assert!(!holds(|list, files| _ = list.each("", &files[..0], only_a)));
        assert!(!holds(|list, _| list.at_least("", 1, 2)));
        assert!(!holds(|list, _| list.at_most("", 3, 2)));
    }
}
