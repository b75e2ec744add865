use std::sync::{Arc, LazyLock};

use frontis_sdk::client::{Measures, PluginHandle, Setting, Settings, parse_settings};
use frontis_sdk::{Capability, Error, ErrorKind, Graph, Result, Shape, Solution, Universe};
use num_bigint::BigUint;

use crate::api::{Family, Plugins};
use crate::model::{Diagram, Instance, Objective, Optimum, Options, Run, Status};
use crate::planner;

/// A graph with constraints that all hold at once, in whatever order they are added.
#[derive(Clone)]
pub struct Problem {
    pub(crate) graph: Graph,
    pub(crate) posed: Vec<Posed>,
    /// A diagram that all solutions must lie in.
    pub(crate) base: Option<Arc<Diagram>>,
    /// What holds for every member of `base`.
    pub(crate) known: Shape,
    /// Constraints that every member of `base` meets, but whose plain checks cannot be run.
    pub(crate) unchecked: Vec<Named>,
    /// The plugins with measures that it has been shown, each name once.
    pub(crate) measuring: Vec<PluginHandle>,
}

/// A constraint as the user gave it.
#[derive(Clone)]
pub(crate) struct Posed {
    pub plugin: PluginHandle,
    pub settings: Settings,
    /// Whether every member of the base diagram meets it already.
    pub settled: bool,
}

/// A constraint without its plugin, as a file holds it.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Named {
    pub plugin: String,
    pub settings: Settings,
    /// False if it was posed on other attributes or roots, so that its check no longer applies.
    pub checked: bool,
}

impl Posed {
    pub fn named(&self) -> Named {
        Named { plugin: self.plugin.name().to_owned(), settings: self.settings.clone(), checked: true }
    }
}

impl std::fmt::Display for Named {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.plugin)?;
        self.settings.iter().try_for_each(|(key, value)| match value {
            Setting::Text(text) => write!(f, " {key}={text}"),
            Setting::List(members) => write!(f, " {key}={}", members.join(",")),
        })
    }
}

impl Problem {
    /// The problem whose solutions are all sets of edges.
    pub fn new(graph: Graph) -> Self {
        Self {
            graph,
            posed: Vec::new(),
            base: None,
            known: Shape::default(),
            unchecked: Vec::new(),
            measuring: Vec::new(),
        }
    }

    /// Its graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Adds the constraint of a plugin, with its `KEY=VALUE` settings as on the command line. They
    /// are validated when the problem is solved, as their meaning can depend on other constraints.
    pub fn constrain<S: AsRef<str>>(
        &mut self,
        plugins: &Plugins,
        plugin: &str,
        settings: impl IntoIterator<Item = S>,
    ) -> Result<&mut Self> {
        self.constrain_with(plugins, plugin, parse_settings(settings).map_err(|error| error.at(plugin))?)
    }

    #[doc(hidden)]
    pub fn constrain_with(
        &mut self,
        plugins: &Plugins,
        plugin: &str,
        settings: Settings,
    ) -> Result<&mut Self> {
        self.posed.push(Posed { plugin: plugins.get(plugin)?, settings, settled: false });
        Ok(self.use_measures(plugins))
    }

    /// Lets objectives and budgets name the measures of these plugins that need no constraint, such as
    /// `splits`. Those of the shipped plugins, and of any given to [`constrain`](Self::constrain), are known already.
    pub fn use_measures(&mut self, plugins: &Plugins) -> &mut Self {
        let known = &mut self.measuring;
        for plugin in plugins.measuring() {
            known.retain(|old| old.name() != plugin.name());
            known.push(plugin);
        }
        self
    }

    fn measures(&self, shape: &Shape) -> Result<Measures> {
        let mut plugins = self.measuring.clone();
        let is_new = |shipped: &PluginHandle| self.measuring.iter().all(|own| own.name() != shipped.name());
        static SHIPPED: LazyLock<Result<Vec<PluginHandle>>> =
            LazyLock::new(|| Ok(Plugins::shipped()?.measuring()));
        plugins.extend(SHIPPED.clone()?.into_iter().filter(is_new));
        let posed = self.posed.iter().map(|one| (one.plugin.clone(), one.settings.clone())).collect();
        Ok(Measures { graph: self.graph.clone(), shape: shape.clone(), posed, plugins })
    }

