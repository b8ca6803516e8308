//! Listing the reachable markings of an extended net, one single-entry single-exit region at a time.

pub(crate) mod blocks;
pub(crate) mod regions;
pub(crate) mod space;
