//! The plugin's side of the ABI: the safe traits, wrapped so that no panic crosses the boundary.

use std::collections::BTreeMap;
use std::sync::Arc;

use abi_stable::sabi_trait::TD_Opaque;
use abi_stable::std_types::{RArc, RSlice, RStr, RString};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::params::{self, Settings};
use crate::abi::joins::JoinerBox;
use crate::abi::{
    AlgebraRef, ConstraintAbi, ConstraintBox, GraphData, MachineBox, PluginAbi, PluginBox, Reply, from_json,
    guard, to_json,
};
use crate::client::{Description, Example, Purpose, StepsRequest, Traits, Watched, topic};
use crate::follow::Script;
use crate::reductions::CounterRequest;
use crate::{
    Algebra, Capability, Constraint, Error, Family, Graph, Layout, Machine, PartBounds, PartMove, Plugin,
    Result, SetOperations, Setup, Shape, Solution, Steps, Universe,
};

type Configure<T> = Box<dyn Fn(&Settings, &Setup) -> Result<T> + Send + Sync>;
type Answer<T> = Box<dyn Fn(&T, &Setup, &str) -> Result<RString> + Send + Sync>;
type MakeMachine<T> = fn(&T, &Setup, &[u32], StepsRequest) -> Result<Machine>;
type Refine<T> = fn(&T, &mut Algebra, Family) -> Result<Family>;
type MakeJoiner<T> = fn(&T, &Setup, &str) -> Result<JoinerBox>;
type MakeCounter<T> = fn(&T, &[u32], usize, u32) -> Result<Machine>;
type MakeExample = fn(&Graph, &mut dyn FnMut(usize) -> usize) -> Vec<String>;
type MakeFollower<T> = fn(&Arc<T>, Vec<Vec<PartMove>>) -> Machine;
type MakeMeasure<T> = Box<dyn Fn(T, Option<&str>, Setup) -> Result<ConstraintBox> + Send + Sync>;
type MakeArgument = fn(&Graph, &mut dyn FnMut(usize) -> usize) -> Option<String>;

/// One of a plugin's measures, whatever its type.
pub(crate) struct MeasureMaker<T> {
    pub make: MakeMeasure<T>,
    pub example: MakeArgument,
}

/// A plugin with its capabilities, as [`export!`](crate::export) builds it. Use it directly for a
/// constraint that lives in your own program.
pub struct Definition<T> {
    pub(crate) description: Description,
    shape: fn(&Settings, &Graph) -> Result<Shape>,
    example: MakeExample,
    configure: Configure<T>,
    answers: BTreeMap<&'static str, Answer<T>>,
    pub(crate) machine: Option<MakeMachine<T>>,
    refine: Option<Refine<T>>,
    pub(crate) select: Option<Refine<T>>,
    pub(crate) counter: Option<MakeCounter<T>>,
    pub(crate) joiner: Option<MakeJoiner<T>>,
    pub(crate) follower: Option<MakeFollower<T>>,
    pub(crate) measures: BTreeMap<&'static str, MeasureMaker<T>>,
}

/// A plugin behind the ABI, ready for a host.
pub struct Exported(PluginBox);

impl Exported {
    #[doc(hidden)]
    pub fn into_abi(self) -> PluginBox {
        self.0
    }
}

impl<T: Plugin> Definition<T> {
    /// A [`Plugin`] with only its plain check.
    pub fn of_plugin() -> Self {
        let configure = |settings: &Settings, setup: &Setup| T::configure(params::parse(settings)?, setup);
        let mut definition = Self::with_settings(T::NAME, T::UNIVERSE, Box::new(configure));
        definition.description.about = T::ABOUT.to_owned();
        definition.description.keys = params::keys::<T::Params>();
        definition.shape = |settings, graph| T::shape(&params::parse(settings)?, graph);
        definition.example = T::example;
        definition
    }
}

