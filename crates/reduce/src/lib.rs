#![doc = include_str!("../README.md")]

mod draft;
mod one_pass;
mod overlap;

pub use one_pass::{
    drop_duplicate_places, join_shared_consumers, reduce, separate_joins_from_splits,
    split_busy_places, split_shared_producers,
};
pub use overlap::{
    choose_before_split, merge_after_join, route_common_consumers, route_common_producers,
};
