//! Pages, figures and exports. Pages are run in headless Chromium, found on `PATH` or in `CHROMIUM`.

use std::fs;
use std::process::Command;

use frontis::{Graph, Problem, Solution, Universe};
use frontis_tests::command::{Ran, command};
use serde_json::{Value, json};
use tempfile::TempDir;

const HOSTILE: &str = "</title></script><script>window.ran=1</script>";
const PLANS: &str = "line.json -c sspf shelters=capacity -c capacity weight=people limit=capacity factor=2";

/// `line.json` has shelters at both ends and three ways to cut it, of which the first overfills one.
/// `squares.geojson` is a row of four.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let ids = ["=1+1", "b", "-5", HOSTILE];
        let nodes = [(1, 4), (2, 0), (3, 0), (4, 4)]
            .into_iter()
            .zip(ids)
            .zip([0.0, 0.01, 0.01, 0.02])
            .zip([60.0, 60.0, 60.01, 60.01]);
        let nodes = nodes.map(|((((people, capacity), id), x), y)| json!({ "id": id, "people": people, "capacity": capacity, "lon": x, "lat": y }));
        let links = [1, 5, 2].into_iter().zip(ids.windows(2));
        let links =
            links.map(|(length, ends)| json!({ "source": ends[0], "target": ends[1], "length": length }));
        let line = json!({ "graph": { "attribution": HOSTILE }, "nodes": nodes.collect::<Value>(), "links": links.collect::<Value>() });
        let square = |x: i32| {
            let ring = [[x, 0], [x + 1, 0], [x + 1, 1], [x, 1], [x, 0]];
            json!({ "properties": { "code": format!("0{x}"), "size": x }, "geometry": { "type": "Polygon", "coordinates": [ring] } })
        };
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("line.json", &line.to_string());
        folder.write(
            "squares.geojson",
            &json!({ "features": (0..4).map(square).collect::<Value>() }).to_string(),
        );
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Ran {
        Ran::of(command().current_dir(&self.0).arg("report").args(arguments.split_whitespace()))
    }

    #[track_caller]
    fn report(&self, arguments: &str, output: &str) -> String {
        let ran = self.run(&format!("{arguments} -o {output}"));
        assert_eq!(ran.status, 0, "{ran:?}");
        self.read(output)
    }

    /// What a script returns when it runs at the end of the page; `None` without Chromium.
    fn in_browser(&self, page: &str, script: &str) -> Option<Value> {
        let named = std::env::var("CHROMIUM").ok();
        let mut browsers =
            named.as_deref().into_iter().chain(["chromium", "chromium-browser", "google-chrome"]);
        let Some(browser) = browsers.find(|name| Command::new(name).arg("--version").output().is_ok()) else {
            assert!(
                std::env::var("CI").as_deref() != Ok("true"),
                "Chromium is missing: install it, or set CHROMIUM"
            );
            eprintln!("skipped: Chromium is missing");
            return None;
        };
        let probe = format!(
            "<script>document.title = 'RESULT' + [...new TextEncoder().encode(JSON.stringify((() => {{ {HELPERS} {script} }})()))] + 'RESULT'</script>"
        );
        self.write("probed.html", &page.replace("</body>", &probe));
        let mut chromium = Command::new(browser);
        chromium
            .args(FLAGS.split_whitespace())
            .arg(format!("--user-data-dir={}", self.0.path().join("profile").display()));
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::uid(&self.0.path().metadata().unwrap()) == 0 {
            chromium.arg("--no-sandbox");
        }
        let ran = Ran::of(chromium.arg(self.0.path().join("probed.html")));
        let bytes =
            ran.out.split("RESULT").nth(1).and_then(|bytes| {
                bytes.split(',').map(|byte| byte.parse().ok()).collect::<Option<Vec<u8>>>()
            });
        assert!(!ran.err.contains("CONSOLE"), "{}", ran.err);
        Some(
            serde_json::from_slice(&bytes.unwrap_or_else(|| panic!("the page did not run: {}", ran.err)))
                .unwrap(),
        )
    }
}

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --enable-logging=stderr --dump-dom";
const HELPERS: &str = "
    const all = (selector) => [...document.querySelectorAll(selector)];
    const seen = (selector) => all(selector).filter((one) => one.checkVisibility()).map((one) => one.textContent);
    const painted = (selector, how) => all(selector).map((one) => getComputedStyle(one)[how]);
    const click = (id) => document.getElementById(id).click();";

