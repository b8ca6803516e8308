//! Options, alignments and results for serde. What is read is checked, as far as that can be done
//! without the model and the log.
//!
//! Every field of a version is always written, so that formats that do not describe themselves work too.

use std::borrow::Cow;
use std::fmt::{self, Formatter};
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::run::Route;
use crate::{Alignment, Conformance, Costs, Move, MoveKind, Options};

/// A change to the fields below needs a new version, and the old ones must still be read.
const VERSION: u32 = 2;
/// Results have had the same fields from the first. Their alignments have a version of their own.
const RESULT_VERSION: u32 = 1;

fn check_version<E: Error>(what: &str, found: u32, latest: u32) -> Result<(), E> {
    if !(1..=latest).contains(&found) {
        return Err(E::custom(format!(
            "{what} has version {found}, and this release reads up to version {latest}"
        )));
    }
    Ok(())
}

/// A record to which a later version has added fields.
trait Grown<'de>: Deserialize<'de> {
    const NAME: &'static str;
    const FIELDS: &'static [&'static str];

    /// Reads it from a format that names no fields, where only the version tells how many follow.
    fn from_sequence<A: SeqAccess<'de>>(fields: A) -> Result<Self, A::Error>;

    fn read<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct(Self::NAME, Self::FIELDS, GrownVisitor(PhantomData))
    }
}

struct GrownVisitor<T>(PhantomData<T>);

impl<'de, T: Grown<'de>> Visitor<'de> for GrownVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "struct {}", T::NAME)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, fields: A) -> Result<T, A::Error> {
        T::from_sequence(fields)
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(fields))
    }
}

fn next<'de, T: Deserialize<'de>, A: SeqAccess<'de>>(fields: &mut A) -> Result<T, A::Error> {
    (fields.next_element()?).ok_or_else(|| Error::custom("a field is missing"))
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Options", deny_unknown_fields)]
struct StoredOptions<'a> {
    version: u32,
    costs: Cow<'a, Costs>,
    precision: bool,
    max_states: usize,
    jobs: usize,
    /// Since version 2. Options without it are still written as version 1.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    prefix: bool,
}

impl<'de> Grown<'de> for StoredOptions<'_> {
    const NAME: &'static str = "Options";
    const FIELDS: &'static [&'static str] = &[
        "version",
        "costs",
        "precision",
        "max_states",
        "jobs",
        "prefix",
    ];

    fn from_sequence<A: SeqAccess<'de>>(mut fields: A) -> Result<Self, A::Error> {
        let version = next(&mut fields)?;
        Ok(Self {
            version,
            costs: next(&mut fields)?,
            precision: next(&mut fields)?,
            max_states: next(&mut fields)?,
            jobs: next(&mut fields)?,
            prefix: version > 1 && next(&mut fields)?,
        })
    }
}

impl Serialize for Options {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = StoredOptions {
            version: if self.prefix { VERSION } else { 1 },
            costs: Cow::Borrowed(&self.costs),
            precision: self.precision,
            max_states: self.max_states,
            jobs: self.jobs,
            prefix: self.prefix,
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Options {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredOptions::read(deserializer)?;
        check_version("the set of options", stored.version, VERSION)?;
        Ok(Self {
            costs: stored.costs.into_owned(),
            precision: stored.precision,
            max_states: stored.max_states,
            jobs: stored.jobs,
            prefix: stored.prefix,
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Cost", deny_unknown_fields)]
struct StoredCost<'a> {
    activity: Cow<'a, str>,
    log_move: u32,
    model_move: u32,
}

/// As a list of activities, each with its two costs.
impl Serialize for Costs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.activities().map(|activity| StoredCost {
            activity: activity.into(),
            log_move: self.log_move(activity),
            model_move: self.model_move(activity),
        }))
    }
}

impl<'de> Deserialize<'de> for Costs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut costs = Self::default();
        for stored in Vec::<StoredCost<'_>>::deserialize(deserializer)? {
            let before = costs.activities().len();
            costs.set(&*stored.activity, stored.log_move, stored.model_move);
            if costs.activities().len() == before {
                let activity = stored.activity;
                return Err(Error::custom(format!(
                    "the costs list \"{activity}\" twice"
                )));
            }
        }
        Ok(costs)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Alignment", deny_unknown_fields)]
struct StoredAlignment<'a> {
    version: u32,
    cost: u64,
    worst_cost: u64,
    moves: Cow<'a, [Move]>,
    /// Since version 2.
    #[serde(default)]
    run: Option<StoredRun<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Run", deny_unknown_fields)]
