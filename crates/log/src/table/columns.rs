//! Which column holds what, apart from the times: by the user's word, else by its name, else by
//! its content.

use super::head::Head;
use super::names;
use super::numbers::Number;
use crate::read::error::{Error, ErrorKind, Setting, Warning, listed, quoted};
use crate::read::keys::{LIFECYCLE, NAME};
use crate::read::lifecycle::Phase;
use crate::read::options::{Lifecycle, ReadOptions, is_none};

/// The positions of those columns.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub(super) case: usize,
    pub(super) activity: Vec<usize>,
    pub(super) lifecycle: Option<usize>,
    /// It pairs a start with its completion.
    pub(super) instance: Option<usize>,
    /// It orders events of the same time.
    pub(super) order: Option<usize>,
}

impl Layout {
    pub(super) fn choose(
        head: &Head<'_>,
        options: &ReadOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let case = case(head, options, warnings)?;
        let lifecycle = lifecycle(head, options)?;
        let activity = activity(head, options, lifecycle)?;
        let wants_instance = options.lifecycle == Lifecycle::Complete;
        let mut order = head.best(names::ORDER);
        // bupaR's name, which folds to that of a column of order numbers.
        order.extend(head.all(|column| head.header[column] == ".order"));
        // A column with some bad cells stays, so that it is given up with a warning.
        let is_number = |cell: &str| Number::parse(cell).is_some();
        order.retain(|&column| column != case && head.cells(column).any(is_number));
        order.sort_by_key(|&column| !head.holds(column, is_number));
        Ok(Self {
            case,
            activity,
            lifecycle,
            instance: head
                .best(names::INSTANCE)
                .first()
                .copied()
                .filter(|_| wants_instance),
            order: order
                .first()
                .copied()
                .filter(|_| !is_none(options.time.as_deref())),
        })
    }

    pub(super) fn in_use(&self) -> impl Iterator<Item = usize> {
        let single = [Some(self.case), self.lifecycle, self.instance, self.order];
        single
            .into_iter()
            .flatten()
            .chain(self.activity.iter().copied())
    }
}

/// How many of case, activity and time a row names, were it the header.
#[cfg(feature = "csv")]
pub(crate) fn roles_named(row: &[String], options: &ReadOptions) -> usize {
    use crate::read::keys::folded;

    let keys: Vec<String> = row.iter().map(|name| folded(name)).collect();
    let roles: [(&Option<String>, &[names::Ranks]); 3] = [
        (&options.case, &[names::CASE]),
        (&options.activity, &[names::ACTIVITY]),
        (&options.time, &names::ANY_TIME),
    ];
    let is_named = |(given, usual): &(&Option<String>, &[names::Ranks])| {
        let given = given.as_deref().map(folded).filter(|key| !key.is_empty());
        let is_usual = |key: &String| usual.iter().any(|ranks| names::is_among(ranks, key));
        given.is_some_and(|given| keys.contains(&given)) || keys.iter().any(is_usual)
    };
    roles.iter().filter(|role| is_named(role)).count()
}

fn case(
    head: &Head<'_>,
    options: &ReadOptions,
    warnings: &mut Vec<Warning>,
) -> Result<usize, Error> {
    if let Some(name) = &options.case {
        return head.named(name, Setting::Case);
    }
    let mut found = head.best(names::CASE);
    if found.is_empty() {
        found = head.all(|column| names::may_be_case(&head.header[column]));
        if let [column] = found[..] {
            let name = quoted(&head.header[column]);
            let message = format!("no column is called a case id, so {name} is taken as one");
            warnings.push(Warning::new(message).with(Setting::Case));
        }
    }
    required(head, &found, "the case id", Setting::Case)
}

fn activity(
    head: &Head<'_>,
    options: &ReadOptions,
    lifecycle: Option<usize>,
) -> Result<Vec<usize>, Error> {
    let plain = || match &options.activity {
        Some(name) => head.named(name, Setting::Activity),
        None => required(
            head,
            &head.best(names::ACTIVITY),
            "the activity",
            Setting::Activity,
        ),
    };
    let Some(classifier) = &options.classifier else {
        return Ok(vec![plain()?]);
    };
    let columns = classifier
        .split('+')
        .map(|name| match (name.trim(), lifecycle) {
            (NAME, _) => plain(),
            (LIFECYCLE, Some(column)) => Ok(column),
            (name, _) => head.named(name, Setting::Classifier),
        });
    let columns = columns.collect::<Result<Vec<_>, _>>()?;
    if options.activity.is_some() && !columns.contains(&plain()?) {
        return Err(ReadOptions::unused_activity());
    }
    Ok(columns)
}

fn lifecycle(head: &Head<'_>, options: &ReadOptions) -> Result<Option<usize>, Error> {
    let found = match options.lifecycle_column.as_deref() {
        given if is_none(given) => None,
        Some(name) => Some(head.named(name, Setting::LifecycleColumn)?),
        None => {
            // Under any other name, such as bupaR's `status`, the values have to tell.
            let by_values = |column| {
                let has = |phase| {
                    head.cells(column)
                        .any(|cell| Phase::of(cell) == Some(phase))
                };
                head.holds(column, |cell| Phase::of(cell).is_some())
                    && has(Phase::Start)
                    && has(Phase::Complete)
            };
            let named = head.best(names::LIFECYCLE).first().copied();
            named.or_else(|| head.all(by_values).first().copied())
        }
    };
    if found.is_none() && options.lifecycle == Lifecycle::Complete {
        let message = format!(
            "only complete events are asked for, but no column is known to hold the lifecycle: {}",
            listed(head.header)
        );
        return Err(Error::new(ErrorKind::Option, message).with(Setting::LifecycleColumn));
    }
    Ok(found)
}

fn required(
    head: &Head<'_>,
    found: &[usize],
    role: &str,
    setting: Setting,
) -> Result<usize, Error> {
    head.only(found, role, setting)?.ok_or_else(|| {
        let message = format!(
            "no column has a usual name for {role}: {}",
            listed(head.header)
        );
        Error::new(ErrorKind::Ambiguous, message).with(setting)
    })
}
