//! Stable sorting for code that is not hot. Each use of `slice::sort_by` compiles a large sort of its own, and
//! together they would be a tenth of the program. These share one.

use std::cmp::Ordering;

pub trait Arrange<T> {
    fn arrange_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// Each key is worked out once.
    fn arrange_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    fn arrange(&mut self)
    where
        T: Ord,
    {
        self.arrange_by(T::cmp);
    }
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        swaps(self.len(), &|a, b| compare(&self[a], &self[b]))
            .into_iter()
            .enumerate()
            .for_each(|(a, b)| self.swap(a, b));
    }

    fn arrange_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        if self.len() > 1 {
            let keys: Vec<K> = self.iter().map(key).collect();
            swaps(keys.len(), &|a, b| keys[a].cmp(&keys[b])).into_iter().enumerate().for_each(|(a, b)| self.swap(a, b));
        }
    }
}

/// For each place in turn, the place to swap it with.
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|a, b| compare(*a, *b));
    for place in 0..count {
        // An item from a place that is done already has been swapped onwards from there.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

#[test]
fn it_orders_as_the_stable_sort_does() {
    for seed in 0..200_u32 {
        let mut items: Vec<(u32, u32)> = (0..seed % 40).map(|index| ((index + seed).pow(3) % 7, index)).collect();
        let (mut by_key, mut expected) = (items.clone(), items.clone());
        items.arrange_by(|a, b| a.0.cmp(&b.0));
        by_key.arrange_by_key(|item| item.0);
        expected.sort_by_key(|item| item.0);
        assert_eq!((&items, &by_key), (&expected, &expected));
    }
}