struct StoredRun<'a> {
    is_complete: bool,
    is_unfinished: Option<bool>,
    route: Cow<'a, Route>,
}

impl<'de> Grown<'de> for StoredAlignment<'_> {
    const NAME: &'static str = "Alignment";
    const FIELDS: &'static [&'static str] = &["version", "cost", "worst_cost", "moves", "run"];

    fn from_sequence<A: SeqAccess<'de>>(mut fields: A) -> Result<Self, A::Error> {
        let version = next(&mut fields)?;
        Ok(Self {
            version,
            cost: next(&mut fields)?,
            worst_cost: next(&mut fields)?,
            moves: next(&mut fields)?,
            run: if version > 1 {
                next(&mut fields)?
            } else {
                None
            },
        })
    }
}

impl StoredAlignment<'_> {
    /// What [`Alignment`] promises, and this one does not keep.
    fn fault(&self) -> Option<&'static str> {
        let events = || self.moves.iter().filter_map(|step| step.event());
        if !events().eq(0..events().count()) {
            return Some("its events do not count up from 0");
        }
        let is_swapped = |two: &[Move]| matches!(two, [Move::Model { .. }, Move::Log { .. }]);
        if self.moves.windows(2).any(is_swapped) {
            return Some("a log move directly follows a model move");
        }
        if self.cost > self.worst_cost {
            return Some("its cost is above its worst cost");
        }
        if self.cost > 0 && self.moves.iter().all(|step| step.kind() == MoveKind::Sync) {
            return Some("it has a cost, but no deviation");
        }
        if let Some(Route::Game(causes)) = self.run.as_ref().map(|run| &*run.route)
            && causes.iter().any(|(position, cause)| cause >= position)
        {
            return Some("a move takes the token of a later one");
        }
        None
    }
}

impl Serialize for Alignment {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = StoredAlignment {
            version: VERSION,
            cost: self.cost,
            worst_cost: self.worst_cost,
            moves: self.moves().into(),
            run: Some(StoredRun {
                is_complete: self.is_complete,
                is_unfinished: self.is_unfinished,
                route: Cow::Borrowed(&self.route),
            }),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Alignment {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredAlignment::read(deserializer)?;
        check_version("the alignment", stored.version, VERSION)?;
        if let Some(fault) = stored.fault() {
            return Err(Error::custom(format!("this is no alignment: {fault}")));
        }
        let run = stored.run.unwrap_or(StoredRun {
            is_complete: true,
            is_unfinished: (stored.cost == 0).then_some(false),
            route: Cow::Owned(Route::Unknown),
        });
        Ok(Self {
            is_complete: run.is_complete,
            is_unfinished: run.is_unfinished,
            route: run.route.into_owned(),
            moves: stored.moves.into(),
            cost: stored.cost,
            worst_cost: stored.worst_cost,
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Conformance", deny_unknown_fields)]
struct StoredConformance<'a> {
    version: u32,
    precision: Option<f64>,
    variants: Vec<StoredVariant<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Variant", deny_unknown_fields)]
struct StoredVariant<'a> {
    cases: usize,
    alignment: Option<Cow<'a, Alignment>>,
}

/// As its precision and its variants, each with its number of cases. The sums follow from those.
impl Serialize for Conformance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let variants = self.alignments().iter().zip(&self.case_counts);
        let variants = variants.map(|(alignment, &cases)| StoredVariant {
            cases,
            alignment: alignment.as_ref().map(Cow::Borrowed),
        });
        let stored = StoredConformance {
            version: RESULT_VERSION,
            precision: self.precision,
            variants: variants.collect(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Conformance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredConformance::deserialize(deserializer)?;
        check_version("the result", stored.version, RESULT_VERSION)?;
        let (mut alignments, mut case_counts) = (Vec::new(), Vec::new());
        for variant in stored.variants {
            if variant.cases == 0 {
                return Err(Error::custom("a variant has no case"));
            }
            alignments.push(variant.alignment.map(Cow::into_owned));
            case_counts.push(variant.cases);
        }
        let mut result = Self::new(alignments, case_counts).map_err(Error::custom)?;
        if let Some(precision) = stored.precision {
            if !(0.0..=1.0).contains(&precision) || result.fitness().is_none() {
                return Err(Error::custom(format!(
                    "the precision cannot be {precision}"
                )));
            }
            result.precision = Some(precision);
        }
        Ok(result)
    }
}