#[test]
fn the_page_steps_through_plans_and_keeps_names_as_text() {
    let folder = Folder::new();
    let page =
        folder.report(&format!("{PLANS} --minimize sum:length --samples 12 --crosscheck"), "plan.html");
    assert!(
        !page.contains("window.ran=1</script>") && !page.contains("http://") && !page.contains("https://")
    );
    let script = "
        const state = () => [seen('td.load'), painted('.vertices > *', 'fill')];
        const first = { count: seen('.count'), heading: seen('.layer h2'), loads: seen('td.load'), roots: seen('.layer td:not(.load)') };
        const states = all('section.layer').slice(1).map(() => (click('next'), JSON.stringify(state())));
        const around = seen('#position');
        click('heat');
        const [a, b, c] = all('circle').map((one) => one.getBBox()).map((box) => [box.x + box.width / 2, box.y + box.height / 2]);
        return { ...first, around, distinct: [...new Set(states)].sort().map(JSON.parse), ran: window.ran ?? 0,
            heat: painted('.edges > *', 'stroke'), tips: all('.edges title').map((tip) => tip.textContent.split(': ').pop()),
            aspect: Math.round(100 * (b[0] - a[0]) / (b[1] - c[1])), check: seen('#crosscheck h2') };";
    let Some(found) = folder.in_browser(&page, script) else { return };
    let (blue, orange) = ("rgb(0, 114, 178)", "rgb(230, 159, 0)");
    let expected = json!({
        "count": ["2 plans"],
        "heading": ["Best plan: least total length, 3"],
        "loads": ["3 of 8", "7 of 8"],
        "roots": ["=1+1", HOSTILE],
        "around": ["1 of 13"],
        "distinct": [[["3 of 8", "7 of 8"], [blue, blue, orange, orange]], [["6 of 8", "4 of 8"], [blue, blue, blue, orange]]],
        "ran": 0,
        "heat": ["rgb(68, 1, 84)", "rgb(33, 145, 140)", "rgb(33, 145, 140)"],
        "tips": ["in all of the plans", "in 50.0% of the plans", "in 50.0% of the plans"],
        "aspect": 50,
        "check": ["Cross-check: the answers agree"],
    });
    assert_eq!(found, expected);
}

#[test]
fn the_map_zooms_and_moves_with_the_pointer_and_keeps_its_scale_true() {
    let folder = Folder::new();
    let script = "
        const middle = (one) => { const box = one.getBoundingClientRect(); return [box.x + box.width / 2, box.y + box.height / 2]; };
        const [a, b] = all('circle');
        const send = (Kind, type, [clientX, clientY], more) => a.dispatchEvent(new Kind(type, { clientX, clientY, bubbles: true, ...more }));
        const apart = () => middle(b)[0] - middle(a)[0];
        const [start, first, pin] = [middle(b), apart(), all('.pin')[0].getBoundingClientRect().width];
        const shift = () => middle(b).map((at, axis) => 5 * Math.round((at - start[axis]) / 5) + 0);
        const metres = () => Math.round(parseFloat(seen('.scale text')) * apart() / (all('.scale path')[0].getBoundingClientRect().width) / 10) * 10;
        const state = () => [Math.round(10 * apart() / first), ...shift()];
        const found = { before: [seen('.scale text'), metres()] };
        [1, 2].forEach(() => send(MouseEvent, 'dblclick', start));
        found.zoomed = [state(), seen('.scale text'), metres(), Math.round(all('.pin')[0].getBoundingClientRect().width / pin)];
        send(PointerEvent, 'pointerdown', start);
        send(PointerEvent, 'pointermove', [start[0] - 40, start[1] + 20], { buttons: 1 });
        found.dragging = state();
        send(PointerEvent, 'pointerup', start);
        found.dropped = state();
        send(WheelEvent, 'wheel', middle(b), { deltaY: -1, ctrlKey: true });
        found.scrolled = state();
        click('whole');
        return { ...found, whole: state() };";
    let Some(found) = folder.in_browser(&folder.report(PLANS, "plan.html"), script) else { return };
    let expected = json!({
        "before": [["100 m"], 560],
        "zoomed": [[40, 0, 0], ["20 m"], 560, 1],
        "dragging": [40, -40, 20],
        "dropped": [40, -40, 20],
        "scrolled": [48, -40, 20],
        "whole": [10, 0, 0],
    });
    assert_eq!(found, expected);
}

