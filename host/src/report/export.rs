//! Plans as an assignment table, for other programs.

use frontis_sdk::{Error, Number, Result};

use super::contents::Report;

impl Report<'_> {
    /// A row for each vertex, and a column for each plan.
    pub fn table(&self) -> Result<Vec<u8>> {
        let graph = &self.subject.graph;
        let only = if let [plan] = &self.plans[..] { Some(plan) } else { None };
        let rooted = only.filter(|_| !self.subject.roots.is_empty());
        let names = self.plans.iter().map(|plan| if only.is_some() { "part" } else { &plan.name });
        let header =
            ["id"].into_iter().chain(names).chain(rooted.map(|_| "root")).map(str::to_owned).collect();
        let rows = graph.vertices().filter(|_| !self.plans.is_empty()).map(|vertex| {
            let parts = self.plans.iter().map(|plan| plan.part_number(vertex).to_string());
            let root = rooted.map(|plan| inert(plan.root_id(vertex).unwrap_or_default()));
            [inert(graph.name(vertex))].into_iter().chain(parts).chain(root).collect::<Vec<_>>()
        });
        let mut writer = csv::Writer::from_writer(Vec::new());
        let failed = |cause: &dyn std::fmt::Display| Error::input(format!("cannot write the table: {cause}"));
        [header]
            .into_iter()
            .chain(rows)
            .try_for_each(|row| writer.write_record(row))
            .map_err(|cause| failed(&cause))?;
        writer.into_inner().map_err(|cause| failed(&cause))
    }
}

/// An apostrophe in front keeps a spreadsheet from running a cell as a formula.
pub(crate) fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let is_number = !text.contains('/') && text.parse::<Number>().is_ok();
    if is_formula && !is_number { format!("'{text}") } else { text.to_owned() }
}
