//! The decomposition, on the paper's examples and on generated nets.

mod examples;
mod generated;
mod limits;
// Shared with `cargo xtask soak`. It lives there because a packaged program must hold its source.
#[path = "../../../../xtask/src/soak/properties.rs"]
mod properties;
