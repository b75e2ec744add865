use frontis_sdk::{Constraint, Number, Solution};

use crate::Balance;

impl Constraint for Balance {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let weighed: Vec<_> = solution.parts().iter().map(|part| (self.weights.sum(part), part[0])).collect();
        let (Some(&lightest), Some(&heaviest)) = (weighed.iter().min(), weighed.iter().max()) else {
            return Ok(());
        };
        let [(light, light_name), (heavy, heavy_name)] =
            [lightest, heaviest].map(|(units, vertex)| (self.weights.number(units), self.graph.name(vertex)));
        match (&self.range, &self.ratio) {
            (Some((least, _)), _) if light < *least => {
                Err(format!("the part of {light_name} weighs {light}, under {}", self.range_text[0]))
            }
            (Some((_, most)), _) if heavy > *most => {
                Err(format!("the part of {heavy_name} weighs {heavy}, over {}", self.range_text[1]))
            }
            (_, Some(ratio)) if heavy > ratio * &light => Err(format!(
                "the part of {heavy_name} weighs {heavy}, over {ratio} times the {light} of the part of {light_name}"
            )),
            _ => Ok(()),
        }
    }

    fn obstacle(&self) -> Option<String> {
        // The heaviest part is at its heaviest when all others are as light as the ratio allows.
        let by_ratio = self.ratio.as_ref().zip(self.parts).map(|(ratio, parts)| {
            &(ratio * &self.weights.number(self.weights.total()))
                / &(ratio + &Number::from(parts.max(1) as i128 - 1))
        });
        let most = by_ratio.into_iter().chain(self.range.as_ref().map(|(_, most)| most.clone())).min()?;
        let most = self.weights.in_units(&most).floor();
        let heavy: Vec<_> = self.graph.vertices().filter(|&vertex| self.weights[vertex] > most).collect();
        let (most, names) = (self.weights.number(most), self.graph.names(&heavy));
        (!heavy.is_empty())
            .then(|| format!("these vertices alone weigh more than the {most} that a part may: {names}"))
    }
}
