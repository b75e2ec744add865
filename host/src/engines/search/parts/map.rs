//! A graph as the annealer sees it: what it costs to cut each edge, and what each vertex weighs.
//!
//! It works in floats. It only proposes, and the plain checks decide.

use fastrand::Rng;

/// In place of the number of a part or a cluster.
pub(super) const NONE: u32 = u32::MAX;

/// One weight of each vertex, and what a part's sum of them may be.
#[derive(Clone)]
pub(super) struct Load {
    pub weights: Vec<f64>,
    pub min: f64,
    pub max: f64,
    /// The weight of a usual vertex, in which an imbalance is measured.
    pub unit: f64,
}

impl Load {
    pub fn new(weights: Vec<f64>, min: f64, max: f64) -> Self {
        let total: f64 = weights.iter().map(|weight| weight.max(0.0)).sum();
        Self { unit: if total > 0.0 { total / weights.len() as f64 } else { 1.0 }, weights, min, max }
    }

    /// By how many usual vertices a sum misses the bounds.
    #[inline]
    pub fn miss(&self, sum: f64) -> f64 {
        (self.min - sum).max(sum - self.max).max(0.0) / self.unit
    }

    pub fn sums(&self, part_of: &[u32], parts: usize) -> Vec<f64> {
        let mut sums = vec![0.0; parts];
        let placed = part_of.iter().zip(&self.weights).filter(|&(&part, _)| part != NONE);
        placed.for_each(|(&part, weight)| sums[part as usize] += weight);
        sums
    }
}

#[derive(Clone)]
pub(super) struct Map {
    first: Vec<u32>,
    /// Each vertex's neighbours, each once, with the cost of parting from them.
    ties: Vec<(u32, f32)>,
    pub loads: Vec<Load>,
    /// Each part holds exactly one of these, if there are any.
    pub is_root: Vec<bool>,
    /// The size of a usual tie, in which temperatures are measured.
    pub unit: f64,
}

impl Map {
    pub fn new(
        edges: impl IntoIterator<Item = ([u32; 2], f32)>,
        loads: Vec<Load>,
        is_root: Vec<bool>,
    ) -> Self {
        let both_ways = |([u, v], cost): ([u32; 2], f32)| [(u, v, cost), (v, u, cost)];
        let mut arcs: Vec<_> = edges.into_iter().filter(|([u, v], _)| u != v).flat_map(both_ways).collect();
        arcs.sort_unstable_by_key(|&(from, to, _)| (from, to));
        let (mut first, mut ties) = (vec![0; is_root.len() + 1], Vec::new());
        for parallel in arcs.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            first[parallel[0].0 as usize + 1] += 1;
            ties.push((parallel[0].1, parallel.iter().map(|arc| arc.2).sum::<f32>()));
        }
        (1..first.len()).for_each(|vertex| first[vertex] += first[vertex - 1]);
        let total: f64 = ties.iter().map(|&(_, cost)| f64::from(cost.abs())).sum();
        Self { unit: if total > 0.0 { total / ties.len() as f64 } else { 1.0 }, first, ties, loads, is_root }
    }

    pub fn len(&self) -> usize {
        self.is_root.len()
    }

    #[inline]
    pub fn ties(&self, vertex: u32) -> &[(u32, f32)] {
        &self.ties[self.first[vertex as usize] as usize..self.first[vertex as usize + 1] as usize]
    }

    /// Each tie once.
    pub fn edges(&self) -> impl Iterator<Item = ([u32; 2], f32)> {
        let later =
            |u: u32| self.ties(u).iter().filter(move |&&(v, _)| u < v).map(move |&(v, cost)| ([u, v], cost));
        (0..self.len() as u32).flat_map(later)
    }

    pub fn cut(&self, part_of: &[u32]) -> f64 {
        let between = self.edges().filter(|&([u, v], _)| part_of[u as usize] != part_of[v as usize]);
        between.map(|(_, cost)| f64::from(cost)).sum()
    }

    /// By how many usual vertices all parts together miss their bounds.
    pub fn imbalance(&self, part_of: &[u32], parts: usize) -> f64 {
        let of_load =
            |load: &Load| load.sums(part_of, parts).into_iter().map(|sum| load.miss(sum)).sum::<f64>();
        self.loads.iter().map(of_load).sum()
    }

    /// The map of some clusters. Vertices of the cluster [`NONE`] are left out.
    pub fn contracted(&self, clusters: &Clusters) -> Self {
        let Clusters { of_vertex, count } = clusters;
        let edges = self.edges().map(|(ends, cost)| (ends.map(|end| of_vertex[end as usize]), cost));
        let loads = self.loads.iter().map(|load| Load::new(load.sums(of_vertex, *count), load.min, load.max));
        let mut is_root = vec![false; *count];
        let roots =
            of_vertex.iter().zip(&self.is_root).filter(|&(&cluster, &is_root)| is_root && cluster != NONE);
        roots.for_each(|(&cluster, _)| is_root[cluster as usize] = true);
        Self::new(edges.filter(|(ends, _)| !ends.contains(&NONE)), loads.collect(), is_root)
    }

    /// Pairs off at most `most` pairs of neighbours of one kind, at random, but rather light ones with strong ties.
    pub fn matching(&self, kinds: &[u32], most: usize, random: &mut Rng) -> Clusters {
        let bulk = |vertex: u32| {
            0.5 + self
                .loads
                .iter()
                .map(|load| load.weights[vertex as usize].max(0.0) / load.unit)
                .sum::<f64>() as f32
        };
        let may_pair = |&([u, v], _): &([u32; 2], f32)| {
            kinds[u as usize] == kinds[v as usize] && !(self.is_root[u as usize] && self.is_root[v as usize])
        };
        let rated = |([u, v], cost): ([u32; 2], f32)| {
            ((0.2 + random.f32()) * cost * cost.abs() / (bulk(u) * bulk(v)), u, v)
        };
        let mut pairs: Vec<_> = self.edges().filter(may_pair).map(rated).collect();
        pairs.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut clusters = Clusters { of_vertex: vec![NONE; self.len()], count: 0 };
        for (_, u, v) in pairs {
            let ends = [u as usize, v as usize];
            if clusters.count < most && ends.iter().all(|&end| clusters.of_vertex[end] == NONE) {
                clusters.add(&ends);
            }
        }
        for vertex in 0..self.len() {
            if clusters.of_vertex[vertex] == NONE {
                clusters.add(&[vertex]);
            }
        }
        clusters
    }
}

