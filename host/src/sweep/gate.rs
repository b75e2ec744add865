//! Tests all fields of a packed key against their ranges at once, and sifts a table's keys by that.

/// How many keys are sifted at a time.
pub(crate) const BLOCK: usize = 256;

/// A range for each field of one word.
#[derive(Clone, Copy)]
pub(crate) struct Gate {
    /// A spare bit above each field.
    pub guards: u64,
    /// Each field's least value.
    pub least: u64,
    /// Each field's greatest value; all other bits are set.
    pub most: u64,
}

/// The keys of a block that passed, and their places in it. Vectors write a little past the last.
pub(crate) struct Sifted {
    pub keys: [u64; BLOCK + 4],
    pub places: [u8; BLOCK + 4],
}

impl Sifted {
    pub const EMPTY: Self = Self { keys: [0; BLOCK + 4], places: [0; BLOCK + 4] };
}

impl Gate {
    /// A field out of range borrows its guard.
    #[inline(always)]
    pub fn admits(self, word: u64) -> bool {
        ((word | self.guards) - self.least) & (self.most - word) & self.guards == self.guards
    }

    /// Returns how many of up to [`BLOCK`] keys it admits.
    #[inline]
    pub fn sift(self, keys: &[u64], sifted: &mut Sifted) -> usize {
        #[cfg(target_arch = "x86_64")]
        if std::arch::is_x86_feature_detected!("avx2") {
            #[allow(unsafe_code, reason = "no compiler packs the lanes that pass by itself")]
            // SAFETY: the processor has AVX2.
            let count = unsafe { self.sift_by_fours(keys.as_chunks().0, sifted) };
            return self.sift_from(keys.len() / 4 * 4, count, keys, sifted);
        }
        self.sift_from(0, 0, keys, sifted)
    }

    #[inline(always)]
    fn sift_from(self, first: usize, mut count: usize, keys: &[u64], sifted: &mut Sifted) -> usize {
        for (place, &key) in keys.iter().enumerate().skip(first) {
            (sifted.keys[count % BLOCK], sifted.places[count % BLOCK]) = (key, place as u8);
            count += usize::from(self.admits(key));
        }
        count
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn sift_by_fours(self, fours: &[[u64; 4]], sifted: &mut Sifted) -> usize {
        use std::arch::x86_64::*;

        use bytemuck::cast;

        /// For each set of lanes: the halves that bring them to the front, their places, and their number.
        static PACKINGS: [([u32; 8], u32, u32); 16] = {
            let (mut packings, mut lane) = ([([0; 8], 0, 0); 16], 0);
            while lane < 64 {
                let (passing, own) = (lane / 4, lane as u32 % 4);
                let (halves, places, count) = &mut packings[passing];
                if passing >> own & 1 == 1 {
                    (halves[2 * *count as usize], halves[2 * *count as usize + 1]) = (2 * own, 2 * own + 1);
                    *places |= own << (8 * *count);
                    *count += 1;
                }
                lane += 1;
            }
            packings
        };
        let [guards, least, most] = [self.guards, self.least, self.most].map(|word| cast([word; 4]));
        let (mut count, mut firsts) = (0, 0_u32);
        for &four in fours {
            let keys: __m256i = cast(four);
            let over_least = _mm256_sub_epi64(_mm256_or_si256(keys, guards), least);
            let left = _mm256_and_si256(_mm256_and_si256(over_least, _mm256_sub_epi64(most, keys)), guards);
            let passing = _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(left, guards)));
            let (halves, places, passed) = PACKINGS[passing as usize % 16];
            let packed: [u64; 4] = cast(_mm256_permutevar8x32_epi32(keys, cast(halves)));
            sifted.keys[count % BLOCK..][..4].copy_from_slice(&packed);
            sifted.places[count % BLOCK..][..4].copy_from_slice(&(firsts + places).to_le_bytes());
            (count, firsts) = (count + passed as usize, firsts.wrapping_add(0x0404_0404));
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_keeps_just_the_keys_whose_fields_are_in_range() {
        let (mut random, mut sifted) = (fastrand::Rng::with_seed(1), Sifted::EMPTY);
        for (len, [least, most]) in (0..=BLOCK).flat_map(|len| [(len, [0, 7]), (len, [2, 6])]) {
            let gate = Gate { guards: 0x88, least: least * 0x11, most: !0x77 | (most * 0x11) };
            let keys: Vec<u64> = (0..len).map(|_| random.u64(..) & !0x88).collect();
            let passes =
                |key: u64| [key & 7, key >> 4 & 7].iter().all(|field| (least..=most).contains(field));
            let count = gate.sift(&keys, &mut sifted);
            let found = sifted.places.iter().map(|&place| usize::from(place)).zip(sifted.keys).take(count);
            assert!(found.eq(keys.iter().copied().enumerate().filter(|own| passes(own.1))), "{len}");
        }
    }
}
