//! What every plugin supplies: a name, parameters and a plain check.

pub(crate) mod definition;
#[allow(missing_docs, reason = "reached only through the hidden `client` module")]
pub(crate) mod params;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Graph, Result, Solution, Universe, VertexId};

/// A named kind of constraint. [`export!`](crate::export) makes it loadable.
pub trait Plugin: Constraint + Sized {
    /// What users write after `-c`.
    const NAME: &'static str;
    /// One line for `frontis plugins`.
    const ABOUT: &'static str;
    /// What its solutions are sets of; `None` if it goes along with the other constraints.
    const UNIVERSE: Option<Universe> = Some(Universe::Edges);
    /// Its keys: a struct whose doc comments are their help, or `()` for none.
    type Params: DeserializeOwned + schemars::JsonSchema;

    /// The constraint that these parameters describe on one graph.
    fn configure(params: Self::Params, setup: &Setup) -> Result<Self>;

    /// What it guarantees of every solution, for the other constraints to build on.
    fn shape(_params: &Self::Params, _graph: &Graph) -> Result<Shape> {
        Ok(Shape::default())
    }

    /// Keys and values to try on a test graph, drawn with `pick(n)`, a number below `n`.
    /// `frontis verify` uses them where the user gives none.
    fn example(_graph: &Graph, _pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        Vec::new()
    }
}

/// One configured constraint, by its definition.
pub trait Constraint: Send + Sync + 'static {
    /// Says what a set violates. Write it from the definition, sharing no logic with the other
    /// capabilities: they are tested against it, and every printed solution passes it first.
    fn check(&self, solution: &Solution) -> Result<(), String>;

    /// A simple reason why there is no solution, if it knows one.
    fn obstacle(&self) -> Option<String> {
        None
    }

    /// Whether, with these parameters, the host should use a capability that the plugin exports.
    fn offers(&self, _capability: Capability) -> bool {
        true
    }
}

/// An optional way to solve a constraint.
///
/// The `zdd` engine applies all of a constraint's steps, part bounds and set operations, and follows its
/// parts: together they must describe it. Each other capability must describe it alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Capability {
    /// [`Steps`](crate::Steps).
    Steps,
    /// [`PartBounds`].
    PartBounds,
    /// [`SetOperations`](crate::SetOperations).
    SetOperations,
    /// Joins of states along a vtree.
    Joins,
    /// Rows that cut off a candidate.
    Cuts,
    /// A complete MIP.
    Model,
    /// [`Selection`](crate::Selection).
    Selection,
    /// [`Reductions`](crate::Reductions).
    Reductions,
    /// [`FollowsParts`](crate::FollowsParts).
    FollowsParts,
    /// [`Budgets`](crate::Budgets).
    Budgets,
    /// A measure's [`ItemCosts`](crate::ItemCosts).
    ItemCosts,
    /// [`Moves`](crate::Moves).
    Moves,
    /// Steps that call [`Layout::merge_by`](crate::Layout::merge_by).
    Merging,
    /// One from a later release, which this one cannot use.
    #[doc(hidden)]
    #[serde(other)]
    Unknown,
}

/// What holds for every solution of a problem.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Shape {
    /// What solutions are sets of. A plugin sets it only if its parameters decide that.
    pub universe: Option<Universe>,
    /// The number of parts.
    pub parts: Option<usize>,
    /// Vertices of which each part holds exactly one.
    pub roots: Option<Vec<VertexId>>,
}

impl Shape {
    /// Solutions have this many parts.
    pub fn of_parts(parts: Option<usize>) -> Self {
        Self { parts, ..Self::default() }
    }

    /// Each part holds exactly one of these vertices.
    pub fn of_roots(roots: Vec<VertexId>) -> Self {
        Self { parts: Some(roots.len()), roots: Some(roots), universe: None }
    }
}

/// The problem that a constraint is configured for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// The graph.
    pub graph: Graph,
    /// What solutions are sets of.
    pub universe: Universe,
    /// What all the problem's constraints guarantee together.
    pub shape: Shape,
}

/// The capability to bound the weight of each part. The host keeps the weights out of the frontier
/// state and tallies them, which is far faster than steps that carry them.
pub trait PartBounds: Constraint {
    /// Bounds that all hold at once, on the parts as [`Solution::parts`] defines them.
    fn part_bounds(&self) -> Result<Vec<PartBound>>;
}

