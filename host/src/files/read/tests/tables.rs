use super::{assert_refused, join, read};

const GRAPH: &str = "007 Töölö\nTöölö 7\n";
pub const SPREADSHEET: &str =
    "Väestö 2024;;\r\n;;\r\nID;People;Note\r\n7;1.234,5;\"a;b\"\r\n\r\n007;2;\r\nTöölö;0,25;\r\n";

#[test]
fn every_dress_of_a_table_gives_the_same_values() {
    let clean = "id,people\n7,1234.5\n007,2\nTöölö,0.25\n";
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let tables: [Vec<u8>; 11] = [
        clean.into(),
        format!("\u{feff}{clean}").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(',', " , ").into(),
        clean.replace(',', "   ").into(),
        format!("sep=|\n{}", clean.replace(',', "|")).into(),
        clean.replace("1234.5", "\"1,234.5\"").replace("007", "=\"007\"").into(),
        utf16(&format!("\u{feff}{}", clean.replace(',', "\t")), u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
        SPREADSHEET.into(),
        encoding_rs::WINDOWS_1252.encode(SPREADSHEET).0.into(),
    ];
    for table in tables {
        let reading = join(GRAPH, &table).unwrap();
        assert_eq!(
            reading.on_vertices("people"),
            ["2", "0.25", "1234.5"],
            "{}",
            String::from_utf8_lossy(&table)
        );
    }
}

#[test]
fn three_digits_after_a_mark_are_settled_by_the_other_numbers() {
    let first = |table: &str| join("a b", table).map(|reading| reading.on_vertices("w")[0].to_owned());
    assert_eq!(first("id,w\na,1.234\nb,2\n").unwrap(), "1.234");
    assert_eq!(first("id;w\na;1,234\nb;0,5\n").unwrap(), "1.234");
    assert_eq!(first("id;w\na;1.234\nb;1.000.000\n").unwrap(), "1234");
    assert_eq!(first("id;w;x\na;1.234;24,5\nb;2;\n").unwrap(), "1234");
    assert_eq!(first("id,w,x\na,\"1,234\",24.5\nb,2,\n").unwrap(), "1234");
    assert_eq!(first("id;w\na;1\u{a0}234\nb;2\n").unwrap(), "1234");
    assert_refused(first("id;w\na;1.234\nb;2\n"), "line 2: w \"1.234\" is ambiguous");
    assert_refused(first("id,w\nb,2\na,\"1,234\"\n"), "line 3: w \"1,234\" is ambiguous");
}

#[test]
fn a_join_that_could_mislead_is_refused() {
    let cases = [
        ("id,w\n07,1\n", "line 2: there is no vertex \"07\"; the graph has"),
        ("id,w\n7,1\n\n7,2\n", "line 4: vertex \"7\" already has a row, on line 2"),
        ("id,w\nx,1\n", "no row names a vertex"),
        ("name,w\n7,1\n", "`id` column"),
        ("id,w\n7,1,5\n", "line 2: 3 cells"),
        ("id,w,w\n7,1,5\n", "two columns are named"),
        ("id,w\n7,\"1\n007,2\n", "line 2: a quote"),
        ("1 2 3\n", "numbered from 1 to 3"),
    ];
    for (table, words) in cases {
        assert_refused(join(GRAPH, table), words);
    }
}

#[test]
fn rows_and_vertices_without_a_partner_are_noted() {
    let reading = join(GRAPH, "id,w\n7,1\nTotal,1\n").unwrap();
    assert_eq!(reading.on_vertices("w"), ["", "", "1"]);
    reading.assert_noted("\"Total\" (line 3)");
    reading.assert_noted("for the vertices 007, Töölö");
}

#[test]
fn a_table_joins_on_a_code_and_replaces_attributes() {
    let graph =
        r#"{"nodes": [{"id": 0, "FIPS": "01", "w": 1}, {"id": 1, "FIPS": "02", "w": 1}], "links": []}"#;
    let reading = join(graph, "fips,W\n02,5\n01,6\n").unwrap();
    assert_eq!(reading.on_vertices("w"), ["6", "5"]);
    reading.assert_noted("replaces the graph's own w");
}

#[test]
fn enumparts_weights_go_by_vertex_number() {
    for weights in ["10 20 3e+05\n", "10\n20\n3e+05\n"] {
        assert_eq!(join("3 1\n1 2\n", weights).unwrap().on_vertices("weight"), ["3e+05", "10", "20"]);
    }
    assert_refused(join("3 1\n1 2\n", "10 20\n"), "2 weights, but g has 3 vertices");
}

#[test]
fn edges_come_from_any_table() {
    let tables = [
        "from,to,length\n01,Old Town,0.5\nOld Town,2,3\n",
        "Streets from A to B\n\nLength;Source;Target\n0,5;01;Old Town\n3;Old Town;2\n",
        "01,Old Town,0.5\nOld Town,2,3\n",
        "01\tOld Town\t0,5\nOld Town\t2\t3\n",
        "u,v,oneway,length\n01,Old Town,False,0.5\nOld Town,01,False,0.5\nOld Town,2,True,3\n",
    ];
    for table in tables {
        let reading = read(table).unwrap();
        assert_eq!(reading.edges(), ["01-Old Town", "Old Town-2"], "{table}");
        assert_eq!(reading.on_edges("length"), ["0.5", "3"], "{table}");
    }
    assert_refused(read("from,to\n1,\n"), "line 2: the edge has no vertex under \"to\"");
}
