//! Solutions with numbered parts, and the loads of those parts.

use std::collections::BTreeSet;

use frontis_sdk::client::Setting;
use frontis_sdk::{
    Amounts, Capability, Error, Graph, Number, PartBound, Result, Solution, Universe, VertexId,
};

use super::paint::PALETTE;
use super::text::{counted, grouped};
use crate::api::Problem;

/// What all the plans of a problem have in common.
pub(crate) struct Subject {
    pub(super) graph: Graph,
    pub(super) universe: Universe,
    /// Each as on the command line.
    pub(super) constraints: Vec<String>,
    pub(super) roots: Vec<VertexId>,
    /// Whether a lone vertex is a part like any other, and not just left out.
    has_lone_parts: bool,
    pub(super) weights: Option<(String, Amounts)>,
    /// What each root holds.
    capacities: Option<Vec<Number>>,
    /// What any part may weigh.
    greatest: Option<Number>,
    /// The constraints' own bounds on these weights.
    bounds: Vec<PartBound>,
    /// The attribute that gives vertices their everyday names.
    labels: Option<String>,
    /// The edge attribute that distances are sums of.
    pub(super) lengths: String,
}

pub(crate) struct Plan {
    /// The head of its column in a table.
    pub(super) name: String,
    pub(super) title: String,
    pub(super) solution: Solution,
    pub(super) parts: Vec<Part>,
    /// The position in `parts` of each vertex's part.
    pub(super) part_of: Vec<Option<usize>>,
}

pub(super) struct Part {
    pub vertices: Vec<VertexId>,
    pub root: Option<VertexId>,
    pub colour: &'static str,
    pub load: Number,
    pub least: Option<Number>,
    pub capacity: Option<Number>,
}

impl Subject {
    /// No plugin is known by name. Unless `weight` and `capacity` name attributes, loads come from
    /// the keys `weight`, `limit`, `factor` and `max` of whichever constraint has them.
    pub fn new(problem: &Problem, weight: Option<&str>, capacity: Option<&str>) -> Result<Self> {
        let (instance, graph) = (problem.instance()?, problem.graph());
        let roots = instance.shape.roots.clone().unwrap_or_default();
        let key = |index: usize, key: &str| match problem.posed.get(index)?.settings.get(key)? {
            Setting::Text(text) => Some(text.as_str()),
            _ => None,
        };
        let is_numeric = |name: &&str| graph.weights(Universe::Vertices, Some(name)).is_ok();
        let weighing = (0..problem.posed.len())
            .filter(|&index| key(index, "weight").is_none_or(|name| is_numeric(&name)));
        let rank = |&index: &usize| {
            let capabilities = &problem.posed[index].plugin.description().capabilities;
            let lacks = ["limit", "weight"].map(|name| key(index, name).is_none());
            (lacks, !capabilities.contains(&Capability::PartBounds))
        };
        let weight = weight.or_else(|| key(weighing.clone().min_by_key(rank)?, "weight"));
        // A bound says something about these loads only if it is on the same weights.
        let mut bounding = weighing.filter(|&index| key(index, "weight") == weight);
        let number = |index, name| key(index, name)?.parse::<Number>().ok();

        let held = |name: &str, factor: Number| {
            let limits = graph.weights_on(&roots, name)?;
            Ok(roots.iter().map(|&root| &factor * &limits.number(limits[root])).collect::<Vec<_>>())
        };
        let capacities = match capacity {
            Some(_) if roots.is_empty() => {
                return Err(Error::input(
                    "--capacity is read from each part's root, but no constraint gives roots",
                ));
            }
            Some(name) => Some(held(name, 1.into())?),
            None => bounding.clone().find_map(|index| {
                held(key(index, "limit")?, number(index, "factor").unwrap_or(1.into())).ok()
            }),
        };
        let weights = weight
            .map(|name| Ok::<_, Error>((name.to_owned(), graph.weights(Universe::Vertices, Some(name))?)));
        let (units, mut bounds) = (graph.weights(Universe::Vertices, weight)?, Vec::new());
        for constraint in instance.constraints.iter().chain(&instance.settled) {
            if constraint.offers(Capability::PartBounds) {
                bounds
                    .extend(constraint.part_bounds()?.into_iter().filter(|own| own.weights == units.units()));
            }
        }
        let is_label =
            |name: &&str| ["name", "label"].contains(&name.to_lowercase().trim_end_matches(char::is_numeric));
        Ok(Self {
            graph: graph.clone(),
            universe: instance.universe,
            constraints: problem.posed.iter().map(describe).collect(),
            has_lone_parts: instance.shape.parts.is_some()
                || weight.is_some()
                || instance.universe == Universe::Vertices,
            weights: weights.transpose()?,
            capacities,
            bounds,
            // Without `weight`, a `max` may as well bound degrees.
            greatest: weight.and_then(|_| bounding.find_map(|index| number(index, "max"))),
            labels: (graph
                .attribute_names(Universe::Vertices)
                .find(|&name| name == "point_name" && !roots.is_empty()))
            .or_else(|| graph.attribute_names(Universe::Vertices).find(is_label))
            .map(str::to_owned),
            lengths: (0..problem.posed.len())
                .find_map(|index| key(index, "length"))
                .unwrap_or("length")
                .to_owned(),
            roots,
        })
    }