    /// Configures its constraints.
    pub(crate) fn instance(&self) -> Result<Instance> {
        let (graph, base) = (&self.graph, self.base.clone());
        let mut posed: Vec<&Posed> = self.posed.iter().collect();
        posed.sort_by_cached_key(|one| (one.plugin.name().to_owned(), format!("{:?}", one.settings)));
        let mut shape = self.known.clone();
        shape.universe = base.as_ref().map(|base| base.universe);
        let mut sets_universe = "the diagram";
        for one in &posed {
            let own = one.plugin.shape(graph, &one.settings)?;
            match (shape.universe, own.universe) {
                (Some(first), Some(second)) if first != second => {
                    let name = one.plugin.name();
                    return Err(Error::input(format!(
                        "{sets_universe} chooses {first}, but {name} chooses {second}"
                    )));
                }
                (None, Some(_)) => (shape.universe, sets_universe) = (own.universe, one.plugin.name()),
                _ => {}
            }
            // Each is true of every solution, so where they differ any will do.
            shape.parts = shape.parts.or(own.parts);
            shape.roots = shape.roots.take().or(own.roots);
        }
        let universe = *shape.universe.get_or_insert(Universe::Edges);
        let (mut constraints, mut settled, measures) = (Vec::new(), Vec::new(), self.measures(&shape)?);
        for one in posed {
            let constraint = one.plugin.configure(graph, &one.settings, &shape)?;
            match measures.enforcing(constraint) {
                // A saved diagram opens without the plugin of a budget's measure, as without that of a constraint.
                Err(error) if one.settled && error.kind() == ErrorKind::Input => {
                    tracing::info!("not checking {error}")
                }
                enforced if one.settled => settled.extend(enforced?),
                enforced => constraints.extend(enforced?),
            }
        }
        Ok(Instance { graph: graph.clone(), universe, shape, constraints, base, settled, measures })
    }

    pub(crate) fn named(&self) -> Vec<Named> {
        self.posed.iter().map(Posed::named).chain(self.unchecked.iter().cloned()).collect()
    }

    /// Whether its solutions are sets of edges or of vertices.
    pub fn universe(&self) -> Result<Universe> {
        Ok(self.instance()?.universe)
    }

    /// A simple reason why there is no solution, if a constraint knows one.
    pub fn obstacle(&self) -> Result<Option<String>> {
        Ok(self.instance()?.obstacle())
    }

    /// What a set violates; nothing if it is a solution. With a selection such as `minimal` this builds the
    /// family, without limits: to set some, or to check many sets, ask the problem of [`family`](Self::family).
    pub fn check(&self, solution: &Solution) -> Result<Vec<String>> {
        let instance = self.instance()?;
        let items = instance.items_of(solution)?;
        let mut violations = instance.violations(&items)?;
        if violations.is_empty() && instance.selection().is_some() {
            return self.selected(&Options::default())?.check(solution);
        }
        if let (true, Some(base)) = (violations.is_empty(), &self.base)
            && !base.circuit.contains(&items, &Run::on_this_thread(&Options::default()))?
        {
            let selections = instance.settled.iter().filter(|one| one.offers(Capability::Selection));
            violations.push(match &selections.map(|one| one.name()).collect::<Vec<_>>()[..] {
                [] => "it is not in the diagram".to_owned(),
                names => format!("it is not among the solutions kept by {}", names.join(" and ")),
            });
        }
        Ok(violations)
    }

    /// The same problem with its selections applied, so that single sets can be judged.
    pub(crate) fn selected(&self, options: &Options) -> Result<Self> {
        match self.instance()?.selection() {
            Some(_) => Ok(self.family(options)?.problem().clone()),
            None => Ok(self.clone()),
        }
    }

    /// The number of solutions. This needs far less memory than [`family`](Self::family).
    pub fn count(&self, options: &Options) -> Result<BigUint> {
        let instance = self.instance()?;
        self.resumably(
            "count",
            options,
            |options| Run::with(options, |run| planner::count(&instance, run)),
            |_| true,
        )
    }

    /// The `top` best solutions. A limit is no error here: the answer then holds the best that is known.
    pub fn optimize(&self, objective: &Objective, top: usize, options: &Options) -> Result<Optimum> {
        let (instance, question) = (self.instance()?, format!("the best by {objective:?}"));
        let best = |options: &Options| super::ranking::optimize(&instance, objective, top.max(1), options);
        self.resumably(&question, options, best, |optimum| optimum.status != Status::Limit)
    }

    /// All solutions, as a diagram.
    pub fn family(&self, options: &Options) -> Result<Family> {
        self.family_as(planner::Form::Any, options)
    }

    pub(crate) fn family_as(&self, form: planner::Form, options: &Options) -> Result<Family> {
        let instance = self.instance()?;
        let build = |options: &Options| Run::with(options, |run| planner::build(&instance, form, run));
        let diagram = self.resumably(super::identity::DIAGRAM, options, build, |_| true)?;
        Family::new(&Self { known: instance.shape, ..self.clone() }, diagram)
    }
}
