//! What all readers share: their options, errors and result, dates, limits, and the treatment of
//! labels, lifecycles and attributes.

pub(crate) mod attributes;
pub(crate) mod cell;
pub(crate) mod collector;
pub(crate) mod dates;
pub(crate) mod error;
pub(crate) mod events;
pub(crate) mod keys;
pub(crate) mod lifecycle;
pub(crate) mod lookalike;
pub(crate) mod memory;
pub(crate) mod options;
pub(crate) mod reading;
pub(crate) mod time_format;
pub(crate) mod typing;
