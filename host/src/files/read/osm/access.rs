//! Who may use a way, and in which direction, by its tags.

use super::elements::Way;
use crate::files::read::options::Network;

const ROADS: [&str; 9] = [
    "trunk",
    "primary",
    "secondary",
    "tertiary",
    "unclassified",
    "residential",
    "living_street",
    "service",
    "road",
];
/// No tag opens these: they are not there, or are no ways to go along.
const UNBUILT: [&str; 9] =
    ["construction", "proposed", "planned", "abandoned", "disused", "razed", "no", "rest_area", "services"];
const ALLOWED: [&str; 7] =
    ["yes", "designated", "official", "permissive", "destination", "customers", "discouraged"];
const DENIED: [&str; 10] = [
    "no",
    "private",
    "permit",
    "use_sidepath",
    "dismount",
    "agricultural",
    "forestry",
    "military",
    "emergency",
    "delivery",
];

pub fn is_open(way: &Way, network: Network) -> bool {
    let highway = way.tag("highway").unwrap_or_default().trim_end_matches("_link");
    // The keys run from the most specific to the most general.
    let (own_ways, keys): (&[&str], &[&str]) = match network {
        Network::Walk => (
            &["footway", "pedestrian", "path", "steps", "track", "corridor", "elevator"],
            &["foot", "access"],
        ),
        Network::Bike => (&["cycleway", "path", "track"], &["bicycle", "vehicle", "access"]),
        Network::Drive => (&["motorway"], &["motorcar", "motor_vehicle", "vehicle", "access"]),
    };
    let is_usual = (ROADS.contains(&highway) || own_ways.contains(&highway))
        && match network {
            Network::Drive => {
                !matches!(way.tag("service"), Some("parking_aisle" | "driveway" | "emergency_access"))
            }
            _ => way.tag("motorroad") != Some("yes"),
        };
    let verdict = keys.iter().find_map(|&key| {
        let values = way.tag(key)?.split(';').map(str::trim);
        // A general permission does not open a footway to cars.
        let opens = is_usual || !["access", "vehicle"].contains(&key);
        match values.clone().any(|value| ALLOWED.contains(&value)) {
            true => Some(opens),
            false => values.clone().any(|value| DENIED.contains(&value)).then_some(false),
        }
    });
    verdict.unwrap_or(is_usual) && !UNBUILT.contains(&highway) && way.tag("area") != Some("yes")
}

/// `None` if it is two-way, and else whether its direction is that of its nodes.
pub fn only_forward(way: &Way, network: Network) -> Option<bool> {
    let is_implied = matches!(way.tag("junction"), Some("roundabout" | "circular"))
        || way.tag("highway") == Some("motorway");
    let general = way.tag("oneway").or(is_implied.then_some("yes"));
    let has_contraflow =
        || way.tags.iter().any(|[key, value]| key.starts_with("cycleway") && value.starts_with("opposite"));
    let value = match network {
        Network::Walk => way.tag("oneway:foot"),
        Network::Bike => way.tag("oneway:bicycle").or(general.filter(|_| !has_contraflow())),
        Network::Drive => general,
    };
    match value? {
        "yes" | "true" | "1" => Some(true),
        "-1" | "reverse" => Some(false),
        _ => None,
    }
}
