//! Input files and generated graphs, through the command line.

use std::fs::{self, File};

use frontis::{Graph, Universe, read_graph};
use frontis_tests::command::{Ran, command, frontis, root};

const PLANS: &str = "-c sspf shelters=capacity -c capacity weight=people limit=capacity";

/// Runs in a new folder that holds these files.
fn run(files: &[(&str, &[u8])], arguments: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let input = File::open(folder.path().join(files[0].0)).unwrap();
    Ran::of(command().current_dir(&folder).stdin(input).args(arguments.split_whitespace()))
}

/// On the line 01 - 02 - 03 - 04 with shelters at the ends, only one of the three cuts fits the people in.
#[test]
fn a_planners_files_give_the_answer_of_the_clean_ones() {
    let arc = |u, v| format!(r#"<edge source="0{u}" target="0{v}"><data key="length">0.1</data></edge>"#);
    let arcs: String = (1..4).map(|u| arc(u, u + 1) + &arc(u + 1, u)).collect();
    let nodes: String = (1..=4).map(|id| format!(r#"<node id="0{id}"/>"#)).collect();
    let streets = format!(r#"<graphml><graph edgedefault="directed">{nodes}{arcs}</graph></graphml>"#);
    let graphs = [
        "01 02 0.1\n02 03 0.1\n03 04 0.1\n",
        "\u{feff}From;To;Length\r\n01;02;0,1\r\n02;03;0,1\r\n03;04;0,1\r\n",
        &streets,
    ];
    let tables: [&[u8]; 2] = [
        b"id,people,capacity\n01,0.1,0.3\n02,0.2,\n03,0.5,\n04,1,1.5\n",
        b"V\xe4est\xf6;;\r\n;;\r\nID;People;Capacity\r\n04;1;1,5\r\n03;0,5;\r\n02;0,2;\r\n01;0,1;0,3\r\n",
    ];
    for (graph, table) in graphs.iter().flat_map(|graph| tables.map(|table| (graph, table))) {
        for input in ["graph", "-"] {
            let arguments =
                format!("optimize {input} --vertices table {PLANS} --minimize sum:length --top 9 --json");
            let ran = run(&[("graph", graph.as_bytes()), ("table", table)], &arguments);
            let solutions = &ran.json()["solutions"];
            assert_eq!(solutions.as_array().unwrap().len(), 1, "{ran:?}");
            assert_eq!(solutions[0]["parts"].to_string(), r#"[["01","02"],["03","04"]]"#);
            assert_eq!(ran.err.matches("merged: 3").count(), usize::from(*graph == streets), "{ran:?}");
        }
    }
}

#[test]
fn a_bad_value_is_reported_in_the_file_that_it_came_from() {
    let files: [(&str, &[u8]); 2] = [("g.txt", b"a b\n"), ("t.csv", b"id,people,capacity\nb,1,5\na,many,\n")];
    run(&files, &format!("count g.txt --vertices t.csv {PLANS}"))
        .assert_fails(2, &["t.csv, line 3", "vertex a", "many"]);
    run(&files, "count absent.txt").assert_fails(2, &["absent.txt"]);
    run(&files, "count - --vertices -").assert_fails(2, &["standard input"]);
}

#[test]
fn what_a_plugin_assumes_is_said_once() {
    let files: [(&str, &[u8]); 1] = [("g.csv", b"from,to,minutes\na,b,5\nb,c,5\n")];
    let notes = |keys| run(&files, &format!("count g.csv -c sspf shelters=a max-distance=2 {keys}")).err;
    assert_eq!(
        notes("")
            .matches("each edge counts 1; to use another attribute, give one of: length=minutes")
            .count(),
        1
    );
    assert!(!notes("length=minutes").contains("counts 1"));
}

#[test]
fn a_problem_file_holds_the_options_of_a_map_and_a_saved_diagram_its_points() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["helsinki.osm.pbf", "homes.csv", "shelters.csv"] {
        fs::copy(root().join("instances").join(name), folder.path().join(name)).unwrap();
    }
    let text = "graph = 'helsinki.osm.pbf'\nnetwork = 'drive'\nclip = [24.93, 60.16, 24.96, 60.169]\n\
        points = ['homes.csv', 'shelters.csv']\n[[constraint]]\nplugin = 'sspf'\nshelters = 'capacity'\nmax-ratio = 1.2\n";
    fs::write(folder.path().join("town.toml"), text).unwrap();
    let at = folder.path().display();
    let spelled = "instances/helsinki.osm.pbf --network drive --clip 24.93,60.16,24.96,60.169 \
        --points instances/homes.csv --points instances/shelters.csv -c sspf shelters=capacity max-ratio=1.2";
    assert_eq!(frontis(&format!("build {at}/town.toml -o {at}/town.frontis")).status, 0);
    let maps = [spelled.to_owned(), format!("{at}/town.toml"), format!("{at}/town.frontis")].map(|input| {
        let ran =
            frontis(&format!("report {input} --minimize sum:length --export points -o {at}/points.geojson"));
        assert_eq!(ran.status, 0, "{ran:?}");
        fs::read_to_string(folder.path().join("points.geojson")).unwrap()
    });
    assert!(maps[0] == maps[1] && maps[0] == maps[2]);
    assert!(maps[0].contains(r#""shelter_name":"South-west""#) && !maps[0].contains("North-east"));
}

#[test]
fn a_file_over_the_size_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((1 << 30) + 1).unwrap();
    Ran::of(command().arg("count").arg(file.path())).assert_fails(2, &["limit of 1 GiB"]);
}

#[test]
fn the_competitions_lines_are_the_defaults_of_path() {
    let square: [(&str, &[u8]); 1] = [("g.col", b"p edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 4 1\nl 2\nt 1 2\n")];
    assert_eq!(run(&square, "count g.col -c path --json").json()["count"], "1");
    assert_eq!(run(&square, "count g.col -c path max-edges=3 --json").json()["count"], "2");
}

#[test]
fn every_format_of_a_generated_graph_reads_back_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let edges = |name: &str, seed: u32| {
        let path = folder.path().join(name);
        assert_eq!(frontis(&format!("generate delaunay 50 --seed {seed} -o {}", path.display())).status, 0);
        let graph: Graph = read_graph(&path, None).unwrap().graph;
        let lengths = graph.texts(Universe::Edges, "length").unwrap();
        graph
            .edges()
            .map(|edge| format!("{} {}", graph.edge_name(edge), lengths[edge.index()]))
            .collect::<Vec<_>>()
    };
    let expected = edges("g.txt", 3);
    assert_eq!(edges("g.json", 3), expected);
    assert_eq!(edges("g.graphml", 3), expected);
    assert_ne!(edges("g.txt", 4), expected);
    assert_eq!(frontis("generate grid 2x3").out, "1 2\n1 4\n2 3\n2 5\n3 6\n4 5\n5 6\n");
    frontis("generate grid 99999999999x99999999999").assert_fails(2, &["number of vertices"]);
}

#[test]
fn the_generated_instances_are_what_their_commands_write() {
    let instances = [
        ("districts.json", "delaunay 30 --json"),
        ("transit.graphml", "transit 60"),
        ("grid-6x6.txt", "grid 6x6"),
    ];
    for (file, recipe) in instances {
        let kept = fs::read_to_string(root().join("instances").join(file)).unwrap();
        assert_eq!(frontis(&format!("generate {recipe} --seed 1")).out, kept.replace("\r\n", "\n"), "{file}");
    }
}