    pub(super) fn everyday_name(&self, vertex: VertexId) -> Option<&str> {
        let name = self.labels.as_ref()?;
        let column = self.graph.data().vertex_columns.iter().find(|column| column.name == name.as_str())?;
        Some(column.values.get(vertex.index())).filter(|name| !name.is_empty())
    }

    /// A vertex's everyday name with its id, or just the id.
    pub(super) fn label(&self, vertex: VertexId) -> String {
        let id = self.graph.name(vertex);
        self.everyday_name(vertex)
            .filter(|&name| name != id)
            .map_or_else(|| id.to_owned(), |name| format!("{name} ({id})"))
    }

    pub fn plan(&self, name: &str, title: &str, solution: Solution) -> Plan {
        let mut parts: Vec<_> =
            solution.parts().into_iter().filter(|part| self.has_lone_parts || part.len() > 1).collect();
        let mut root_number = vec![None; self.graph.vertex_count()];
        self.roots.iter().enumerate().for_each(|(number, root)| root_number[root.index()] = Some(number));
        let root_of = |part: &[VertexId]| part.iter().find_map(|vertex| root_number[vertex.index()]);
        // A root keeps its number and colour from plan to plan.
        parts.sort_by_cached_key(|part| root_of(part).unwrap_or(usize::MAX));
        let mut part_of = vec![None; self.graph.vertex_count()];
        for (number, part) in parts.iter().enumerate() {
            part.iter().for_each(|vertex| part_of[vertex.index()] = Some(number));
        }
        let colours = self.colours(&parts, &part_of);
        let loads: Vec<Number> = parts.iter().map(|vertices| self.load(vertices)).collect();
        let [least, most] = self.allowed(&loads);
        let parts = parts.into_iter().zip(colours).zip(loads).map(|((vertices, colour), load)| {
            let root = root_of(&vertices);
            let held = root.zip(self.capacities.as_ref()).map(|(root, capacities)| &capacities[root]);
            let capacity = held.into_iter().chain(&most).min().cloned();
            Part {
                vertices,
                root: root.map(|root| self.roots[root]),
                colour: PALETTE[colour],
                load,
                least: least.clone(),
                capacity,
            }
        });
        Plan { name: name.to_owned(), title: title.to_owned(), solution, parts: parts.collect(), part_of }
    }

    fn weight(&self, units: i128) -> Number {
        self.weights.as_ref().map_or(units.into(), |(_, weights)| weights.number(units))
    }

    fn load(&self, part: &[VertexId]) -> Number {
        self.weight(self.weights.as_ref().map_or(part.len() as i128, |(_, weights)| weights.sum(part)))
    }

    /// The least and the most that any part may weigh. A ratio counts from the heaviest of these loads.
    fn allowed(&self, loads: &[Number]) -> [Option<Number>; 2] {
        let by_ratio = self.bounds.iter().filter_map(|bound| {
            let (above, below) = bound.ratio.filter(|&(above, _)| above > 0)?;
            let least = &(loads.iter().max()? * &i128::from(below).into()) / &i128::from(above).into();
            Some(self.weight((&least / &self.weight(1)).ceil()))
        });
        let least = self.bounds.iter().filter_map(|bound| Some(self.weight(bound.min?))).chain(by_ratio);
        let most = self.bounds.iter().filter_map(|bound| Some(self.weight(bound.max?)));
        [least.max(), self.greatest.clone().or(most.min())]
    }

