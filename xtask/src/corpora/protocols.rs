//! Sound nets of parties that exchange messages: each converts, and stays small.

use wf2powl::{Assurance, Budget, Options, Unnamed};

use super::checklist::Checklist;
use crate::files::ModelFile;

const NETS: usize = 124;
const MOST_ACTIVITIES: usize = 117_020;

pub(super) fn check(list: &mut Checklist, files: &[ModelFile]) {
    let models = list.each("nets convert and verify", files, |file| {
        let process = file.read(Unnamed::Auto)?;
        let result = process.convert(&Options::default())?;
        let verified = process.verify(&result, Budget::default())?;
        Ok((result.model.activity_count(), verified.assurance))
    });
    let proved = models.iter().filter(|model| model.1 == Assurance::Proved);
    list.at_least("proved", proved.count(), NETS);
    let activities = models.iter().map(|model| model.0).sum();
    list.at_most("activities", activities, MOST_ACTIVITIES);
}
