//! Whatever is done to a file, reading gives a sound graph or an error that names the file.

use frontis_sdk::{Result, Universe};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{Reading, graphs, join, maps, read, tables};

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
fn damaged(samples: Vec<String>) -> impl Strategy<Value = Vec<u8>> {
    let edit = (any::<Index>(), 0..6_usize, 0..4, select(&PIECES[..]), any::<u8>(), any::<Index>());
    (select(samples), prop::collection::vec(edit, 1..4)).prop_map(|(sample, edits)| {
        let mut bytes = sample.clone().into_bytes();
        for (place, length, kind, piece, byte, from) in edits {
            let start = place.index(bytes.len() + 1);
            let copied = sample.bytes().skip(from.index(sample.len())).take(usize::from(byte)).collect();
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
    ];
    let files = [graphs::NETWORKX, graphs::YED, graphs::ADJACENCY, graphs::NODE_LINK, graphs::DIMACS];
    let map = maps::map(&[[0, 0, 1, 2], [1, 0, 2, 1], [1, 1, 2, 2]], 0.0);
    files.into_iter().chain(lists).map(str::to_owned).chain([map]).collect()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(20_000))]

    #[test]
    fn graph_files_never_panic(bytes in damaged(graph_files())) {
        assert_sound(read(bytes), 'g');
    }

    #[test]
    fn vertex_tables_never_panic(bytes in damaged(vec![tables::SPREADSHEET.into(), "id,w\n1,2\n2,3\n".into(), "1 2 3".into()])) {
        assert_sound(join("1 2\n2 3\n", &bytes), 't');
        assert_sound(join("7 007\n7 Töölö\n", &bytes), 't');
    }
}
