//! Estimates of coded size.

/// The binary logarithm of a positive number, to within 0.00001.
///
/// The platform's `log2` may round differently elsewhere, and the choices made
/// with it would then change the file. Plain arithmetic rounds alike everywhere.
#[inline]
pub(crate) fn log2(x: f64) -> f64 {
    const MANTISSA: u64 = (1 << 52) - 1;
    let exponent = (x.to_bits() >> 52) as i64 - 1023;
    let mantissa = f64::from_bits(x.to_bits() & MANTISSA | 1f64.to_bits());
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let zz = z * z;
    let series = 1.0 + zz * (1.0 / 3.0 + zz * (1.0 / 5.0 + zz * (1.0 / 7.0 + zz * (1.0 / 8.2))));
    exponent as f64 + 2.0 * std::f64::consts::LOG2_E * z * series
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_library() {
        for x in (1..5000).map(|n| f64::from(n) / 7.0) {
            assert!((super::log2(x) - x.log2()).abs() < 1e-5, "{x}");
        }
    }
}
