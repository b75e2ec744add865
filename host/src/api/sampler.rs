//! Random solutions, one after another, whether or not the diagram of all of them is in reach.

use std::ops::ControlFlow;
use std::time::Instant;

use frontis_sdk::{Error, ErrorKind, Number, Result, Solution};
use num_bigint::BigUint;

use super::problem::Problem;
use crate::model::{Diagram, Instance, Method, Options, Run, stream};
use crate::planner::sampling::{self, Rate, Rejection, Uniform};

pub(crate) type Measuring = Box<dyn Fn(&Solution) -> Result<Vec<Number>> + Send + Sync>;

/// The source of a problem's random solutions. It needs constant memory, however many are drawn.
pub struct Sampler {
    pub(crate) instance: Instance,
    /// `None` for weighted samples.
    uniform: Option<Uniform>,
}

/// One random solution. It has passed the plain checks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The solution.
    pub solution: Solution,
    /// For a weighted sample, the natural logarithm of its weight. Only the ratios of weights matter.
    pub ln_weight: Option<f64>,
}

/// How a run of samples went.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Drawn {
    /// How many samples there were. Without a limit that is all that were wanted, or 0 if there is no solution.
    pub samples: usize,
    /// With rejection, about how many draws from the superset one sample took.
    pub draws_for_one: Option<f64>,
    /// For weighted samples, how many uniform ones would tell as much.
    pub effective_size: Option<f64>,
    /// The limit that ended the run early. The samples before it are as fair as any.
    pub stopped: Option<Error>,
}

impl Problem {
    /// Prepares to draw about `n` samples, which decides how much a tighter superset is worth. They are
    /// exactly uniform, unless the method is [`Method::Weighted`].
    pub fn sampler(&self, n: usize, method: Method, options: &Options) -> Result<Sampler> {
        let instance = self.instance()?;
        let find =
            |options: &Options| Run::with(options, |run| sampling::uniform(&instance, method, n as u64, run));
        let uniform = || self.resumably(super::identity::DIAGRAM, options, find, |_| true);
        Ok(Sampler { uniform: (method != Method::Weighted).then(uniform).transpose()?, instance })
    }

    /// A function from a solution to its values by these measures, which are looked up only once.
    pub fn measuring_by(&self, measures: &[String]) -> Result<Measuring> {
        let instance = self.instance()?;
        let measures = measures.iter().map(|one| instance.measures.find(one)).collect::<Result<Vec<_>>>()?;
        Ok(Box::new(move |solution| {
            let items = instance.items_of(solution)?;
            measures.iter().map(|measure| measure.value(&items)).collect()
        }))
    }
}

impl Sampler {
    /// The number of solutions, if the samples come from the diagram of them all.
    pub fn count(&self) -> Option<&BigUint> {
        match &self.uniform {
            Some(Uniform::Diagram(diagram)) => Some(&diagram.count),
            _ => None,
        }
    }

    /// The method that was chosen.
    pub fn method(&self) -> Method {
        match self.uniform {
            Some(Uniform::Diagram(_)) => Method::Exact,
            Some(Uniform::Rejection(_)) => Method::Rejection,
            None => Method::Weighted,
        }
    }

    /// For each vertex the number of its part, from 1; 0 if it is in none. Parts with roots come first, in
    /// the order of those, and then the others by their first vertices.
    pub fn assignment(&self, solution: &Solution) -> Vec<u32> {
        let mut found = vec![0; solution.graph().vertex_count()];
        let parts = solution.parts();
        parts.iter().zip(1..).for_each(|(part, number)| part.iter().for_each(|v| found[v.index()] = number));
        let Some(roots) = &self.instance.shape.roots else { return found };
        let (mut numbers, mut next) = (vec![0; parts.len() + 1], 1..);
        for part in roots.iter().map(|root| found[root.index()]).chain(1..=parts.len() as u32) {
            if part > 0 && numbers[part as usize] == 0 {
                numbers[part as usize] = next.next().unwrap_or_default();
            }
        }
        found.into_iter().map(|part| numbers[part as usize]).collect()
    }