/// Inclusive bounds on the sum of some vertex weights over each part.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PartBound {
    /// The weight of each vertex, of any sign.
    pub weights: Vec<i128>,
    /// The least weight of a part.
    pub min: Option<i128>,
    /// The greatest weight of a part.
    pub max: Option<i128>,
    /// The greatest ratio of the heaviest part to the lightest, as numerator and denominator.
    /// With it, no weight may be negative.
    pub ratio: Option<(i64, i64)>,
}

impl PartBound {
    /// Each part weighs from `min` to `max`.
    pub fn new(weights: &[i128], min: Option<i128>, max: Option<i128>) -> Self {
        Self { weights: weights.to_vec(), min, max, ratio: None }
    }
}

/// Exports a [`Plugin`] with the capabilities listed after it, and defines `pub fn plugin()`.
///
/// ```ignore
/// frontis_sdk::export!(Matching: steps, cuts);
/// frontis_sdk::export!(Matching: steps, cuts; Unmatched: steps);  // with a measure of its solutions
/// frontis_sdk::export!(measure Splits: follows_parts);            // a measure that needs no constraint
/// ```
///
/// A constraint's capabilities are `steps`, `part_bounds`, `set_operations`, `follows_parts`, `selection`,
/// `budgets`, `joins`, `cuts`, `model`, `reductions`, `moves` and `merging`. Those of a [`Measure`](crate::Measure) are
/// `item_costs`, `steps`, `follows_parts`, `part_bounds` and `model`.
/// With [`arcs`](crate::Definition::arcs) among them, the plugin also takes directed graphs.
///
/// The exported symbol carries the crate's name, so many plugins can be linked into one binary. In a
/// crate of several plugins each names its own function: `export!(Matching as matching: steps)`.
#[macro_export]
macro_rules! export {
    (@ $function:ident, $suffix:expr, $definition:expr) => {
        /// The plugin, for tests and for programs that link it in.
        pub fn $function() -> $crate::Exported {
            $definition.export()
        }

        const _: () = {
            #[cfg(panic = "abort")]
            compile_error!("a plugin needs panic = \"unwind\", so that the host can report its panics");

            extern "C" fn load() -> $crate::abi::Reply<$crate::abi::PluginBox> {
                $crate::abi::report_panics_once();
                $crate::abi::guard(|| Ok($function().into_abi()))
            }

            #[allow(unsafe_code, reason = "the crate's name makes the symbol unique")]
            #[unsafe(export_name = concat!("frontis_plugin_v1_", env!("CARGO_CRATE_NAME"), $suffix))]
            extern "C" fn entry() -> $crate::abi::Entry {
                $crate::abi::Entry { layout: $crate::abi::LAYOUT, plugin: load }
            }
        };
    };
    (@ constraint $plugin:ty, [$($capability:ident)*] $($measure:ty, [$($cost:ident)*])*) => {
        $crate::Definition::<$plugin>::of_plugin()$(.$capability())*
            $(.measure($crate::MeasureDefinition::<$measure>::default()$(.$cost())*))*
    };
    (@ alone $measure:ty, $($cost:ident)*) => {
        $crate::Definition::of_measure($crate::MeasureDefinition::<$measure>::default()$(.$cost())*)
    };
    (measure $measure:ty as $function:ident $(: $($cost:ident),+ $(,)?)?) => {
        $crate::export!(@ $function, concat!("_", stringify!($function)),
            $crate::export!(@ alone $measure, $($($cost)+)?));
    };
    (measure $measure:ty $(: $($cost:ident),+ $(,)?)?) => {
        $crate::export!(@ plugin, "", $crate::export!(@ alone $measure, $($($cost)+)?));
    };
    ($plugin:ty as $function:ident $(: $($capability:ident),+ $(,)?)?
        $(; $measure:ty $(: $($cost:ident),+ $(,)?)?)*) => {
        $crate::export!(@ $function, concat!("_", stringify!($function)),
            $crate::export!(@ constraint $plugin, [$($($capability)+)?] $($measure, [$($($cost)+)?])*));
    };
    ($plugin:ty $(: $($capability:ident),+ $(,)?)? $(; $measure:ty $(: $($cost:ident),+ $(,)?)?)*) => {
        $crate::export!(@ plugin, "",
            $crate::export!(@ constraint $plugin, [$($($capability)+)?] $($measure, [$($($cost)+)?])*));
    };
}