impl<T: Constraint> Definition<T> {
    /// A plugin without keys, whose constraint a closure makes.
    pub fn new(
        name: &str,
        universe: Universe,
        make: impl Fn(&Setup) -> Result<T> + Send + Sync + 'static,
    ) -> Self {
        let configure = move |settings: &Settings, setup: &Setup| {
            params::parse::<()>(settings).and_then(|()| make(setup))
        };
        Self::with_settings(name, Some(universe), Box::new(configure))
    }

    /// One whose constraints are made elsewhere, and passed to [`serve`](Self::serve).
    pub(crate) fn unconfigured(name: &str) -> Self {
        Self::with_settings(name, None, Box::new(|_, _| Err(Error::plugin("cannot be configured by keys"))))
    }

    pub(crate) fn serve(self: &Arc<Self>, own: T, setup: Setup) -> ConstraintBox {
        ConstraintBox::from_value(
            Configured { definition: self.clone(), setup, own: Arc::new(own) },
            TD_Opaque,
        )
    }

    pub(crate) fn with_settings(name: &str, universe: Option<Universe>, configure: Configure<T>) -> Self {
        Self {
            description: Description { name: name.to_owned(), universe, ..Description::default() },
            shape: |_, _| Ok(Shape::default()),
            example: |_, _| Vec::new(),
            configure,
            answers: BTreeMap::new(),
            machine: None,
            refine: None,
            select: None,
            counter: None,
            joiner: None,
            follower: None,
            measures: BTreeMap::new(),
        }
    }

    pub(crate) fn with_capability(mut self, capability: Capability) -> Self {
        self.description.capabilities.push(capability);
        self
    }

    /// Serves a topic of [`ConstraintAbi::ask`].
    pub(crate) fn answering<Q: DeserializeOwned + 'static, A: Serialize + 'static>(
        mut self,
        topic: &'static str,
        answer: fn(&T, &Setup, Q) -> Result<A>,
    ) -> Self {
        let in_json =
            move |own: &T, setup: &Setup, request: &str| to_json(&answer(own, setup, from_json(request)?)?);
        self.answers.insert(topic, Box::new(in_json));
        self
    }

    /// Adds its [`Steps`].
    pub fn steps(mut self) -> Self
    where
        T: Steps,
    {
        self.machine = Some(|own, setup, order, request| {
            own.steps(Layout::new(&setup.graph, setup.universe, order, &|edge| own.watches(edge), request))
        });
        self.with_capability(Capability::Steps).answering(topic::WATCHED, |own, setup, ()| {
            let ends = setup.graph.edges().map(|edge| (edge.0, own.watches(edge)));
            let exceptions = ends.filter(|(_, ends)| *ends != [true, true]).collect();
            Ok(Watched { exceptions, labels_parts: own.labels_parts() })
        })
    }

    /// Adds its [`PartBounds`].
    pub fn part_bounds(self) -> Self
    where
        T: PartBounds,
    {
        self.with_capability(Capability::PartBounds)
            .answering(topic::PART_BOUNDS, |own, _, ()| own.part_bounds())
    }

    /// Adds its [`SetOperations`].
    pub fn set_operations(mut self) -> Self
    where
        T: SetOperations,
    {
        self.refine = Some(T::refine);
        self.with_capability(Capability::SetOperations)
    }

    /// Declares that its check and all its capabilities are right on [directed](Graph::is_directed)
    /// graphs too. Any other plugin is refused there.
    pub fn arcs(mut self) -> Self {
        self.description.arcs = true;
        self
    }

    /// Puts it behind the ABI.
    pub fn export(self) -> Exported {
        Exported(PluginBox::from_value(Served(Arc::new(self)), TD_Opaque))
    }
}

struct Served<T>(Arc<Definition<T>>);

impl<T: Constraint> PluginAbi for Served<T> {
    fn describe(&self) -> Reply<RString> {
        guard(|| to_json(&self.0.description))
    }

