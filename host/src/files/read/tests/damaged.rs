//! Whatever is done to a file, reading gives a sound graph or an error that names the file.

use frontis_sdk::{Result, Universe};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{Reading, binary, graphs, join, layers, maps, neighbours, read, streets, tables};
use crate::files::geometry::{Shape, wkb};

const PIECES: [&str; 24] = [
    "\"",
    "\n",
    "\r",
    ",",
    ";",
    "\t",
    " ",
    "<",
    ">",
    "&",
    "\\",
    "{",
    "[",
    "]",
    "#",
    "ä",
    "\u{feff}",
    "-",
    "0",
    "99999999999999999999",
    "1e999",
    "NaN",
    "<graph>",
    "</node>",
];

/// Replaces short stretches by nothing, by a troublesome piece, by any byte, or by another stretch.
fn damaged(samples: Vec<impl Into<Vec<u8>>>) -> impl Strategy<Value = Vec<u8>> {
    let edit = (any::<Index>(), 0..6_usize, 0..4, select(&PIECES[..]), any::<u8>(), any::<Index>());
    let samples: Vec<Vec<u8>> = samples.into_iter().map(Into::into).collect();
    (select(samples), prop::collection::vec(edit, 1..4)).prop_map(|(sample, edits)| {
        let mut bytes = sample.clone();
        for (place, length, kind, piece, byte, from) in edits {
            let start = place.index(bytes.len() + 1);
            let copied =
                sample.iter().copied().skip(from.index(sample.len())).take(usize::from(byte)).collect();
            let new = [Vec::new(), piece.into(), vec![byte], copied];
            bytes.splice(start..(start + length).min(bytes.len()), new[kind as usize].clone());
        }
        bytes
    })
}

fn assert_sound(result: Result<Reading>, file: char) {
    match result {
        Err(error) => assert!(error.to_string().starts_with(file), "{error}"),
        Ok(Reading { graph, .. }) => {
            assert!(graph.vertices().all(|vertex| graph.vertex(graph.name(vertex)) == Ok(vertex)));
            let data = graph.data();
            for (on, columns) in
                [(Universe::Vertices, &data.vertex_columns), (Universe::Edges, &data.edge_columns)]
            {
                assert!(columns.iter().all(|column| column.values.len() <= graph.item_count(on)));
            }
        }
    }
}

fn graph_files() -> Vec<String> {
    let lists = [
        "1 2 0,5\n2 3 {'a': 1} # c\n",
        "Title\nfrom;to;oneway;length\n1;2;no;\"1.000,5\"\n2;1;no;3\n",
        "a,b,1\nb,c,2\n",
        "4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n",
        "\"\",\"V1\",\"V2\"\n\"1\",1,2\n#2,2,3\n",
        "county\tneighbor\n(0, 1)\t\"a b\"\n",
        ",a,b,c\na,0,1,2\nb,1,0,0\nc,2,0,0\n",
        "0 1 1\n1 0 0\n1 0 0\n",
        neighbours::METIS,
        neighbours::GAL,
        neighbours::GWT,
        neighbours::GML,
        streets::OSM,
    ];
    let files = [graphs::NETWORKX, graphs::YED, graphs::ADJACENCY, graphs::NODE_LINK, graphs::DIMACS];
    let map = maps::map(&[[0, 0, 1, 2], [1, 0, 2, 1], [1, 1, 2, 2]], 0.0);
    let lines = streets::lines(&[&[[0.0, 0.0], [5.0, 0.0], [9.0, 1.0]], &[[5.0, 0.0], [5.0, 5.0]]]);
    files.into_iter().chain(lists).map(str::to_owned).chain([map, lines]).collect()
}

/// Overwrites bytes in place, as any other edit of a binary file only shifts what follows.
fn overwritten(sample: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![any::<u8>(), select(&[0, 1, 0x7f, 0x80, 0xff][..])];
    prop::collection::vec((any::<Index>(), byte), 0..4).prop_map(move |edits| {
        let mut bytes = sample.clone();
        edits.into_iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = byte);
        bytes
    })
}

fn geometry_blob() -> Vec<u8> {
    let ring = |ring: binary::Ring| geo::Polygon::new(ring.into(), Vec::new());
    let polygons = vec![ring(binary::square(0.0, 0.0, 1.0)), ring(binary::square(2.0, 0.0, 1.0))];
    wkb::write(&Shape { polygons, ..Shape::default() }, true, 0).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(20_000))]

    #[test]
    fn graph_files_never_panic(bytes in damaged(graph_files())) {
        assert_sound(read(bytes), 'g');
    }

    #[test]
    fn shapefiles_never_panic(files in layers::shapefile().map(overwritten)) {
        assert_sound(read(layers::zipped(&files)), 'g');
    }

    #[test]
    fn archives_and_extracts_never_panic(
        bytes in prop_oneof![
            overwritten(layers::zipped(&layers::shapefile())),
            overwritten(binary::pbf()),
            damaged(vec![binary::pbf()]),
        ],
    ) {
        assert_sound(read(bytes), 'g');
    }

    #[test]
    fn a_geometry_that_can_be_read_has_only_finite_points(blob in overwritten(geometry_blob())) {
        let shape = wkb::read(&blob).unwrap_or_default();
        assert!(shape.coordinates().all(|point| point.x.is_finite() && point.y.is_finite()));
    }

    #[test]
    fn vertex_tables_never_panic(bytes in damaged(vec![tables::SPREADSHEET, "id,w\n1,2\n2,3\n", "1 2 3"])) {
        assert_sound(join("1 2\n2 3\n", &bytes), 't');
        assert_sound(join("7 007\n7 Töölö\n", &bytes), 't');
    }
}
