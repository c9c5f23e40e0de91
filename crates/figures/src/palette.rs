//! The one colour vocabulary: cool for output 0, warm for output 1. Colour is never the only cue.

use starling_core::{Protocol, StateId};

/// Red, green, blue and opacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color(pub [u8; 4]);

const fn rgb(hex: u32) -> Color {
    Color((hex << 8 | 0xff).to_be_bytes())
}

impl Color {
    pub fn faded(self, opacity: f64) -> Self {
        let [r, g, b, a] = self.0;
        Self([r, g, b, (f64::from(a) * opacity) as u8])
    }

    /// `#rrggbbaa`.
    pub fn css(self) -> String {
        format!("#{:08x}", u32::from_be_bytes(self.0))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Palette {
    pub paper: Color,
    pub ink: Color,
    pub muted: Color,
    pub grid: Color,
    /// What can be acted on or is selected.
    pub accent: Color,
    pub(crate) cool: [Color; 7],
    pub(crate) warm: [Color; 4],
    /// Series that are neither states nor outputs, and the roles in a gadget.
    pub series: [Color; 6],
}

impl Palette {
    pub const LIGHT: Self = Self {
        paper: rgb(0xffffff),
        ink: rgb(0x1c2330),
        muted: rgb(0x586273),
        grid: rgb(0xe4e3df),
        accent: rgb(0x0a7468),
        cool: [
            rgb(0x2b66b1),
            rgb(0x0b8fa3),
            rgb(0x7553c4),
            rgb(0x4a9be0),
            rgb(0x1d3578),
            rgb(0x6b7890),
            rgb(0x9a86e0),
        ],
        warm: [rgb(0xdb6f00), rgb(0xc73e1d), rgb(0xb38600), rgb(0x8c4520)],
        series: [rgb(0x0a7468), rgb(0x7553c4), rgb(0xb5336c), rgb(0x866500), rgb(0x1f6fa3), rgb(0x586273)],
    };

    pub const DARK: Self = Self {
        paper: rgb(0x181e29),
        ink: rgb(0xe9edf4),
        muted: rgb(0xa0abbd),
        grid: rgb(0x2e3747),
        accent: rgb(0x4fd1bd),
        cool: [
            rgb(0x6aa5f0),
            rgb(0x35c2d1),
            rgb(0xb096f5),
            rgb(0xb3e0fa),
            rgb(0x6f7cf7),
            rgb(0x9aa8bf),
            rgb(0xd9c9ff),
        ],
        warm: [rgb(0xffa53d), rgb(0xfa7450), rgb(0xebcb4b), rgb(0xd9916a)],
        series: [rgb(0x4fd1bd), rgb(0xb096f5), rgb(0xf58ab8), rgb(0xebcb4b), rgb(0x8fd6f7), rgb(0xa0abbd)],
    };

    pub fn output(&self, output: bool) -> Color {
        if output { self.warm[0] } else { self.cool[0] }
    }

    /// For protocols that are compared in one chart.
    pub fn compared(&self, index: usize) -> Color {
        self.series[[0, 2, 1, 3, 4, 5][index % 6]]
    }

    /// A colour for each state, from the family of its output.
    pub fn states(&self, protocol: &Protocol) -> Vec<Color> {
        let mut used = [0, 0];
        let color = |id: StateId| {
            let output = protocol.state(id).output;
            let family = if output { &self.warm[..] } else { &self.cool[..] };
            used[usize::from(output)] += 1;
            family[(used[usize::from(output)] - 1) % family.len()]
        };
        protocol.state_ids().map(color).collect()
    }
}