    fn ask(&self, topic: RStr<'_>, graph: RArc<GraphData>, request: RStr<'_>) -> Reply<RString> {
        guard(|| match topic.as_str() {
            topic::SHAPE => to_json(&(self.0.shape)(&from_json(&request)?, &Graph::from_data(graph))?),
            topic::EXAMPLE => {
                let (Example { seed, measure }, graph) = (from_json(&request)?, Graph::from_data(graph));
                let mut random = fastrand::Rng::with_seed(seed);
                let mut pick = |below: usize| random.usize(..below.max(1));
                match measure {
                    None => to_json(&(self.0.example)(&graph, &mut pick)),
                    Some(name) => {
                        to_json(&(exported(self.0.measures.get(&*name))?.example)(&graph, &mut pick))
                    }
                }
            }
            _ => to_json(&()),
        })
    }

    fn configure(&self, graph: RArc<GraphData>, settings: RStr<'_>, shape: RStr<'_>) -> Reply<ConstraintBox> {
        guard(|| {
            let (purpose, shape): (Purpose, Shape) = (from_json(&shape)?, from_json(&shape)?);
            purpose.admits(&self.0.description)?;
            let universe = shape.universe.unwrap_or(Universe::Edges);
            let setup = Setup { graph: Graph::from_data(graph), universe, shape };
            let own = (self.0.configure)(&from_json(&settings)?, &setup)?;
            match purpose.measure {
                None => Ok(self.0.serve(own, setup)),
                Some(name) => {
                    (exported(self.0.measures.get(&*name))?.make)(own, purpose.argument.as_deref(), setup)
                }
            }
        })
    }
}

struct Configured<T> {
    definition: Arc<Definition<T>>,
    setup: Setup,
    own: Arc<T>,
}

fn exported<F>(callback: Option<F>) -> Result<F> {
    callback.ok_or_else(|| Error::plugin("was asked for a capability that it does not export"))
}

impl<T: Constraint> ConstraintAbi for Configured<T> {
    fn check(&self, items: RSlice<'_, u32>) -> Reply<RString> {
        guard(|| {
            let solution =
                Solution::new(&self.setup.graph, self.setup.universe, items.iter().map(|&i| i as usize));
            Ok(match self.own.check(&solution) {
                Ok(()) => RString::new(),
                Err(violation) if violation.is_empty() => "the constraint does not hold".into(),
                Err(violation) => violation.into(),
            })
        })
    }

    fn ask(&self, topic: RStr<'_>, request: RStr<'_>) -> Reply<RString> {
        guard(|| match self.definition.answers.get(topic.as_str()) {
            Some(answer) => answer(&self.own, &self.setup, &request),
            None if topic == topic::TRAITS => {
                let exported = self.definition.description.capabilities.iter().copied();
                let offers = match self.definition.select {
                    Some(_) => vec![Capability::Selection],
                    None => exported.filter(|&capability| self.own.offers(capability)).collect(),
                };
                to_json(&Traits {
                    offers,
                    obstacle: self.own.obstacle(),
                    notes: self.setup.graph.take_notes(),
                })
            }
            None => to_json(&()),
        })
    }

    fn steps(&self, order: RSlice<'_, u32>, request: RStr<'_>) -> Reply<MachineBox> {
        guard(|| {
            if let CounterRequest { reduction: Some(which), tightened } = from_json(&request)? {
                return Ok(exported(self.definition.counter)?(&self.own, &order, which, tightened)?.0);
            }
            if let Some(moves) = from_json::<Script>(&request)?.follow {
                return Ok(exported(self.definition.follower)?(&self.own, moves).0);
            }
            Ok(exported(self.definition.machine)?(&self.own, &self.setup, &order, from_json(&request)?)?.0)
        })
    }

    fn refine(&self, algebra: AlgebraRef<'_>, order: RSlice<'_, u32>, family: u32) -> Reply<u32> {
        guard(|| {
            let mut algebra = Algebra::new(algebra, &self.setup, &order);
            let refine = exported(self.definition.select.or(self.definition.refine))?;
            Ok(refine(&self.own, &mut algebra, Family(family))?.0)
        })
    }

    fn joins(&self, tree: RStr<'_>) -> Reply<JoinerBox> {
        guard(|| exported(self.definition.joiner)?(&self.own, &self.setup, &tree))
    }
}
