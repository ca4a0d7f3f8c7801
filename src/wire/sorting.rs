//! The one way to sort, so that a build for size holds no copy of the standard library's.

use core::cmp::Ordering;

/// Has the effect of `sort_unstable_by`.
#[inline]
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if cfg!(for_size) { heapsort(items, compare) } else { items.sort_unstable_by(compare) }
}

/// Several times slower, at a tenth of the code.
fn heapsort<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let len = items.len();
    // The first rounds build the heap, and the others each take its largest item.
    for round in (0..len + len / 2).rev() {
        let (mut node, end) = (round.saturating_sub(len), round.min(len));
        if round < len {
            items.swap(0, round);
        }
        while 2 * node + 1 < end {
            let mut child = 2 * node + 1;
            child +=
                usize::from(child + 1 < end && compare(&items[child], &items[child + 1]).is_lt());
            if compare(&items[node], &items[child]).is_ge() {
                break;
            }
            items.swap(node, child);
            node = child;
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    #[test]
    fn heapsort_matches_the_standard_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..200 {
            let mut items = Vec::from_iter((0..len).map(|_| rng.u8(..=len)));
            let mut expected = items.clone();
            expected.sort_unstable();
            super::heapsort(&mut items, Ord::cmp);
            assert_eq!(items, expected);
        }
    }
}
