//! Moments in time.

use std::num::NonZeroU64;

/// A moment, to the microsecond. A time that is written without a zone counts as UTC.
// The sign bit is flipped, which keeps the order and leaves zero free, so that an
// `Option<Timestamp>` takes eight bytes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp(NonZeroU64);

const SIGN: u64 = 1 << 63;

impl Timestamp {
    /// The moment that many microseconds after the start of 1970 in UTC. `i64::MIN` counts as one
    /// more.
    #[inline]
    pub fn from_micros(micros: i64) -> Self {
        Self(NonZeroU64::new(micros.cast_unsigned() ^ SIGN).unwrap_or(NonZeroU64::MIN))
    }

    /// The microseconds since the start of 1970 in UTC.
    #[inline]
    pub fn micros(self) -> i64 {
        (self.0.get() ^ SIGN).cast_signed()
    }
}

impl std::fmt::Debug for Timestamp {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Timestamp").field(&self.micros()).finish()
    }
}

/// As in RFC 3339, in UTC.
#[cfg(feature = "table")]
impl std::fmt::Display for Timestamp {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match chrono::DateTime::from_timestamp_micros(self.micros()) {
            Some(time) => f.write_str(&time.to_rfc3339_opts(chrono::SecondsFormat::AutoSi, true)),
            None => write!(f, "{} µs from 1970", self.micros()),
        }
    }
}