#[test]
fn the_plots_follow_the_plan_that_is_shown() {
    let folder = Folder::new();
    folder.report(&format!("{PLANS} --maximize sum:length"), "long.csv");
    let aims = "--minimize walk:people --minimize load:people/capacity";
    let page = folder.report(&format!("{PLANS} {aims} --solution long.csv --samples 1"), "plan.html");
    let script = "
        const state = () => ({ heading: seen('.layer h2')[0], captions: seen('figcaption'),
            pointers: seen('.pointer + text'), bars: all('.shown .histogram title').map((tip) => tip.textContent) });
        return [state(), (click('next'), state()).pointers];";
    let Some(found) = folder.in_browser(&page, script) else { return };
    let given = json!({
        "heading": "The given plan",
        "captions": [
            "Of all plans, 50.0% have a lower value, 50.0% the same and none a higher one. \
             The median is 8, and the mean 14.",
            "2 pairs of values that no plan improves in one without losing in the other.",
            "The lightest part has 4 and the heaviest 6. Grey is what the bounds allow: at most 8.",
            "Of the people, half have a way of at most 0. The mean is 2, and the longest 6.",
        ],
        "pointers": ["this plan: 20", "this plan: 20 and 1.5"],
        "bars": ["8: 1", "20: 1"],
    });
    assert_eq!(found, json!([given, ["this plan: 8", "this plan: 8 and 1.75"]]));
}

#[test]
fn bounds_come_from_whichever_constraint_has_them() {
    let folder = Folder::new();
    let halves = "line.json -c share weight=capacity of=people min=0 -c partition parts=2";
    for (bound, allowed) in [("tolerance=0.2", "from 4 to 6."), ("ratio=1.6", "at least 4.")] {
        let page = folder.report(&format!("{halves} -c balance weight=people {bound} --of cut"), "plan.html");
        assert!(page.contains(allowed) && page.contains("All plans by cut"), "{page}");
    }
    folder.run(&format!("{halves} --of cut -o plan.svg")).assert_fails(2, &[".html"]);
    folder.run(&format!("{halves} --of cuts -o plan.html")).assert_fails(2, &["none of"]);
}

#[test]
fn a_separator_on_polygons_and_its_figure_are_drawn() {
    let folder = Folder::new();
    let problem = "squares.geojson -c separator weight=size max=3 max-size=1 --minimize sum:size";
    let figure = folder.report(&format!("{PLANS} --minimize sum:length"), "plan.svg");
    let script = format!(
        "const figure = new DOMParser().parseFromString({}, 'image/svg+xml');
         return [painted('.vertices > path', 'fill'), figure.querySelectorAll('parsererror, script').length,
             figure.querySelectorAll('circle').length];",
        json!(figure).to_string().replace('<', "\\u003c")
    );
    let Some(found) = folder.in_browser(&folder.report(problem, "plan.html"), &script) else { return };
    let blue = "rgb(0, 114, 178)";
    assert_eq!(found, json!([[blue, blue, "rgb(26, 26, 26)", "rgb(230, 159, 0)"], 0, 4]));
}

