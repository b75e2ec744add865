//! Words without their leading zero bytes, whatever records they form.
//!
//! A chunk is its label and its number of words, in four bytes each; then half a byte for the length of
//! each word; then the words; then eight bytes, so that each word can be read as a whole one.

const HEAD: usize = 8;
const TAIL: usize = 8;

const MASKS: [u64; 16] = {
    let (mut masks, mut len) = ([u64::MAX; 16], 0);
    while len < 8 {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};

pub(super) fn pack<'a>(label: u32, words: &[u64], room: &'a mut Vec<u8>) -> &'a [u8] {
    let pair_count = words.len().div_ceil(2);
    room.resize(room.len().max(HEAD + 17 * pair_count + TAIL), 0);
    set_label(room, label);
    room[4..HEAD].copy_from_slice(&(words.len() as u32).to_le_bytes());
    let (lengths, bytes) = room[HEAD..].split_at_mut(pair_count);
    let mut end = 0;
    let mut put = |pair: [u64; 2]| {
        let [first, second] = pair.map(|word| (word | 1).ilog2() as usize / 8 + 1);
        let place = &mut bytes[end..end + 16];
        place[..8].copy_from_slice(&pair[0].to_le_bytes());
        place[first..first + 8].copy_from_slice(&pair[1].to_le_bytes());
        end += first + second;
        (first | second << 4) as u8
    };
    let (pairs, odd) = words.as_chunks();
    lengths.iter_mut().zip(pairs).for_each(|(lengths, &pair)| *lengths = put(pair));
    odd.iter().for_each(|&word| lengths[pairs.len()] = put([word, 0]));
    bytes[end..end + TAIL].fill(0);
    &room[..HEAD + pair_count + end + TAIL]
}

pub(super) fn set_label(chunk: &mut [u8], label: u32) {
    chunk[..4].copy_from_slice(&label.to_le_bytes());
}

/// The label and the number of words.
pub(super) fn head(chunk: &[u8]) -> (u32, usize) {
    let numbers = chunk[..HEAD].as_chunks().0;
    (u32::from_le_bytes(numbers[0]), u32::from_le_bytes(numbers[1]) as usize)
}

pub(super) fn unpack<'a>(chunk: &[u8], room: &'a mut Vec<u64>) -> &'a [u64] {
    let words = head(chunk).1;
    room.resize(room.len().max(words + 1), 0);
    let (lengths, bytes) = chunk[HEAD..].split_at(words.div_ceil(2));
    let mut start = 0;
    let mut take = |len: u8| {
        let word = bytes[start..start + 8].try_into().map_or(0, u64::from_le_bytes);
        start += usize::from(len);
        word & MASKS[usize::from(len)]
    };
    for (pair, &lengths) in room.as_chunks_mut().0.iter_mut().zip(lengths) {
        *pair = [take(lengths & 15), take(lengths >> 4)];
    }
    &room[..words]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_of_every_length_come_back() {
        let (mut random, mut bytes, mut back) = (fastrand::Rng::with_seed(1), Vec::new(), Vec::new());
        for len in (0..200).rev() {
            let words: Vec<u64> = (0..len).map(|_| random.u64(..).unbounded_shr(random.u32(..=64))).collect();
            let chunk = pack(7, &words, &mut bytes);
            assert_eq!((head(chunk), unpack(chunk, &mut back)), ((7, len), &words[..]));
        }
        assert_eq!(pack(0, &[200; 1000], &mut bytes).len(), HEAD + 1500 + TAIL);
    }
}
