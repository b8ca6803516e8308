//! The limit on the memory that a reader takes.

use super::error::{Error, ErrorKind, Setting};

/// Below this the system is not asked whether it has room.
const FIRST_PROBE: u64 = 32 << 20;

/// Counts the bytes that a reader stores. The sizes are constants, not those of the machine's
/// types, so that the same log passes everywhere.
#[derive(Debug)]
pub(crate) struct Memory {
    used: u64,
    limit: u64,
    /// The count at which there is something to check.
    next_check: u64,
}

impl Memory {
    pub(crate) fn new(limit: u64) -> Self {
        Self {
            used: 0,
            limit,
            next_check: limit.min(FIRST_PROBE),
        }
    }

    #[inline]
    pub(crate) fn take(&mut self, bytes: u64) -> Result<(), Error> {
        self.used = self.used.saturating_add(bytes);
        if self.used <= self.next_check {
            return Ok(());
        }
        self.check()
    }

    pub(crate) fn give_back(&mut self, bytes: u64) {
        self.used = (self.used.checked_sub(bytes)).expect("only what was taken is given back");
    }

    #[cold]
    fn check(&mut self) -> Result<(), Error> {
        if self.used > self.limit {
            let message = format!("the log needs more than {} bytes of memory", self.limit);
            return Err(Error::new(ErrorKind::Limit, message).with(Setting::MaxMemory));
        }
        // A vector that cannot grow aborts the program. Each grows by doubling, so until the next
        // check all of them together ask for little more than they hold now. If the system would
        // refuse that much, as under `ulimit -v`, it is better to stop here.
        self.next_check = self.limit.min(self.used + self.used / 8);
        let wanted = usize::try_from(self.used + self.used / 4).unwrap_or(usize::MAX);
        let mut probe = Vec::<u8>::new();
        let has_room = probe.try_reserve_exact(wanted).is_ok();
        std::hint::black_box(&probe);
        if has_room {
            return Ok(());
        }
        let message = format!(
            "the system has too little memory for the log, which needs more than {} MiB",
            self.used >> 20
        );
        Err(Error::new(ErrorKind::Limit, message))
    }
}
