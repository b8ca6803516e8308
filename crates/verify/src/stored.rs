//! Verdicts and faults for serde. Their ids refer to a net, which is stored apart from them.
//!
//! Every field is always written, so that formats that do not describe themselves work too.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use wf2powl_net::{PlaceId, TransitionId};

use crate::{Comparison, Fault, FaultKind, Side, Soundness};

/// A change to the fields below needs a new version, and the old ones must still be read.
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(remote = "Fault", deny_unknown_fields)]
struct StoredFault {
    kind: FaultKind,
    run: Vec<TransitionId>,
    places: Vec<PlaceId>,
    transitions: Vec<TransitionId>,
    message: String,
    witness: Option<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Soundness", rename_all = "snake_case")]
enum StoredSoundness {
    Sound,
    Faulty(#[serde(with = "StoredFault")] Fault),
    Undecided,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Comparison", rename_all = "snake_case", deny_unknown_fields)]
enum StoredComparison {
    Equal,
    Different {
        trace: Vec<String>,
        accepted_by: Side,
    },
    Sampled {
        traces: usize,
    },
}

/// Stores a type as `{"version": 1, $field: …}`, with the fields of `$stored`.
macro_rules! with_version {
    ($type:ident, $field:ident, $stored:literal) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                #[derive(Serialize)]
                struct Versioned<'a> {
                    version: u32,
                    #[serde(with = $stored)]
                    $field: &'a $type,
                }
                let versioned = Versioned {
                    version: VERSION,
                    $field: self,
                };
                versioned.serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                #[derive(Deserialize)]
                #[serde(deny_unknown_fields)]
                struct Versioned {
                    #[serde(rename = "version", deserialize_with = "check_version")]
                    _version: (),
                    #[serde(with = $stored)]
                    $field: $type,
                }
                Ok(Versioned::deserialize(deserializer)?.$field)
            }
        }
    };
}

with_version!(Fault, fault, "StoredFault");
with_version!(Soundness, verdict, "StoredSoundness");
with_version!(Comparison, verdict, "StoredComparison");

fn check_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(), D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(()),
        found => Err(Error::custom(format!(
            "the verdict has version {found}, and this release reads version {VERSION}"
        ))),
    }
}
