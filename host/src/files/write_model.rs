//! A problem's MIP, for another solver.

use std::path::Path;

use frontis_sdk::Result;

use super::model_file::ModelFile;
use crate::api::Problem;
use crate::engines::mip;
use crate::model::{Engine, Objective, Optimum, Options, Run};
use crate::planner;

impl Problem {
    /// Writes its MIP as `.lp` or `.mps`, and gives warnings on where floats cannot hold it exactly.
    ///
    /// With [`Engine::Cuts`], or where a constraint has no complete model, it first solves the problem, and
    /// writes the rows that this took. If a limit stops that, the rows so far are written before it fails.
    pub fn write_model(&self, path: &Path, objective: &Objective, options: &Options) -> Result<Vec<String>> {
        let (warnings, optimum) = self.write_model_for(path, objective, 1, options)?;
        optimum.and_then(|optimum| optimum.stopped).map_or(Ok(warnings), Err)
    }

    /// Also gives the `top` best, if they had to be found: the rows of `cuts` are known only after its search.
    pub(crate) fn write_model_for(
        &self,
        path: &Path,
        objective: &Objective,
        top: usize,
        options: &Options,
    ) -> Result<(Vec<String>, Option<Optimum>)> {
        let (file, instance) = (ModelFile::new(path)?, &self.instance()?);
        let (costs, here) =
            (&objective.costs(instance)?, |error: frontis_sdk::Error| error.at("--write-model"));
        costs.plain_sum().map_err(here)?;
        let write = |program: &mip::Program| file.write(program, instance, costs);
        Run::with(options, |run| {
            let has_models = mip::has_rows(Engine::Compact, instance);
            if options.engine == Engine::Cuts || (options.engine == Engine::Auto && has_models.is_err()) {
                mip::applies(Engine::Cuts, instance).map_err(here)?;
                let mut loaded = mip::Loaded::new(Engine::Cuts);
                let found = planner::optimize_by(&mut loaded, instance, costs, top, false, run)?;
                let warnings = loaded.program.as_ref().map_or(Ok(Vec::new()), write)?;
                return Ok((warnings, Some(found.verified(instance, costs)?)));
            }
            has_models.map_err(here)?;
            Ok((write(&mip::Program::new(Engine::Compact, instance, costs, run)?)?, None))
        })
    }
}
