//! A cell means what its writer meant.

use frontis_sdk::{Result, Universe};

use super::{assert_refused, join, read, read_with};

/// The vertices of a path that a column with these four cells marks.
fn marked(cells: [&str; 4]) -> Result<String> {
    let rows: String = cells.iter().zip(1..).map(|(cell, id)| format!("{id},{cell}\n")).collect();
    let graph = join("1 2\n2 3\n3 4\n", format!("id,mark\n{rows}"))?.graph;
    Ok(graph.names(&graph.select(&["mark".to_owned()])?))
}

#[test]
fn words_for_nothing_and_for_false_mark_no_vertex() {
    for word in ["NA", "N/A", "#N/A", "null", "None", "nan", "-", "—", "f", "No", "FALSE", "FALSCH", "0.0"]
    {
        assert_eq!(marked(["50", word, "t", word]).unwrap(), "1, 3", "{word}");
    }
    assert_eq!(marked(["School", "", "NA", "Town hall"]).unwrap(), "1, 4");
    assert_refused(marked(["yes", "perhaps", "no", ""]), "line 3: vertex 2: mark \"perhaps\" is neither");
    assert_refused(marked(["igen", "nem", "nem", "nem"]), "\"igen\"");
}

#[test]
fn one_vertex_is_named_by_its_id_or_by_a_mark() {
    let graph = join("a b", "id,start,open\na,no,1\nb,yes,1\n").unwrap().graph;
    assert_eq!(graph.select_one("start"), graph.select_one("b"));
    assert_refused(graph.select_one("open"), "marks: a, b");
}

#[test]
fn truth_values_weigh_one_and_nothing_but_not_among_numbers() {
    let weights = |table| join("a b", table)?.graph.weights(Universe::Vertices, Some("w"));
    assert_eq!(weights("id,w\na,yes\nb,no\n").unwrap().units(), [1, 0]);
    assert_refused(weights("id,w\na,5\nb,no\n"), "\"no\" is not a number");
    assert_refused(weights("id,w\na,5\nb,NA\n"), "w is missing");
}

#[test]
fn ids_that_look_alike_are_shown() {
    read("from,to\nOld Town,b\nb,old  town\n").unwrap().assert_noted("\"Old Town\" and \"old  town\"");
    read("1 20.0\n20 3\n").unwrap().assert_noted("\"20.0\" and \"20\"");
    read("T\u{f6}\u{f6} b\nb To\u{308}o\u{308}\n").unwrap().assert_noted("separate vertices");
    read("from,to\n1,NA\n").unwrap().assert_noted("look like empty cells");
    assert_eq!(read("1 10\n10 100\n100 1.5\n").unwrap().notes, [""; 0]);
}

#[test]
fn a_lost_value_is_noted_once_its_attribute_is_used() {
    let graph = read("u,v,oneway,length,time,lanes\na,b,no,5,10,1\nb,a,no,5,60,1.0\n").unwrap().graph;
    for same in ["length", "lanes"] {
        graph.weights(Universe::Edges, Some(same)).unwrap();
    }
    assert_eq!(graph.take_notes(), [""; 0]);
    graph.weights(Universe::Edges, Some("TIME")).unwrap();
    assert!(
        graph.take_notes()[0].contains("differ in time in 1 of the cases, such as a-b, where \"10\" is kept")
    );
}

#[test]
fn a_simple_graph_keeps_the_shortest_of_parallel_edges() {
    let reading = read_with("1 2 5\n2 2 1\n2 1 3\n2 3 4\n1 2 NA\n", r#"{"simple": true}"#).unwrap();
    assert_eq!(reading.edges(), ["2-1", "2-3"]);
    assert_eq!(reading.on_edges("length"), ["3", "4"]);
    reading.assert_noted("parallel edges merged: 2; loops dropped: 1");
    assert!(reading.graph.take_notes()[0].contains("differ in length"));
}
