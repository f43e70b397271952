//! Select within one word, by whichever way is quick on this CPU.

use std::hint::select_unpredictable;

use crate::bits::{Cpu, low_bits};

/// For each byte, the positions of its ones.
static ONES_OF_BYTE: [[u8; 8]; 256] = {
    let (mut table, mut at) = ([[0; 8]; 256], 0);
    while at < 256 * 8 {
        let (byte, bit) = (at / 8, at % 8);
        if byte >> bit & 1 == 1 {
            table[byte][(byte as u32 % (1 << bit)).count_ones() as usize] = bit as u8;
        }
        at += 1;
    }
    table
};

#[derive(Clone, Copy)]
pub(super) enum WordSelect {
    /// [`Cpu::select_in_word`], which is PDEP where there is one.
    Native,
    /// AMD's CPUs before Zen 3 run PDEP in microcode: 78 ns on a Zen 1, for a word half of ones.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    ByHalves,
}

impl WordSelect {
    pub(super) fn quickest() -> Self {
        #[cfg(target_arch = "x86_64")]
        if *HAS_SLOW_PDEP {
            return Self::ByHalves;
        }
        Self::Native
    }

    /// The position of the one that has `rank` ones below it. There must be such a one.
    #[inline(always)]
    pub(super) fn select(self, cpu: impl Cpu, word: u64, rank: u32) -> u32 {
        match self {
            Self::Native => cpu.select_in_word(word, rank),
            Self::ByHalves => {
                let ones_below = |at| low_bits(word, at).count_ones();
                let mut at = 0;
                for half in [32, 16, 8] {
                    at = select_unpredictable(ones_below(at + half) <= rank, at + half, at);
                }
                let ones = &ONES_OF_BYTE[usize::from((word >> at) as u8)];
                at + u32::from(ones[(rank - ones_below(at)) as usize % 8])
            }
        }
    }
}

/// Asked once, since a virtual machine traps CPUID.
#[cfg(target_arch = "x86_64")]
static HAS_SLOW_PDEP: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
    /// Excavator, Zen 1 and 2, and Hygon's Zen 1. Another CPU with such a number would lose a few cycles.
    const FAMILIES: [u32; 3] = [0x15, 0x17, 0x18];
    // SAFETY: every x86-64 CPU has CPUID, with this leaf.
    #[allow(unused_unsafe, reason = "later compilers know that")]
    let signature = unsafe { std::arch::x86_64::__cpuid(1) }.eax;
    FAMILIES.contains(&((signature >> 8 & 0xF) + (signature >> 20 & 0xFF)))
});
