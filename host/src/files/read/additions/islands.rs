//! The pieces of a graph beside its largest: they are kept, dropped, or joined to their nearest neighbours.

use frontis_sdk::{Result, list_names};

use super::edges::give_no_border;
use super::nearest::{Nearest, outlines};
use crate::files::geometry::Places;
use crate::files::read::draft::Draft;
use crate::files::read::text::source::error_at;

/// The vertices of each piece, the largest first.
fn pieces(draft: &Draft) -> Vec<Vec<u32>> {
    let mut leaders: Vec<u32> = (0..draft.ids.len() as u32).collect();
    draft.ends.iter().for_each(|&ends| _ = unite(&mut leaders, ends));
    let mut pieces = vec![Vec::new(); leaders.len()];
    (0..draft.ids.len() as u32).for_each(|vertex| pieces[leader(&mut leaders, vertex) as usize].push(vertex));
    pieces.retain(|piece| !piece.is_empty());
    pieces.sort_by_key(|piece| std::cmp::Reverse(piece.len()));
    pieces
}

fn leader(leaders: &mut [u32], mut member: u32) -> u32 {
    while leaders[member as usize] != member {
        leaders[member as usize] = leaders[leaders[member as usize] as usize];
        member = leaders[member as usize];
    }
    member
}

/// Whether the two were apart.
fn unite(leaders: &mut [u32], members: [u32; 2]) -> bool {
    let [a, b] = members.map(|member| leader(leaders, member));
    leaders[a.max(b) as usize] = a.min(b);
    a != b
}

pub fn drop(draft: &mut Draft) {
    let pieces = pieces(draft);
    if pieces.len() > 1 {
        let mut is_kept = vec![false; draft.ids.len()];
        pieces[0].iter().for_each(|&vertex| is_kept[vertex as usize] = true);
        let edges: Vec<bool> = draft.ends.iter().map(|&[end, _]| is_kept[end as usize]).collect();
        let names = list_names(pieces[1..].iter().flatten().map(|&vertex| draft.ids.get(vertex as usize)));
        draft.note(format!(
            "it is in {} pieces, and only the largest is kept (see --islands); dropped are {} edges and {} vertices: {names}",
            pieces.len(),
            edges.iter().filter(|&&is_kept| !is_kept).count(),
            is_kept.len() - pieces[0].len()
        ));
        draft.retain_edges(&edges);
        draft.retain_vertices(&is_kept);
    }
}

/// Adds the shortest link from each small piece to any other, until there is one piece.
pub fn join(draft: &mut Draft, places: Option<&Places>) -> Result<()> {
    let mut joined = Vec::new();
    while let pieces @ [_, _, ..] = &pieces(draft)[..] {
        let unplaced =
            || error_at(&draft.source, 0, "--islands join needs a polygon, or x and y, on every vertex");
        let places = places.ok_or_else(unplaced)?;
        let mut leaders: Vec<u32> = (0..draft.ids.len() as u32).collect();
        pieces.iter().for_each(|piece| piece.iter().for_each(|&vertex| leaders[vertex as usize] = piece[0]));
        let links = shortest_links(pieces, places);
        if links.is_empty() {
            return Err(unplaced());
        }
        for (distance, ends) in links.into_iter().filter(|&(_, ends)| unite(&mut leaders, ends)) {
            let row = draft.add_edge(ends, 0)?;
            give_no_border(draft, row)?;
            if draft.edge_columns.contains("length") || draft.edge_columns.contains("ground_length") {
                let name =
                    if draft.edge_columns.contains("ground_length") { "ground_length" } else { "length" };
                draft.edge_columns.set_named(name, row, &format!("{distance:.3}"), 0)?;
            }
            joined.push(format!("{} ({})", draft.edge_name(row), places.ground.describe(distance)));
        }
    }
    if !joined.is_empty() {
        draft.note(format!("islands are joined to their nearest neighbours: {}", list_names(joined)));
    }
    Ok(())
}

/// For each piece but the first, from one of its corners; the shortest first.
fn shortest_links(pieces: &[Vec<u32>], places: &Places) -> Vec<(f64, [u32; 2])> {
    let small = &pieces[1..];
    let mut links = vec![(f64::INFINITY, [0, 0]); small.len()];
    let mut search = |others: &Nearest, piece: usize| {
        for &vertex in &small[piece] {
            for corner in outlines(places, vertex).into_iter().flatten() {
                let nearer =
                    others.to(places.ground.place(corner)).filter(|&(_, distance)| distance < links[piece].0);
                links[piece] = nearer.map_or(links[piece], |(other, distance)| (distance, [vertex, other]));
            }
        }
    };
    let mainland = Nearest::among_vertices(places, pieces[0].iter().copied());
    (0..small.len()).for_each(|piece| search(&mainland, piece));
    // Any two numbers differ in some bit, so a few searches between halves cover all pairs.
    for (bit, side) in (0..small.len().next_power_of_two().ilog2()).flat_map(|bit| [(bit, 0), (bit, 1)]) {
        let half = |side| (0..small.len()).filter(move |piece| piece >> bit & 1 == side);
        let others =
            Nearest::among_vertices(places, half(side).flat_map(|piece| small[piece].iter().copied()));
        half(1 - side).for_each(|piece| search(&others, piece));
    }
    links.retain(|(distance, _)| distance.is_finite());
    links.sort_by(|a, b| a.0.total_cmp(&b.0));
    links
}
