//! The SVG chart: one bar for each mean, and one dot for each shape or workload, on a logarithmic axis.

use crate::contest::Outcome;
use crate::report::{COMPARISONS, geometric_mean};
use crate::shapes::{Group, Row};

const WIDTH: f64 = 760.0;
const LEFT: f64 = 350.0;
const RIGHT: f64 = 730.0;
const TOP: f64 = 70.0;
const ROW: f64 = 26.0;
/// The axis runs between these powers of two.
const POWERS: (i32, i32) = (-6, 4);

fn x(ratio: f64) -> f64 {
    let (low, high) = (f64::from(POWERS.0), f64::from(POWERS.1));
    LEFT + (RIGHT - LEFT) * (ratio.log2().clamp(low, high) - low) / (high - low)
}

fn text(x: f64, y: f64, style: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {style}>{words}</text>"#)
}

/// The title and the named ratios of each bar.
fn bars(outcomes: &[Outcome], shapes: &[Row]) -> Vec<(String, Vec<(&'static str, f64)>)> {
    let mut bars = Vec::new();
    for (group, title) in [
        (Group::Ordinary, "ordinary shapes"),
        (Group::Everyday, "everyday types"),
        (Group::Prose, "everyday prose"),
        (Group::Checked, "large sorts and NFC"),
        (Group::Derived, "our derive"),
    ] {
        let rows = || shapes.iter().filter(|row| row.group == group);
        bars.push((
            format!("{title}: encode"),
            rows().filter_map(|row| Some((row.name, row.encode?))).collect(),
        ));
        bars.push((
            format!("{title}: decode"),
            rows().filter_map(|row| Some((row.name, row.decode?))).collect(),
        ));
    }
    for comparison in COMPARISONS {
        let ratios = outcomes
            .iter()
            .filter_map(|outcome| Some((outcome.workload, comparison.ratio(outcome)?)));
        bars.push((format!("documents: {}", comparison.title), ratios.collect()));
    }
    bars
}

pub fn draw(outcomes: &[Outcome], shapes: &[Row]) -> String {
    let bars = bars(outcomes, shapes);
    let bottom = TOP + ROW * bars.len() as f64;
    let height = bottom + 34.0;
    let mut parts = vec![
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" fill="#222">"##
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        text(
            16.0,
            28.0,
            r#"font-size="16" font-weight="bold""#,
            "Speed of dcbor_serde ÷ speed of the fastest peer",
        ),
        text(
            16.0,
            49.0,
            r##"fill="#555""##,
            "Bars are geometric means, dots are shapes and documents. Right of 1× is faster.",
        ),
    ];
    for power in POWERS.0..=POWERS.1 {
        let (at, colour) = (x(2f64.powi(power)), if power == 0 { "#222" } else { "#ddd" });
        parts.push(format!(r#"<path d="M{at:.1} {TOP}V{bottom}" stroke="{colour}"/>"#));
        let label =
            if power < 0 { format!("1/{}×", 1 << -power) } else { format!("{}×", 1 << power) };
        parts.push(text(at, bottom + 18.0, r#"text-anchor="middle""#, &label));
    }
    for (row, (title, ratios)) in bars.iter().enumerate() {
        let Some(mean) = geometric_mean(ratios.iter().map(|&(_, ratio)| ratio)) else { continue };
        let y = TOP + ROW * (row as f64 + 0.5);
        let colour = if mean < 1.0 { "#f0b070" } else { "#80b8e8" };
        parts.push(text(16.0, y + 4.0, "", title));
        parts.push(text(
            LEFT - 14.0,
            y + 4.0,
            r#"text-anchor="end" font-weight="bold""#,
            &format!("{mean:.2}×"),
        ));
        parts.push(format!(
            r#"<path d="M{:.1} {y}H{:.1}" stroke="{colour}" stroke-width="18"/>"#,
            x(1.0),
            x(mean)
        ));
        for &(name, ratio) in ratios {
            let (at, name) = (x(ratio), name.replace('<', "&lt;").replace('`', ""));
            parts.push(format!(
                r#"<circle cx="{at:.1}" cy="{y}" r="3" fill-opacity="0.7"><title>{name}: {ratio:.2}</title></circle>"#
            ));
        }
    }
    parts.join("\n") + "\n</svg>\n"
}
