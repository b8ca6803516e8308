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
}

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
