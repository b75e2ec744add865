//! Box plots of a share: for the part of each sample that has the lowest, for the next, and so on.

use super::Plot;
use super::frame::{Frame, MARKED, Span, USUAL_HEIGHT};
use crate::report::contents::Ranks;
use crate::report::paint::{INK, PALETTE};
use crate::report::text::grouped;

/// The ends of the whiskers and of the box, and the median.
const PERCENTILES: [usize; 5] = [1, 25, 50, 75, 99];

pub(super) fn plot(ranks: &Ranks, own: &[f64]) -> Option<Plot> {
    let samples = ranks.by_rank.first()?.len();
    let of_rank =
        |all: &Vec<f64>| PERCENTILES.map(|percent| 100.0 * all[(all.len() * percent).div_ceil(100) - 1]);
    let boxes: Vec<[f64; 5]> = ranks.by_rank.iter().map(of_rank).collect();
    let own: Vec<f64> = own.iter().map(|share| 100.0 * share).collect();
    let across = Span { low: 0.4, high: boxes.len().max(own.len()) as f64 + 0.6 };
    let mut frame =
        Frame::new(across, Span::around(boxes.iter().flatten().chain(&own).copied()), USUAL_HEIGHT);
    frame.axis_up(&format!("% {}", ranks.share), false);
    for (&[least, lower, median, upper, most], rank) in boxes.iter().zip(1..) {
        let (at, tip) = (
            f64::from(rank),
            format!("rank {rank}: median {median:.2}%, half from {lower:.2}% to {upper:.2}%"),
        );
        frame.block([at; 2], [least, most], INK, &tip);
        frame.block([at - 0.3, at + 0.3], [lower, upper], PALETTE[0], &tip);
        frame.block([at - 0.3, at + 0.3], [median; 2], INK, &tip);
    }
    for (&share, rank) in own.iter().zip(1..) {
        frame.dot([f64::from(rank), share], 4.0, MARKED, &format!("this plan, rank {rank}: {share:.2}%"));
    }
    frame.axis_across("parts, from the lowest share to the highest", true);
    let outside =
        own.iter().zip(&boxes).filter(|&(share, ends)| !(ends[0]..=ends[4]).contains(share)).count();
    let caption = format!(
        "Of {} uniform samples, a box holds the middle half, and its whiskers all but 1% at each end. \
         The dots are this plan's parts: {outside} of {} lie beyond the whiskers.",
        grouped(samples),
        own.len()
    );
    Some(Plot { kind: "boxes", title: format!("{} in each part", ranks.share), frame, caption })
}
