//! Nets and markings for serde. What is read goes through the checked constructors.
//!
//! Every field is always written, so that formats that do not describe themselves work too.

use std::borrow::Cow;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{BuildError, Marking, NetBuilder, PetriNet, PlaceId, WorkflowNet};

/// A change to the fields below needs a new version, and the old ones must still be read.
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Net", deny_unknown_fields)]
struct StoredNet<'a> {
    version: u32,
    name: Option<Cow<'a, str>>,
    places: Vec<StoredPlace<'a>>,
    transitions: Vec<StoredTransition<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Place", deny_unknown_fields)]
struct StoredPlace<'a> {
    id: Cow<'a, str>,
    name: Option<Cow<'a, str>>,
    description: Option<Cow<'a, str>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Transition", deny_unknown_fields)]
struct StoredTransition<'a> {
    id: Cow<'a, str>,
    label: Option<Cow<'a, str>>,
    description: Option<Cow<'a, str>>,
    #[serde(default)]
    auxiliary: bool,
    inputs: Cow<'a, [PlaceId]>,
    outputs: Cow<'a, [PlaceId]>,
}

impl<'a> StoredNet<'a> {
    fn of(net: &'a PetriNet) -> Self {
        let place = |p| StoredPlace {
            id: net.place_id(p).into(),
            name: net.place_name(p).map(Cow::from),
            description: net.description(p).map(Cow::from),
        };
        let transition = |t| StoredTransition {
            id: net.transition_id(t).into(),
            label: net.label(t).map(Cow::from),
            description: net.description(t).map(Cow::from),
            auxiliary: net.is_auxiliary(t),
            inputs: net.inputs(t).into(),
            outputs: net.outputs(t).into(),
        };
        Self {
            version: VERSION,
            name: net.name().map(Cow::from),
            places: net.places().map(place).collect(),
            transitions: net.transitions().map(transition).collect(),
        }
    }

    fn build(&self) -> Result<PetriNet, BuildError> {
        let mut builder = NetBuilder::new();
        if let Some(name) = &self.name {
            builder.set_name(name);
        }
        for place in &self.places {
            let p = builder.named_place(&place.id, place.name.as_deref());
            if let Some(description) = &place.description {
                builder.set_description(p, description);
            }
        }
        for transition in &self.transitions {
            let t = if transition.auxiliary {
                builder.auxiliary_transition(&transition.id)
            } else {
                builder.transition(&transition.id, None)
            };
            builder.set_label(t, transition.label.as_deref());
            if let Some(description) = &transition.description {
                builder.set_description(t, description);
            }
            builder.connect(&transition.inputs, t, &transition.outputs);
        }
        builder.build()
    }
}

impl Serialize for PetriNet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredNet::of(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PetriNet {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredNet::deserialize(deserializer)?;
        if stored.version != VERSION {
            let found = stored.version;
            return Err(Error::custom(format!(
                "the net has version {found}, and this release reads version {VERSION}"
            )));
        }
        stored.build().map_err(Error::custom)
    }
}

/// As its [`PetriNet`]: the source and the sink follow from that.
impl Serialize for WorkflowNet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        PetriNet::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for WorkflowNet {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(PetriNet::deserialize(deserializer)?).map_err(Error::custom)
    }
}

/// As a list of places, each with its number of tokens.
impl Serialize for Marking {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> Deserialize<'de> for Marking {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut marking = Self::default();
        for (place, tokens) in Vec::<(PlaceId, u32)>::deserialize(deserializer)? {
            if tokens == 0 || marking.0.insert(place, tokens).is_some() {
                let place = place.index();
                return Err(Error::custom(format!(
                    "a marking lists place {place} twice, or with no token"
                )));
            }
        }
        Ok(marking)
    }
}
