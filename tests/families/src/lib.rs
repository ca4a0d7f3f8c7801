//! Families of types, made from a seed, and the laws that they are held to. See `README.md`.

pub mod change;
pub mod generate;
pub mod item;
#[cfg(feature = "laws")]
pub mod laws;
pub mod model;
pub mod reference;
pub mod source;
pub mod value;

use fastrand::Rng;

/// The seeded random choices that everything here is made of.
pub struct Dice(Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Rng::with_seed(seed))
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    /// Draws 32 bits, so that a seed means the same on every platform.
    pub fn below(&mut self, end: usize) -> usize {
        self.0.u32(..end as u32) as usize
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    pub fn shuffle<T>(&mut self, list: &mut [T]) {
        (1..list.len()).for_each(|last| list.swap(last, self.below(last + 1)));
    }
}
