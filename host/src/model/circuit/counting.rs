//! Exact counts of members, and the choices and marginals that follow from them.

use std::borrow::Cow;

use frontis_sdk::Result;
use num_bigint::BigUint;
use rand_chacha::rand_core::RngCore;

use super::{CHECK_EVERY, Circuit, Node, Term};
use crate::model::Run;

/// A big integer that allocates only once it must.
#[derive(Clone, Debug)]
pub(super) enum Count {
    Small(u128),
    Large(BigUint),
}

impl Default for Count {
    fn default() -> Self {
        Self::Small(0)
    }
}

impl Count {
    pub fn big(&self) -> Cow<'_, BigUint> {
        match self {
            Self::Small(small) => Cow::Owned((*small).into()),
            Self::Large(large) => Cow::Borrowed(large),
        }
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::Small(0);
        product.add_product(self, other);
        product
    }

    #[inline]
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        match (&mut *self, a, b) {
            (Self::Small(sum), Self::Small(a), Self::Small(b))
                if let Some(total) = a.checked_mul(*b).and_then(|product| sum.checked_add(product)) =>
            {
                *sum = total;
            }
            (Self::Small(sum), _, _) => *self = Self::Large(a.big().as_ref() * b.big().as_ref() + *sum),
            (Self::Large(sum), Self::Small(1), other) => *sum += other.big().as_ref(),
            (Self::Large(sum), _, _) => *sum += a.big().as_ref() * b.big().as_ref(),
        }
    }
}

fn count_terms(terms: &[Term], counts: &[Count]) -> Count {
    let mut sum = Count::Small(0);
    terms
        .iter()
        .for_each(|&[first, second]| sum.add_product(&counts[first as usize], &counts[second as usize]));
    sum
}

/// The number of members of each node.
#[derive(Debug)]
pub(crate) struct Counts(Vec<Count>);

/// A uniform number below `bound`, by rejection.
fn below(bound: &BigUint, random: &mut impl RngCore) -> BigUint {
    let words = bound.bits().div_ceil(32);
    loop {
        let draw =
            BigUint::new((0..words).map(|_| random.next_u32()).collect()) >> (32 * words - bound.bits());
        if draw < *bound {
            return draw;
        }
    }
}

impl Counts {
    /// One of a node's terms, in proportion to its count.
    pub(super) fn choose(&self, node: Node, terms: &[Term], random: &mut impl RngCore) -> usize {
        let Self(counts) = self;
        let draw = below(&counts[node as usize].big(), random);
        let mut passed = Count::Small(0);
        let beyond_draw = |&[first, second]: &Term| {
            passed.add_product(&counts[first as usize], &counts[second as usize]);
            *passed.big() > draw
        };
        terms.iter().position(beyond_draw).unwrap_or(terms.len() - 1)
    }
}

impl Circuit {
    pub fn counts(&self, run: &Run) -> Result<Counts> {
        run.report("counting", 0, 0, "");
        self.fold(Count::Small(1), |_| Count::Small(1), |terms, counts| count_terms(terms, counts), run)
            .map(Counts)
    }

    /// The number of members.
    pub fn count(&self, run: &Run) -> Result<BigUint> {
        run.report("counting", 0, 0, "");
        if let Some(count) = self.count_if_small(run)? {
            return Ok(count.into());
        }
        let inner = |terms: &[Term], counts: &[Count]| Ok(count_terms(terms, counts));
        let count = self.fold_to_root(Count::Small(1), |_| Count::Small(1), inner, run)?;
        Ok(count.unwrap_or_default().big().into_owned())
    }

    /// The quick way for a ZDD in which no node has 2^128 members.
    fn count_if_small(&self, run: &Run) -> Result<Option<u128>> {
        let Some(root) = self.root.filter(|_| self.terms.is_empty()) else { return Ok(None) };
        if self.node_count() > CHECK_EVERY {
            run.reserve(self.node_count() * size_of::<u128>())?;
        }
        let mut counts = Vec::with_capacity(self.node_count());
        counts.resize(1 + self.item_count(), 1_u128);
        for group in self.decisions.groups() {
            run.check()?;
            for &[without, with] in group {
                let without = counts.get(without as usize).copied().unwrap_or(0);
                let Some(count) = without.checked_add(counts[with as usize]) else { return Ok(None) };
                counts.push(count);
            }
        }
        Ok(Some(counts[root as usize]))
    }

    /// For each item, the number of members that hold it.
    pub fn marginals(&self, Counts(counts): &Counts, run: &Run) -> Result<Vec<BigUint>> {
        run.report("finding the marginals", 0, 0, "");
        // For each node, in how many ways one of its members extends to a member of the root.
        let mut around = vec![Count::Small(0); self.node_count()];
        self.root.into_iter().for_each(|root| around[root as usize] = Count::Small(1));
        for node in self.inner().rev() {
            if (node as usize).is_multiple_of(CHECK_EVERY) {
                run.check()?;
            }
            let own = std::mem::replace(&mut around[node as usize], Count::Small(0));
            for &[first, second] in self.terms(node).iter() {
                around[first as usize].add_product(&own, &counts[second as usize]);
                around[second as usize].add_product(&counts[first as usize], &own);
            }
        }
        Ok(around[1..=self.item_count()].iter().map(|count| count.big().into_owned()).collect())
    }
}
