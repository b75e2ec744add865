/// How to solve a problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// The one that is predicted to be fastest; to optimise, several side by side
    #[default]
    Auto,
    /// Frontier steps along an order of the edges or vertices
    Zdd,
    /// Joins along a branch decomposition
    Dnnf,
    /// A MIP whose rows are added as they are violated; it only optimises
    Cuts,
    /// A complete MIP; it only optimises
    Compact,
    /// The plain checks on every set; for tiny graphs
    Brute,
    /// Good solutions on any graph, with no proof; it only optimises
    Search,
    /// Branch and bound on the edges between parts of bounded weight; it only optimises
    Bisect,
    /// A bound from a diagram whose surplus states are merged; it only optimises
    Relaxed,
}

impl std::fmt::Display for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl std::str::FromStr for Engine {
    type Err = frontis_sdk::Error;

    fn from_str(name: &str) -> frontis_sdk::Result<Self> {
        let known = <Self as clap::ValueEnum>::value_variants();
        known.iter().copied().find(|engine| engine.to_string() == name).ok_or_else(|| {
            let known = frontis_sdk::list_names(known.iter().map(Self::to_string));
            frontis_sdk::Error::input(format!("there is no engine {name:?}; there are: {known}"))
        })
    }
}
