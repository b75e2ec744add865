//! How far each vertex is from its root, where a plan is a forest with roots: the walks to the shelters.

use frontis_sdk::{Amounts, Number, Universe};

use super::Plot;
use super::frame::{Frame, Span, USUAL_HEIGHT, brief, is_whole};
use crate::api::Histogram;
use crate::report::plan::{Plan, Subject};
use crate::report::text::grouped;

const MOST_BINS: usize = 25;

/// In units of the lengths; `None` unless each vertex has one way to a root.
fn ways(subject: &Subject, plan: &Plan, lengths: &Amounts) -> Option<Vec<i128>> {
    let (graph, solution) = (&subject.graph, &plan.solution);
    let is_sparse = solution.size() + subject.roots.len() == graph.vertex_count();
    (solution.universe() == Universe::Edges && is_sparse).then_some(())?;
    let mut ways = vec![None; graph.vertex_count()];
    let mut waiting: Vec<_> = subject.roots.iter().map(|&root| (root, 0)).collect();
    while let Some((vertex, way)) = waiting.pop() {
        if ways[vertex.index()].is_none() {
            ways[vertex.index()] = Some(way);
            let onward = graph.incident(vertex).iter().filter(|&&(edge, _)| solution.contains(edge));
            waiting.extend(onward.map(|&(edge, next)| (next, way + lengths[edge])));
        }
    }
    ways.into_iter().collect()
}

pub(super) fn plot(subject: &Subject, plan: &Plan) -> Option<Plot> {
    let name =
        Some(subject.lengths.as_str()).filter(|name| subject.graph.has_attribute(Universe::Edges, name));
    let (lengths, unit) = (&subject.graph.weights(Universe::Edges, name).ok()?, subject.unit());
    let (ways, ones) = (ways(subject, plan, lengths)?, Amounts::ones(subject.graph.vertex_count()));
    let weights = subject.weights.as_ref().map_or(&ones, |(_, weights)| weights);
    let mut walkers: Vec<_> = subject.graph.vertices().filter(|&vertex| weights[vertex] > 0).collect();
    walkers.sort_by_key(|vertex| ways[vertex.index()]);
    let way = |vertex: frontis_sdk::VertexId| lengths.number(ways[vertex.index()]);
    let counts = walkers.iter().map(|&vertex| (way(vertex), weights[vertex].unsigned_abs().into()));
    let all = Histogram { counts: counts.collect() };
    let bins = all.bins(MOST_BINS);
    let (first, last) = (bins.first()?, bins.last()?);
    let mut stacks = vec![vec![0; plan.parts.len()]; bins.len()];
    for &vertex in &walkers {
        let bin = bins.partition_point(|bin| bin.to <= way(vertex));
        plan.part_of[vertex.index()].into_iter().for_each(|part| stacks[bin][part] += weights[vertex]);
    }
    let height = |units: i128| weights.number(units).to_f64();
    let tallest = height(stacks.iter().map(|stack| stack.iter().sum()).max()?);
    let across = Span { low: first.from.to_f64(), high: last.to.to_f64() };
    let mut frame = Frame::new(across, Span { low: 0.0, high: 1.05 * tallest }, USUAL_HEIGHT);
    frame.axis_up(unit, is_whole(&weights.number(1)));
    for (bin, stack) in bins.iter().zip(stacks) {
        let ([from, to], mut below) = ([&bin.from, &bin.to].map(Number::to_f64), 0);
        let (gap, range) =
            (0.06 * (to - from), format!("{} to under {}", grouped(&bin.from), grouped(&bin.to)));
        for (place, units) in stack.into_iter().enumerate().filter(|&(_, units)| units > 0) {
            let tip = format!("part {}, {range}: {}", place + 1, brief(&weights.number(units)));
            let ends = [below, below + units].map(height);
            frame.block([from + gap, to - gap], ends, plan.parts[place].colour, &tip);
            below += units;
        }
    }
    frame.axis_across(&format!("{} to the root", name.unwrap_or("edges")), is_whole(&lengths.number(1)));
    let [half, longest] = [all.percentile(50)?, all.percentile(100)?].map(brief);
    let caption = format!(
        "Of the {unit}, half have a way of at most {half}. The mean is {}, and the longest {longest}.",
        brief(&all.mean()?)
    );
    Some(Plot { kind: "distances", title: "Walking distances".to_owned(), frame, caption })
}
