//! Options, alignments and results for serde. What is read is checked, as far as that can be done
//! without the model and the log.
//!
//! Every field is always written, so that formats that do not describe themselves work too.

use std::borrow::Cow;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Alignment, Conformance, Costs, Move, MoveKind, Options};

/// A change to the fields below needs a new version, and the old ones must still be read.
const VERSION: u32 = 1;

fn check_version<E: Error>(what: &str, found: u32) -> Result<(), E> {
    if found != VERSION {
        return Err(E::custom(format!(
            "{what} has version {found}, and this release reads version {VERSION}"
        )));
    }
    Ok(())
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Options", deny_unknown_fields)]
struct StoredOptions<'a> {
    version: u32,
    costs: Cow<'a, Costs>,
    precision: bool,
    max_states: usize,
    jobs: usize,
}

impl Serialize for Options {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = StoredOptions {
            version: VERSION,
            costs: Cow::Borrowed(&self.costs),
            precision: self.precision,
            max_states: self.max_states,
            jobs: self.jobs,
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Options {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredOptions::deserialize(deserializer)?;
        check_version("the set of options", stored.version)?;
        Ok(Self {
            costs: stored.costs.into_owned(),
            precision: stored.precision,
            max_states: stored.max_states,
            jobs: stored.jobs,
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
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Alignment {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredAlignment::deserialize(deserializer)?;
        check_version("the alignment", stored.version)?;
        if let Some(fault) = stored.fault() {
            return Err(Error::custom(format!("this is no alignment: {fault}")));
        }
        Ok(Self {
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
            version: VERSION,
            precision: self.precision,
            variants: variants.collect(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Conformance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredConformance::deserialize(deserializer)?;
        check_version("the result", stored.version)?;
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