/// Sets of vertices that are treated as one.
pub(super) struct Clusters {
    pub of_vertex: Vec<u32>,
    pub count: usize,
}

impl Clusters {
    /// Each wanted vertex by itself.
    pub fn selecting(is_wanted: impl ExactSizeIterator<Item = bool>) -> Self {
        let mut clusters = Self { of_vertex: vec![NONE; is_wanted.len()], count: 0 };
        is_wanted
            .enumerate()
            .filter(|&(_, is_wanted)| is_wanted)
            .for_each(|(vertex, _)| clusters.add(&[vertex]));
        clusters
    }

    fn add(&mut self, vertices: &[usize]) {
        vertices.iter().for_each(|&vertex| self.of_vertex[vertex] = self.count as u32);
        self.count += 1;
    }

    /// For each cluster, the value that its vertices share.
    pub fn gather(&self, of_vertex: &[u32]) -> Vec<u32> {
        let mut values = vec![NONE; self.count];
        let kept = self.of_vertex.iter().zip(of_vertex).filter(|&(&cluster, _)| cluster != NONE);
        kept.for_each(|(&cluster, &value)| values[cluster as usize] = value);
        values
    }

    /// For each vertex, its cluster's value.
    pub fn spread(&self, of_cluster: &[u32]) -> Vec<u32> {
        self.of_vertex
            .iter()
            .map(|&cluster| of_cluster.get(cluster as usize).copied().unwrap_or(NONE))
            .collect()
    }
}

/// Ever coarser maps, each with the clusters of the one before that it was made from.
pub(super) struct Ladder(pub Vec<(Clusters, Map)>);

impl Ladder {
    /// Contracts vertices of one kind until about `size` are left, or no more can be.
    pub fn new(map: &Map, mut kinds: Vec<u32>, size: usize, random: &mut Rng) -> Self {
        let mut rungs: Vec<(Clusters, Map)> = Vec::new();
        loop {
            let finer = rungs.last().map_or(map, |(_, coarsest)| coarsest);
            let clusters =
                finer.matching(&kinds, finer.len().saturating_sub(size).min(finer.len() * 2 / 5), random);
            if (finer.len() - clusters.count) * 50 <= finer.len() {
                return Self(rungs);
            }
            kinds = clusters.gather(&kinds);
            let coarser = finer.contracted(&clusters);
            rungs.push((clusters, coarser));
        }
    }

    pub fn coarsest<'a>(&'a self, finest: &'a Map) -> &'a Map {
        self.0.last().map_or(finest, |(_, map)| map)
    }

    /// A partition of the finest map, on the coarsest.
    pub fn gather(&self, part_of: &[u32]) -> Vec<u32> {
        self.0.iter().fold(part_of.to_vec(), |part_of, (clusters, _)| clusters.gather(&part_of))
    }

    /// A partition of the coarsest map, on the finest.
    pub fn spread(&self, part_of: Vec<u32>) -> Vec<u32> {
        self.0.iter().rev().fold(part_of, |part_of, (clusters, _)| clusters.spread(&part_of))
    }
}
