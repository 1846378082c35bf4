//! The figures, as Markdown.

use crate::contenders::Pair;
use crate::measure::Cost;
use std::fmt;

pub struct Row {
    pub program: String,
    pub ours: Cost,
    /// None if the peer or its twin was not found.
    pub peer: Option<Cost>,
}

impl Row {
    /// Above 1, we are the faster.
    pub fn speed(&self) -> Option<f64> {
        Some(self.peer?.seconds / self.ours.seconds)
    }

    /// Above 1, we are the larger.
    fn memory(&self) -> Option<f64> {
        Some(self.ours.megabytes / self.peer?.megabytes)
    }
}

pub struct Comparison {
    pub pair: &'static Pair,
    pub rows: Vec<Row>,
}

impl Comparison {
    pub fn of(pair: &'static Pair) -> Comparison {
        Comparison { pair, rows: Vec::new() }
    }

    pub fn geometric_mean(&self, ratio: fn(&Row) -> Option<f64>) -> Option<f64> {
        let logarithms: Vec<f64> = self.rows.iter().filter_map(ratio).map(f64::ln).collect();
        let count = logarithms.len() as f64;
        (count > 0.0).then(|| (logarithms.iter().sum::<f64>() / count).exp())
    }
}

pub fn speed_in_words(speed: f64) -> String {
    if speed >= 1.0 { format!("{speed:.2}x faster") } else { format!("{:.2}x slower", 1.0 / speed) }
}

fn cell(figure: Option<f64>, show: impl Fn(f64) -> String) -> String {
    figure.map_or("-".to_owned(), show)
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (ours, peer) = (self.pair.ours.name(), self.pair.peer.name());
        let times = |ratio| format!("{ratio:.2}x");
        writeln!(f, "### {}\n", self.pair.title)?;
        writeln!(
            f,
            "| program | {ours}, s | {peer}, s | speed | {ours}, MB | {peer}, MB | memory |"
        )?;
        writeln!(f, "|---|--:|--:|--:|--:|--:|--:|")?;
        for row in &self.rows {
            writeln!(
                f,
                "| {} | {:.3} | {} | {} | {:.1} | {} | {} |",
                row.program,
                row.ours.seconds,
                cell(row.peer.map(|peer| peer.seconds), |seconds| format!("{seconds:.3}")),
                cell(row.speed(), speed_in_words),
                row.ours.megabytes,
                cell(row.peer.map(|peer| peer.megabytes), |size| format!("{size:.1}")),
                cell(row.memory(), times),
            )?;
        }
        let speed = cell(self.geometric_mean(Row::speed), speed_in_words);
        let memory = cell(self.geometric_mean(Row::memory), times);
        writeln!(f, "| **geometric mean** | | | **{speed}** | | | **{memory}** |")
    }
}
