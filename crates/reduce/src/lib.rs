//! Rules that rewrite a workflow net into one with the same language.
//!
//! Each rule can be called alone, and returns `None` where it does not apply. The input is never
//! changed. Its transitions keep their ids in the result, and new silent ones follow them.
//!
//! ```
//! use wf2powl_net::{NetBuilder, WorkflowNet};
//!
//! let mut net = NetBuilder::new();
//! let [start, p, q, end] = ["start", "p", "q", "end"].map(|id| net.place(id));
//! let (a, b) = (net.transition("a", Some("a")), net.transition("b", Some("b")));
//! net.connect(&[start], a, &[p, q]);
//! net.connect(&[p, q], b, &[end]);
//! let net = WorkflowNet::new(net.build()?)?;
//!
//! assert_eq!(wf2powl_reduce::reduce(&net).place_count(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod draft;
mod one_pass;
mod overlap;

pub use one_pass::{
    drop_duplicate_places, join_shared_consumers, reduce, split_busy_places, split_shared_producers,
};
pub use overlap::{
    choose_before_split, merge_after_join, route_common_consumers, route_common_producers,
};
