//! Random numbers that a seed repeats, whatever the threads.

use rand_chacha::ChaCha12Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

/// One of a seed's independent streams. Each piece of parallel work takes its own.
pub(crate) fn stream(seed: u64, number: u64) -> ChaCha12Rng {
    let mut random = ChaCha12Rng::seed_from_u64(seed);
    random.set_stream(number);
    random
}

/// Uniform from 0 up to 1, which it never is.
pub(crate) fn fraction(random: &mut ChaCha12Rng) -> f64 {
    (random.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
}
