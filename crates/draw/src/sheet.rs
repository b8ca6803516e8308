//! A whole picture: notes, the scene, and a legend of the signs that occur in it.

use wf2powl_layout::Point;

use crate::figure::{Accent, Badge, Figure, Look};
use crate::scene::Scene;

const MARGIN: i64 = 18;
/// Text above and below a scene gets at least this width, and at most that.
const NARROWEST: i64 = 440;
const WIDEST: i64 = 1000;
const ROW: i64 = 22;
/// The room between two notes.
const NOTE_GAP: i64 = 2;
/// The room after a sample in the legend, and after its meaning.
const AFTER_SAMPLE: i64 = 6;
const AFTER_MEANING: i64 = 10;

/// Signs and their meanings, which begin on a line of their own in the legend.
pub(crate) type Key = Vec<(Option<Figure>, String)>;

#[derive(Default)]
pub(crate) struct Sheet {
    pub(crate) scene: Scene,
    /// The notes and the legend.
    pub(crate) margins: Scene,
    pub(crate) size: Point,
}

impl Sheet {
    pub(crate) fn new(notes: &[(Look, String)], scene: Scene) -> Self {
        Self::with_keys(notes, scene, Vec::new())
    }

    /// The legend begins with `keys`.
    pub(crate) fn with_keys(notes: &[(Look, String)], mut scene: Scene, keys: Vec<Key>) -> Self {
        let mut sheet = Self::default();
        sheet.size.y = MARGIN;
        let width = scene.width.max(NARROWEST);
        for (look, note) in notes {
            let figure = Figure::with_text(*look, note, width.min(WIDEST), (0, 1));
            let height = figure.height;
            sheet.add(MARGIN, sheet.size.y, figure);
            sheet.size.y += height + NOTE_GAP;
        }
        let top = sheet.size.y + if notes.is_empty() { 0 } else { MARGIN - 4 };
        sheet.size.y = top + scene.height + MARGIN;
        sheet.add_legend(keys, &scene, width);
        sheet.size.x = sheet.size.x.max(scene.width + 2 * MARGIN);
        scene.shift(Point {
            x: (sheet.size.x - scene.width) / 2,
            y: top,
        });
        sheet.scene = scene;
        sheet
    }

    /// The scene with nothing around it.
    pub(crate) fn bare(scene: Scene) -> Self {
        Self {
            size: Point {
                x: scene.width,
                y: scene.height,
            },
            scene,
            margins: Scene::default(),
        }
    }

    /// Nothing but the legend of a scene.
    pub(crate) fn legend_of(scene: &Scene, keys: Vec<Key>) -> Self {
        let mut sheet = Self::default();
        sheet.size.y = MARGIN / 2;
        sheet.add_legend(keys, scene, WIDEST);
        sheet
    }

    fn add_legend(&mut self, mut keys: Vec<Key>, scene: &Scene, width: i64) {
        let signs = legend(scene).into_iter();
        keys.push(
            signs
                .map(|(sample, meaning)| (Some(sample), meaning.to_owned()))
                .collect(),
        );
        let mut y = self.size.y - 4;
        for key in keys.into_iter().filter(|key| !key.is_empty()) {
            let mut x = MARGIN;
            for (sample, meaning) in key {
                let text = Figure::with_text(Look::Note, &meaning, WIDEST, (0, 1));
                let sample_width = sample
                    .as_ref()
                    .map_or(0, |sample| sample.width + AFTER_SAMPLE);
                let entry_width = sample_width + text.width + AFTER_MEANING;
                if x > MARGIN && x + entry_width > MARGIN + width {
                    x = MARGIN;
                    y += ROW;
                }
                if let Some(sample) = sample {
                    self.add(x, y + (ROW - sample.height) / 2, sample);
                }
                self.add(x + sample_width, y + (ROW - text.height) / 2, text);
                x += entry_width;
            }
            y += ROW;
            self.size.y = y + MARGIN / 2;
        }
    }

    fn add(&mut self, x: i64, y: i64, figure: Figure) {
        self.size.x = self.size.x.max(x + figure.width + MARGIN);
        self.margins.place(0, None, Point { x, y }, figure);
    }
}

/// A sample and the meaning of each sign in the scene.
fn legend(scene: &Scene) -> Vec<(Figure, &'static str)> {
    let occurs = |test: &dyn Fn(&Figure) -> bool| scene.figures.iter().any(|p| test(&p.figure));
    let mut legend = Vec::new();
    for (look, width, meaning) in [
        (Look::OrderBox, 24, "all run, in the order of the arrows"),
        (Look::ChoiceBox, 24, "one path runs"),
        (Look::Start, 16, "start"),
        (Look::End, 16, "end"),
        (Look::NetBox, 24, "kept as a net"),
        (Look::Place, 16, "place"),
        (Look::Bar, 6, "silent transition"),
        (Look::Silent, 18, "silent step"),
    ] {
        if let Some(placed) = scene
            .figures
            .iter()
            .find(|placed| placed.figure.look == look)
        {
            let mut sample = Figure::sized(look, width, 16);
            if placed.figure.accent == Accent::Muted {
                sample.accent = Accent::Muted;
            }
            legend.push((sample, meaning));
        }
    }
    if occurs(&|figure| figure.tokens > 0) {
        let mut sample = Figure::sized(Look::Place, 16, 16);
        sample.tokens = 1;
        legend.push((sample, "token"));
    }
    for (badge, meaning) in [
        (Badge::Skippable, "skippable"),
        (Badge::Repeatable, "repeatable"),
        (Badge::Copy, "one of several copies"),
        (
            Badge::Approximate,
            "approximation: may allow more than the net",
        ),
        (Badge::Steps("1".to_owned()), "step of the run"),
        (Badge::Fault, "at fault"),
    ] {
        let is_alike = |other| std::mem::discriminant(other) == std::mem::discriminant(&badge);
        let mut badges = scene.figures.iter().flat_map(|p| &p.figure.badges);
        if badges.any(is_alike) {
            let mut sample = Figure::sized(Look::Blank, 16, 16);
            sample.badges.push(badge);
            legend.push((sample, meaning));
        }
    }
    if occurs(&|figure| figure.halo) {
        let mut sample = Figure::sized(Look::Activity, 16, 10);
        sample.halo = true;
        legend.push((sample, "mixed region: choice and concurrency cross"));
    }
    if occurs(&|figure| figure.look == Look::Elided) {
        legend.push((Figure::symbol(Look::Elided), "not shown"));
    }
    legend
}
