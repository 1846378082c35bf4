//! A bar chart of each comparison's geometric mean, as SVG.

use crate::report::{Comparison, Row, speed_in_words};

const WIDTH: usize = 720;
const ROW_HEIGHT: usize = 26;
const BARS_START: f64 = 270.0;
const LONGEST_BAR: f64 = 340.0;

pub fn draw(comparisons: &[Comparison]) -> String {
    let bars: Vec<(&str, f64)> = comparisons
        .iter()
        .filter_map(|table| Some((table.pair.title, table.geometric_mean(Row::speed)?)))
        .collect();
    let unit = LONGEST_BAR / bars.iter().map(|(_, speed)| *speed).fold(1.0, f64::max);
    let bottom = (bars.len() + 1) * ROW_HEIGHT + 8;
    let (height, level) = (bottom + ROW_HEIGHT, BARS_START + unit);

    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
<text x="10" y="20" font-weight="bold">Speed by CPU time, geometric mean (longer is faster)</text>
"##
    );
    for (row, (title, speed)) in bars.iter().enumerate() {
        let top = (row + 1) * ROW_HEIGHT + 8;
        let (baseline, length) = (top + 14, speed * unit);
        let (title_end, figure_start) = (BARS_START - 8.0, level.max(BARS_START + length) + 6.0);
        let figure = speed_in_words(*speed);
        svg += &format!(
            r##"<text x="{title_end}" y="{baseline}" text-anchor="end">{title}</text>
<rect x="{BARS_START}" y="{top}" width="{length:.1}" height="18" fill="#c8602c"/>
<text x="{figure_start:.1}" y="{baseline}">{figure}</text>
"##
        );
    }
    let (top, caption) = (ROW_HEIGHT + 4, bottom + 14);
    svg + &format!(
        r##"<path d="M{level:.1} {top}V{bottom}" stroke="#333" stroke-dasharray="3"/>
<text x="{level:.1}" y="{caption}" text-anchor="middle">the peer</text>
</svg>
"##
    )
}
