//! Many samples as one table, with a row for each. It is written as they are drawn.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use frontis_sdk::{Error, Result};

use super::destination::check_output;
use super::export::inert;
use crate::api::questions::estimate::scientific;
use crate::api::{Drawn, Measuring, Problem, Sample, Sampler};
use crate::files::replace_file_by;
use crate::model::{Method, Options};

/// The significant digits of a weight.
pub(crate) const WEIGHT_DIGITS: usize = 6;

/// The columns of an ensemble: `sample`, `weight` if it has weights, the measures, and the vertices.
pub(crate) struct Ensemble<'a> {
    measures: &'a [String],
    measuring: Measuring,
    /// `None` for standard output.
    output: Option<&'a Path>,
}

impl<'a> Ensemble<'a> {
    /// Finds what is wrong with the request before any long work.
    pub fn new(problem: &Problem, measures: &'a [String], output: Option<&'a Path>) -> Result<Self> {
        output.map_or(Ok(()), |output| check_output(output, problem.graph()))?;
        Ok(Self { measures, measuring: problem.measuring_by(measures)?, output })
    }

    pub fn write(&self, sampler: &Sampler, n: usize, seed: u64, options: &Options) -> Result<Drawn> {
        match self.output {
            Some(path) => replace_file_by(path, |file| self.rows(file, sampler, (n, seed), options)),
            None => self.rows(&mut io::stdout(), sampler, (n, seed), options),
        }
    }

    fn rows(
        &self,
        to: &mut (dyn Write + Send),
        sampler: &Sampler,
        (n, seed): (usize, u64),
        options: &Options,
    ) -> Result<Drawn> {
        let failed = |cause: io::Error| match (cause.kind(), self.output) {
            (io::ErrorKind::BrokenPipe, None) => std::process::exit(0),
            (_, output) => Error::input(format!(
                "cannot write {}: {cause}",
                output.unwrap_or(Path::new("the table")).display()
            )),
        };
        let (graph, mut to) = (&sampler.instance.graph, BufWriter::with_capacity(1 << 16, to));
        let own = ["sample"].into_iter().chain((sampler.method() == Method::Weighted).then_some("weight"));
        let names = own
            .chain(self.measures.iter().map(String::as_str))
            .chain(graph.vertices().map(|v| graph.name(v)));
        let mut header = csv::Writer::from_writer(&mut to);
        header.write_record(names.map(inert)).map_err(|cause| failed(cause.into()))?;
        header.flush().map_err(failed)?;
        drop(header);
        let mut numbers = 1..;
        let drawn = sampler.draw(n, seed, options, |Sample { solution, ln_weight }| {
            let mut row = numbers.next().unwrap_or(0_u64).to_string();
            row.extend(ln_weight.map(|ln| format!(",{}", scientific(ln, WEIGHT_DIGITS, f64::round))));
            for value in (self.measuring)(&solution)? {
                let exact = value.to_string();
                row += &format!(",{}", if exact.contains('/') { value.to_f64().to_string() } else { exact });
            }
            for part in sampler.assignment(&solution) {
                row.push(',');
                match char::from_digit(part, 10) {
                    Some(digit) => row.push(digit),
                    None => row += &part.to_string(),
                }
            }
            writeln!(to, "{row}").map_err(failed)
        })?;
        to.flush().map_err(failed).map(|()| drawn)
    }
}
