//! The palette. Pictures hold the light colours as plain attributes, which every SVG program reads,
//! and a style sheet swaps each for its dark twin. So no two light colours may be equal.

use std::fmt::{self, Display, Formatter};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Colour {
    light: &'static str,
    dark: &'static str,
}

impl Display for Colour {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.light)
    }
}

macro_rules! palette {
    ($($name:ident: $light:literal, $dark:literal;)*) => {
        $(pub(crate) const $name: Colour = Colour { light: $light, dark: $dark };)*
        const PALETTE: &[Colour] = &[$($name),*];
    };
}

palette! {
    PAPER: "#ffffff", "#0f141b";
    CARD: "#fefefe", "#1f2733";
    RULE: "#d8dee6", "#303a48";
    INK: "#1c2430", "#e8edf4";
    LINE: "#4d596a", "#a5b1c2";
    FAINT: "#626e7f", "#97a3b4";
    SILENT: "#eceff3", "#2a3340";
    ORDER: "#2f68b5", "#77aaf0";
    ORDER_TINT: "#eaf2fd", "#132238";
    ORDER_SHADE: "#d9e7fb", "#1a2f4d";
    CHOICE: "#9a6208", "#dcab52";
    CHOICE_TINT: "#fff8e9", "#231d12";
    CHOICE_SHADE: "#fcefd0", "#312816";
    NET: "#7446bd", "#b896f2";
    NET_TINT: "#f5f0fd", "#1f1832";
    HALO: "#ddccfa", "#46337a";
    RUN: "#13795b", "#52cfa4";
    RUN_TINT: "#e0f5ec", "#11332a";
    FAULT: "#c9252d", "#ff7d7d";
    FAULT_TINT: "#fde7e7", "#41191c";
    MUTED: "#8793a3", "#66748a";
    MUTED_TINT: "#f8f9fb", "#141a23";
    MUTED_SHADE: "#eff2f5", "#19202b";
    BLUE_1: "#ebf3fc", "#1b2c45";
    BLUE_2: "#cde1f8", "#1e3e69";
    BLUE_3: "#a5c8f2", "#22508c";
    BLUE_4: "#78abe8", "#2863b0";
    BLUE_BAR: "#17488c", "#b3d3fb";
    RED_1: "#fdecea", "#3c2127";
    RED_2: "#facfc9", "#5e262b";
    RED_3: "#f5aba2", "#822b2e";
    RED_4: "#ee8378", "#a93232";
    RED_BAR: "#971a1f", "#ffb9b2";
    AMBER_1: "#fef5dc", "#332b1b";
    AMBER_2: "#fbe2a2", "#4f3d16";
    AMBER_3: "#f5c563", "#6e5010";
    AMBER_4: "#e8a22e", "#8c6109";
    AMBER_BAR: "#744400", "#fbd98a";
}

/// The number of shades in a [`Ramp`].
pub(crate) const SHADES: usize = 4;

/// Shades for growing values. They differ in lightness, so they keep their order in grey, and
/// [`INK`] is legible on all of them.
#[derive(Clone, Copy)]
pub(crate) struct Ramp {
    pub(crate) shades: [Colour; SHADES],
    pub(crate) bar: Colour,
}

pub(crate) const BLUES: Ramp = Ramp {
    shades: [BLUE_1, BLUE_2, BLUE_3, BLUE_4],
    bar: BLUE_BAR,
};
pub(crate) const REDS: Ramp = Ramp {
    shades: [RED_1, RED_2, RED_3, RED_4],
    bar: RED_BAR,
};
pub(crate) const AMBERS: Ramp = Ramp {
    shades: [AMBER_1, AMBER_2, AMBER_3, AMBER_4],
    bar: AMBER_BAR,
};

/// The style rules that turn a picture dark.
pub(crate) struct DarkRules;

impl Display for DarkRules {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for Colour { light, dark } in PALETTE {
            for paint in ["fill", "stroke"] {
                write!(f, ".wf2powl [{paint}='{light}']{{{paint}:{dark}}}")?;
            }
        }
        Ok(())
    }
}

#[test]
fn light_colours_differ() {
    let lights: std::collections::BTreeSet<_> = PALETTE.iter().map(|c| c.light).collect();
    assert_eq!(lights.len(), PALETTE.len());
}

/// The contrast is that of the Web Content Accessibility Guidelines, which ask for 4.5.
#[test]
fn shades_keep_their_order_in_grey_and_ink_is_legible_on_them() {
    let luminance = |hex: &str| {
        let channel = |at: usize| {
            let value = f64::from(u8::from_str_radix(&hex[at..at + 2], 16).unwrap()) / 255.0;
            ((value + 0.055) / 1.055).powf(2.4)
        };
        0.2126 * channel(1) + 0.7152 * channel(3) + 0.0722 * channel(5) + 0.05
    };
    let contrast = |a, b| f64::max(luminance(a) / luminance(b), luminance(b) / luminance(a));
    for theme in [|colour: Colour| colour.light, |colour: Colour| colour.dark] {
        for ramp in [BLUES, REDS, AMBERS] {
            let contrasts = ramp.shades.map(|shade| contrast(theme(shade), theme(INK)));
            assert!(contrasts.is_sorted_by(|a, b| a / b > 1.1), "{contrasts:?}");
            assert!(contrasts[SHADES - 1] >= 4.5, "{contrasts:?}");
        }
    }
}
