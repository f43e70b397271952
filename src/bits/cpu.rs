//! Choosing POPCNT and BMI2 at run time, once per operation.
//!
//! [`dispatch!`] compiles an operation twice, for any CPU and for one with the
//! bit instructions. Only code that is inlined into the operation gets them,
//! which is why hot routines are `#[inline(always)]`.

/// The bit operations that differ between CPUs by more than code generation.
pub(crate) trait Cpu: Copy {
    /// The position of the one that has `rank` ones below it, or 64 with too few ones.
    /// `rank` is below 64.
    fn select_in_word(self, word: u64, rank: u32) -> u32;
}

/// Any CPU.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Cpu for Portable {
    #[inline(always)]
    fn select_in_word(self, word: u64, rank: u32) -> u32 {
        sucds::broadword::select_in_word(word, rank as usize).map_or(64, |at| at as u32)
    }
}

/// Evaluates `$body` with `$cpu` bound to the best [`Cpu`] of this machine.
macro_rules! dispatch {
    (|$cpu:pat_param| $body:expr) => {
        match $crate::bits::Bmi2::detect() {
            Some(cpu) => cpu.run(
                #[inline(always)]
                |$cpu| $body,
            ),
            None => $crate::bits::Portable.run(
                #[inline(always)]
                |$cpu| $body,
            ),
        }
    };
}
pub(crate) use dispatch;

impl Portable {
    #[inline(never)]
    pub(crate) fn run<T>(self, operation: impl FnOnce(Self) -> T) -> T {
        operation(self)
    }
}

#[cfg(target_arch = "x86_64")]
pub(crate) use x86::Bmi2;

#[cfg(not(target_arch = "x86_64"))]
pub(crate) enum Bmi2 {}

#[cfg(not(target_arch = "x86_64"))]
impl Bmi2 {
    pub(crate) fn detect() -> Option<Portable> {
        None
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::_pdep_u64;
    use std::sync::LazyLock;

    /// Proof that this CPU has POPCNT, LZCNT, BMI1 and BMI2.
    #[derive(Clone, Copy)]
    pub(crate) struct Bmi2(());

    impl Bmi2 {
        #[inline]
        pub(crate) fn detect() -> Option<Self> {
            static PRESENT: LazyLock<bool> = LazyLock::new(|| {
                is_x86_feature_detected!("popcnt")
                    && is_x86_feature_detected!("lzcnt")
                    && is_x86_feature_detected!("bmi1")
                    && is_x86_feature_detected!("bmi2")
            });
            PRESENT.then_some(Self(()))
        }

        #[inline(always)]
        pub(crate) fn run<T>(self, operation: impl FnOnce(Self) -> T) -> T {
            #[target_feature(enable = "popcnt,lzcnt,bmi1,bmi2")]
            fn with_features<T>(cpu: Bmi2, operation: impl FnOnce(Bmi2) -> T) -> T {
                operation(cpu)
            }
            // SAFETY: only `detect` makes a `Bmi2`, after it has seen these features.
            unsafe { with_features(self, operation) }
        }
    }

    impl super::Cpu for Bmi2 {
        #[inline(always)]
        fn select_in_word(self, word: u64, rank: u32) -> u32 {
            // SAFETY: `self` proves that the CPU has BMI2.
            unsafe { _pdep_u64(1 << (rank & 63), word) }.trailing_zeros()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_paths_select_like_a_scan() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (word, rank) = (rng.u64(..) & rng.u64(..), rng.u32(..32));
            let mut ones = (0..64).filter(|at| word >> at & 1 == 1);
            let expected = ones.nth(rank as usize).unwrap_or(64);
            assert_eq!(Portable.select_in_word(word, rank), expected);
            assert_eq!(dispatch!(|cpu| cpu.select_in_word(word, rank)), expected);
        }
    }
}
