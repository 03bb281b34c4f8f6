//! Hashes a column of numbers, eight at a time where the processor can.
//!
//! A hash is mostly multiplications of 64-bit integers. Of the vector instruction sets only AVX-512 has those, and a
//! program that is built for every x86-64 processor has to ask for it as it runs. The results are the same either way.

/// Appends `hash` of each number.
#[inline]
pub(super) fn append_hashes<T: Copy + Default>(numbers: &[u64], results: &mut Vec<T>, hash: impl Fn(u64) -> T) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512dq") {
        // SAFETY: the function needs nothing but this feature, which the processor has.
        #[expect(unsafe_code, reason = "a function with a target feature cannot be called without it")]
        return unsafe { in_vectors(numbers, results, hash) };
    }
    one_by_one(numbers, results, hash);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512dq")]
fn in_vectors<T: Copy + Default>(numbers: &[u64], results: &mut Vec<T>, hash: impl Fn(u64) -> T) {
    let first = results.len();
    results.resize(first + numbers.len(), T::default());
    for (result, &number) in results[first..].iter_mut().zip(numbers) {
        *result = hash(number);
    }
}

/// With `extend`, the compiler would emulate the multiplications in vectors, which is slower than using none.
fn one_by_one<T>(numbers: &[u64], results: &mut Vec<T>, hash: impl Fn(u64) -> T) {
    for &number in numbers {
        results.push(hash(number));
    }
}

#[cfg(test)]
#[test]
fn columns_of_any_length_get_the_same_hashes_on_every_processor() {
    use crate::machine::random::{drawn, mix};
    for length in 0..70 {
        let numbers: Vec<u64> = (0..length).map(|index| mix(index, length)).collect();
        let mut quick = vec![0.5];
        let mut plain = vec![0.5];
        append_hashes(&numbers, &mut quick, |owner| drawn(7, owner, 1));
        one_by_one(&numbers, &mut plain, |owner| drawn(7, owner, 1));
        assert_eq!(quick, plain);
    }
}
