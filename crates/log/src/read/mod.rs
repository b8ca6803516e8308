//! What all readers share: their options, errors and result, dates, and the treatment of labels
//! and lifecycles.

pub(crate) mod collector;
pub(crate) mod dates;
pub(crate) mod error;
pub(crate) mod events;
pub(crate) mod lookalike;
pub(crate) mod options;
pub(crate) mod reading;
pub(crate) mod time_format;