    /// In turn; once the palette is used up, a colour that no neighbouring part has.
    fn colours(&self, parts: &[Vec<VertexId>], part_of: &[Option<usize>]) -> Vec<usize> {
        let mut colours: Vec<usize> = Vec::new();
        for (number, part) in parts.iter().enumerate() {
            let around = |vertex: VertexId| self.graph.incident(vertex).iter().map(|&(_, other)| other);
            let near: BTreeSet<VertexId> = part.iter().flat_map(|&vertex| around(vertex)).collect();
            // Parts also face each other across a vertex that is in none.
            let across = near
                .iter()
                .filter(|vertex| part_of[vertex.index()].is_none())
                .flat_map(|&vertex| around(vertex).take(50));
            let taken: BTreeSet<usize> = across
                .chain(near.iter().copied())
                .filter_map(|vertex| colours.get(part_of[vertex.index()]?).copied())
                .collect();
            let mut in_turn = (number..number + PALETTE.len()).map(|colour| colour % PALETTE.len());
            colours.push(in_turn.find(|colour| !taken.contains(colour)).unwrap_or(number % PALETTE.len()));
        }
        colours
    }

    /// What loads are sums of.
    pub(super) fn unit(&self) -> &str {
        self.weights.as_ref().map_or("vertices", |(name, _)| name)
    }
}

fn describe(posed: &crate::api::Posed) -> String {
    let settings = posed.settings.iter().map(|(key, setting)| match setting {
        Setting::Text(text) => format!(" {key}={text}"),
        Setting::List(members) => format!(" {key}={}", members.join(",")),
    });
    posed.plugin.name().to_owned() + &settings.collect::<String>()
}

impl Plan {
    /// Counted from 1; 0 for a vertex that is in no part.
    pub(super) fn part_number(&self, vertex: VertexId) -> usize {
        self.part_of[vertex.index()].map_or(0, |part| part + 1)
    }

    /// The root of a vertex's part.
    pub(super) fn root(&self, vertex: VertexId) -> Option<VertexId> {
        self.parts[self.part_of[vertex.index()]?].root
    }

    pub(super) fn root_id(&self, vertex: VertexId) -> Option<&str> {
        Some(self.solution.graph().name(self.root(vertex)?))
    }

    /// Whether it is told in full by the part of each vertex, as a plan of districts is.
    pub(super) fn is_assignment(&self) -> bool {
        let graph = self.solution.graph();
        let is_inside = |edge| {
            let [u, v] = graph.ends(edge).map(|end| self.part_of[end.index()]);
            u.is_some() && u == v
        };
        self.solution.universe() == Universe::Vertices
            || (!self.part_of.contains(&None)
                && graph.edges().all(|edge| self.solution.contains(edge) == is_inside(edge)))
    }

    pub(super) fn summary(&self) -> String {
        let (universe, parts) = (self.solution.universe(), counted(self.parts.len(), "part", "parts"));
        let items = counted(self.solution.size(), universe.item(), &universe.to_string());
        match universe {
            Universe::Edges => format!("{items} in {parts}"),
            Universe::Vertices => format!("{items} (black), leaving {parts}"),
        }
    }

    /// How full a part is: against its capacity, else against the heaviest part.
    pub(super) fn fullness(&self, part: &Part) -> f64 {
        let heaviest = || self.parts.iter().map(|other| &other.load).max();
        let full = part.capacity.as_ref().or_else(heaviest).map_or(0.0, Number::to_f64);
        if full > 0.0 { (part.load.to_f64() / full).min(1.0) } else { 0.0 }
    }
}

impl Part {
    /// `unit` is empty or starts with a blank.
    pub fn load_text(&self, unit: &str) -> String {
        let of = self.capacity.as_ref().map(|capacity| format!(" of {}", grouped(capacity)));
        let is_over = self.capacity.as_ref().is_some_and(|capacity| self.load > *capacity);
        format!(
            "{}{}{unit}{}",
            grouped(&self.load),
            of.unwrap_or_default(),
            if is_over { ": over" } else { "" }
        )
    }
}