    /// Hands `take` `n` independent samples. A seed repeats them, whatever the threads. A limit is no error here.
    pub fn draw(
        &self,
        n: usize,
        seed: u64,
        options: &Options,
        mut take: impl FnMut(Sample) -> Result<()> + Send,
    ) -> Result<Drawn> {
        let (mut drawn, mut weights) = (Drawn::default(), Weights::default());
        let mut take = |solution, ln_weight: Option<f64>| {
            ln_weight.into_iter().for_each(|ln| weights.add(ln));
            take(Sample { solution, ln_weight }).map(|()| drawn.samples += 1)
        };
        let mut rate = Rate::default();
        let ended = Run::with(options, |run| match &self.uniform {
            _ if n == 0 => Ok(()),
            Some(Uniform::Diagram(diagram)) => {
                self.by_diagram(diagram, (n, seed), |one| take(one, None), run)
            }
            Some(Uniform::Rejection(from)) => {
                self.by_rejection(from, (n, seed), &mut rate, |one| take(one, None), run)
            }
            None => {
                let verified = |items: Vec<u32>, ln| take(self.instance.verified(&items)?, Some(ln));
                sampling::weighted(&self.instance, n as u64, seed, verified, run)
            }
        });
        drawn.draws_for_one = (rate.kept > 0).then(|| rate.draws_for_one());
        drawn.effective_size = self.uniform.is_none().then(|| weights.effective_size());
        match ended {
            Err(error) if error.kind() != ErrorKind::Limit => Err(error),
            ended => Ok(Drawn { stopped: ended.err(), ..drawn }),
        }
    }

    fn by_diagram(
        &self,
        diagram: &Diagram,
        (n, seed): (usize, u64),
        mut take: impl FnMut(Solution) -> Result<()>,
        run: &Run,
    ) -> Result<()> {
        let (odds, mut random) = (diagram.circuit.odds(run)?, stream(seed, 0));
        for done in 0..n {
            if done % 256 == 0 {
                run.report("sampling", done, n, "");
            }
            run.check()?;
            let Some(items) = diagram.circuit.sample(&odds, &mut random, run)? else { break };
            take(self.instance.verified(&items)?)?;
        }
        Ok(())
    }

    fn by_rejection(
        &self,
        rejection: &Rejection,
        (n, seed): (usize, u64),
        rate: &mut Rate,
        mut take: impl FnMut(Solution) -> Result<()>,
        run: &Run,
    ) -> Result<()> {
        if rejection.is_futile(run)? {
            return Ok(());
        }
        let (started, mut left) = (Instant::now(), n);
        let take_block = |draws: u64, kept: Vec<Solution>| {
            *rate = Rate { tried: rate.tried + draws, kept: rate.kept + kept.len() as u64 };
            for solution in kept.into_iter().take(left) {
                take(solution)?;
                left -= 1;
            }
            let seconds = started.elapsed().as_secs_f64() * left as f64 / (n - left) as f64;
            match seconds.is_finite() {
                true => {
                    run.report("sampling", n - left, n, format_args!("{rate}, about {seconds:.0} s left"))
                }
                false => run.report("sampling", 0, n, *rate),
            }
            Ok(if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        };
        rejection.run((seed, 0), u64::MAX, |items| self.instance.verified(&items), take_block, run)
    }
}

/// The sums of some weights and of their squares, in units of the greatest.
struct Weights {
    ln_unit: f64,
    sums: [f64; 2],
}

impl Default for Weights {
    fn default() -> Self {
        Self { ln_unit: f64::NEG_INFINITY, sums: [0.0; 2] }
    }
}

impl Weights {
    fn add(&mut self, ln: f64) {
        let unit = self.ln_unit.max(ln);
        let [old, new] = [self.ln_unit, ln].map(|ln| (ln - unit).exp());
        *self =
            Self { ln_unit: unit, sums: [self.sums[0] * old + new, self.sums[1] * old * old + new * new] };
    }

    fn effective_size(&self) -> f64 {
        if self.sums[1] > 0.0 { self.sums[0] * self.sums[0] / self.sums[1] } else { 0.0 }
    }
}
