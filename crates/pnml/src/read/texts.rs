//! Many short strings in one buffer. A string for each would dominate the time of reading.

/// One of the strings of a [`Texts`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub(super) fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[derive(Debug, Default)]
pub(super) struct Texts {
    buffer: String,
    /// A string did not fit 32-bit offsets, and was kept as an empty one.
    pub(super) has_overflowed: bool,
}

impl Texts {
    #[inline]
    pub(super) fn keep(&mut self, text: &str) -> Span {
        let start = self.buffer.len() as u32;
        let Ok(end) = u32::try_from(self.buffer.len() + text.len()) else {
            self.has_overflowed = true;
            return Span::default();
        };
        self.buffer.push_str(text);
        Span { start, end }
    }

    #[inline]
    pub(super) fn get(&self, span: Span) -> &str {
        &self.buffer[span.start as usize..span.end as usize]
    }

    pub(super) fn clear(&mut self) {
        self.buffer.clear();
    }
}
