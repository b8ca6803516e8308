//! The scene of a model. `block` measures it bottom-up, with `graph` or `operators` for each
//! `level`, and `place` adds up the offsets top-down.

mod block;
mod graph;
mod level;
mod operators;
mod place;
mod signs;

use wf2powl_layout::{Point, Shape};
use wf2powl_model::Model;

pub(crate) use self::block::Room;
pub(crate) use self::place::Drawing;
pub(crate) use self::signs::{badges, boxes, caveats, edges, heading, title};
use crate::scene::Scene;

/// A sequence that is no wider than this stays on one line.
const LINE: i64 = operators::USUAL_LINE;
/// The shorter lines that are tried for a picture that has to fill a window.
const SHORTER_LINES: [i64; 3] = [1200, 900, 650];
/// A larger model would not be legible as a whole, however it is folded.
const MOST_NODES_FOR_FITTING: usize = 500;
/// A fold costs the reader something, so it has to make the picture this much larger.
const WORTH_A_FOLD: f64 = 1.15;

pub(crate) fn scene(model: &Model) -> Scene {
    place::place(model, block::measure(model, LINE, None), None).scene
}

/// The model with its sequences folded so that it is as large as can be in a `window`.
pub(crate) fn fitted(model: &Model, window: Point, room: Option<&dyn Room>) -> Drawing {
    let root = model.root().id().index();
    let scale = |shape: Shape| {
        let across = window.x as f64 / shape.width as f64;
        let down = window.y as f64 / shape.height as f64;
        across.min(down).min(1.0)
    };
    let mut best = block::measure(model, LINE, room);
    for line in SHORTER_LINES {
        let to_beat = scale(best[root].shape) * WORTH_A_FOLD;
        if to_beat >= 1.0 || model.node_count() > MOST_NODES_FOR_FITTING {
            break;
        }
        let blocks = block::measure(model, line, room);
        if scale(blocks[root].shape) > to_beat {
            best = blocks;
        }
    }
    place::place(model, best, room)
}
