//! The degrees allowed, and which degrees so far have the same future.

pub(crate) struct Allowed {
    /// The first and the last degree of each unbroken run, ascending.
    pub runs: Vec<(u64, u64)>,
}

impl Allowed {
    pub fn new(min: u32, max: Option<u32>, listed: Option<&[u32]>) -> Self {
        let bounds = u64::from(min)..=max.map_or(u64::MAX, u64::from);
        let Some(listed) = listed else { return Self { runs: vec![bounds.into_inner()] } };
        let mut degrees: Vec<u64> = listed.iter().map(|&degree| degree.into()).collect();
        degrees.retain(|degree| bounds.contains(degree));
        degrees.sort_unstable();
        Self { runs: degrees.chunk_by(|a, b| b - a <= 1).map(|run| (run[0], run[run.len() - 1])).collect() }
    }

    pub fn greatest_stored(&self) -> u64 {
        self.runs.last().map_or(0, |&(first, last)| if last == u64::MAX { first } else { last })
    }

    /// The least degree that allows the same further gains, up to `to_come`. `None` if it allows none.
    #[inline(always)]
    pub fn settle(&self, degree: u64, to_come: u64) -> Option<u64> {
        match self.runs[..] {
            [(min, max)] if degree > max || degree + to_come < min => None,
            [(min, max)] => Some(if degree >= min && degree + to_come <= max { min } else { degree }),
            _ => self.settle_among_runs(degree, to_come),
        }
    }

    fn settle_among_runs(&self, degree: u64, to_come: u64) -> Option<u64> {
        let gains = |from: u64| {
            let within =
                self.runs.iter().filter(move |&&(first, last)| last >= from && first <= from + to_come);
            within.map(move |&(first, last)| (first.saturating_sub(from), to_come.min(last - from)))
        };
        gains(degree).next()?;
        (0..=degree).find(|&less| gains(less).eq(gains(degree)))
    }
}