#[test]
fn a_table_holds_no_formula_and_joins_back_on_its_ids() {
    let folder = Folder::new();
    let table = folder.report(&format!("{PLANS} --minimize sum:length"), "plan.csv");
    assert_eq!(
        table,
        format!("id,part,root\n'=1+1,1,'=1+1\nb,1,'=1+1\n-5,2,{HOSTILE}\n{HOSTILE},2,{HOSTILE}\n")
    );
    let path = |name| folder.0.path().join(name);
    let joined = frontis::read_graph(&path("line.json"), Some(&path("plan.csv"))).unwrap().graph;
    assert_eq!(joined.texts(Universe::Vertices, "part").unwrap(), ["1", "1", "2", "2"]);
    assert!(
        folder
            .report(&format!("{PLANS} --maximize size --samples 2"), "plan.csv")
            .starts_with("id,best,sample_1,sample_2\n")
    );
}

#[test]
fn geojson_holds_the_inputs_shapes_with_their_parts() {
    let folder = Folder::new();
    let features = |arguments: &str| {
        serde_json::from_str::<Value>(&folder.report(arguments, "plan.geojson")).unwrap()["features"].take()
    };
    let districts = features("squares.geojson -c partition parts=2 -c balance weight=size tolerance=0");
    assert_eq!(districts.as_array().unwrap().len(), 4);
    assert_eq!(districts[3]["properties"], json!({ "id": "3", "part": 2, "code": "03", "size": 3 }));
    assert_eq!(districts[3]["geometry"]["coordinates"][0][1], json!([4, 0]));
    let routes = features(&format!("{PLANS} --minimize sum:length"));
    assert_eq!(routes[5]["properties"], json!({ "from": "-5", "to": HOSTILE, "part": 2 }));
    assert_eq!(
        routes[5]["geometry"].to_string(),
        r#"{"type":"LineString","coordinates":[[0.01,60.01],[0.02,60.01]]}"#
    );
}

#[test]
fn without_a_solution_the_page_says_why() {
    let page = Folder::new().report(&PLANS.replace("factor=2", "factor=1"), "plan.html");
    assert!(page.contains("0 plans") && page.contains("There is no solution: capacity"), "{page}");
}

#[test]
fn a_refused_report_harms_no_file() {
    let folder = Folder::new();
    folder.write("bare.txt", "1 2\n");
    folder.write("old.geojson", "old");
    let squares = folder.read("squares.geojson");
    folder.run("bare.txt -o old.geojson").assert_fails(2, &["x and y"]);
    folder.run("line.json --samples 2 -o old.geojson").assert_fails(2, &["one plan"]);
    folder.run(&format!("{PLANS} --time-limit 0 -o old.geojson")).assert_fails(3, &["time"]);
    folder.run("squares.geojson -o ./squares.geojson").assert_fails(2, &["it is the input"]);
    folder.run("line.json -o nowhere/plan.svg").assert_fails(2, &["no such folder"]);
    folder.run("line.json -o plan.pdf").assert_fails(2, &[".html"]);
    assert_eq!((folder.read("old.geojson"), folder.read("squares.geojson")), ("old".to_owned(), squares));
}

#[test]
fn a_graph_without_coordinates_is_laid_out_with_its_vertices_apart() {
    let grid =
        (0..25).flat_map(|v| [(v, v + 1), (v, v + 5)]).filter(|&(u, v)| v < 25 && (v == u + 5 || v % 5 > 0));
    for (count, edges) in [(1, vec![]), (3, vec![(0, 0), (0, 1), (0, 1)]), (25, grid.collect())] {
        let graph = Graph::new((0..count).map(|id: usize| id.to_string()), edges).unwrap();
        let figure =
            Problem::new(graph.clone()).draw(&Solution::new(&graph, Universe::Edges, graph.edges())).unwrap();
        let centre =
            |circle: &str| [1, 3].map(|at| circle.split('"').nth(at).unwrap().parse::<f64>().unwrap());
        let centres: Vec<_> = figure.split("<circle").skip(1).map(centre).collect();
        assert_eq!(centres.len(), count);
        assert!(!figure.contains("NaN"));
        for (index, a) in centres.iter().enumerate() {
            assert!(centres[..index].iter().all(|b| (a[0] - b[0]).hypot(a[1] - b[1]) > 100.0), "{centres:?}");
        }
    }
}
