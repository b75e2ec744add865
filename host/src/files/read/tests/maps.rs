use proptest::prelude::*;

use super::{assert_refused, read};

/// Left, bottom, right, top.
type Box = [i32; 4];

/// Rectangles in projected coordinates, turned by an angle.
pub fn map(boxes: &[Box], angle: f64) -> String {
    let (sin, cos) = angle.sin_cos();
    let features = boxes.iter().map(|&[left, bottom, right, top]| {
        let corners = [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]];
        let ring = corners
            .map(|corner| corner.map(f64::from))
            .map(|[x, y]| [500.0 + x * cos - y * sin, x * sin + y * cos]);
        format!(
            r#"{{"properties": {{"n": 1}}, "geometry": {{"type": "Polygon", "coordinates": [{ring:?}]}}}}"#
        )
    });
    format!(r#"{{"type": "FeatureCollection", "features": [{}]}}"#, features.collect::<Vec<_>>().join(",\n"))
}

fn border(a: Box, b: Box) -> i32 {
    let [across, up] = [0, 1].map(|axis| a[axis + 2].min(b[axis + 2]) - a[axis].max(b[axis]));
    if across.min(up) == 0 { across.max(up) } else { 0 }
}

proptest! {
    /// Cutting rectangles in two gives corners that touch, and corners in the middle of a side.
    #[test]
    fn borders_are_those_of_the_definition(
        cuts in prop::collection::vec((0..99_usize, 0..2_usize, 0..8), 1..20),
        angle in prop_oneof![Just(0.0), 0.0..6.0],
    ) {
        let mut boxes = vec![[0, 0, 8, 8]];
        for (which, axis, at) in cuts {
            let which = which % boxes.len();
            let mut half = boxes[which];
            if half[axis] < at && at < half[axis + 2] {
                (half[axis], boxes[which][axis + 2]) = (at, at);
                boxes.push(half);
            }
        }
        let pairs = (0..boxes.len()).flat_map(|a| (a + 1..boxes.len()).map(move |b| (a, b)));
        let borders = pairs.map(|(a, b)| (a, b, border(boxes[a], boxes[b]))).filter(|&(.., length)| length > 0);
        let (edges, lengths): (Vec<_>, Vec<_>) =
            borders.map(|(a, b, length)| (format!("{a}-{b}"), format!("{length}.000"))).unzip();
        let reading = read(map(&boxes, angle)).unwrap();
        prop_assert_eq!(reading.edges(), edges);
        if !lengths.is_empty() {
            prop_assert_eq!(reading.on_edges("shared_perim"), lengths);
        }
    }
}

#[test]
fn an_enclave_borders_on_its_hole_in_metres() {
    let hole = "[[0,0,9],[0.001,0,9],[0.001,0.001,9],[0,0.001,9],[0,0,9]]";
    let feature = |id: &str, kind: &str, rings: String| {
        format!(
            r#"{{"id": "{id}", "properties": null, "geometry": {{"type": "{kind}", "coordinates": {rings}}}}}"#
        )
    };
    let land = feature("land", "MultiPolygon", format!("[[[[-1,-1],[1,-1],[0,2],[-1,-1]],{hole}]]"));
    let town = feature("town", "Polygon", format!("[{hole}]"));
    let reading = read(format!(r#"{{"features": [{land}, {town}]}}"#)).unwrap();
    assert_eq!(reading.edges(), ["land-town"]);
    assert_eq!(reading.on_edges("shared_perim"), ["443.788"]);
    assert!(reading.on_vertices("geometry")[1].contains(hole));

    let road = feature("road", "LineString", hole.to_owned());
    assert_refused(
        read(format!("{{\"features\": [{land},\n{road}]}}")),
        "line 2: feature \"road\": it is made of lines",
    );
}

#[test]
fn a_heap_of_polygons_is_refused() {
    assert_refused(read(map(&[[0, 0, 1, 1]; 1000], 0.0)), "on top of each other");
}
