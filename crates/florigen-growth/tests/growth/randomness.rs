//! Chance in `.lsys`: fair, repeatable, and unmoved by unrelated edits.

use florigen_growth::{Options, Timeline};
use proptest::prelude::*;

use crate::{grown, interpreted, loaded, parameters, seeded, word};

const MANY: &str = "axiom: S(4000)\ndecomposition\nS(n) : n > 0 -> A S(n-1)\nproductions\n";

#[test]
fn weights_give_their_shares() {
    let word = word(&format!("{MANY}A -> x : 1\nA -> y : 3"), 2);
    // Four standard deviations of a binomial with n = 4000 and p = 1/4.
    assert!(word.matches('x').count().abs_diff(1000) < 110);
    assert_eq!(word.matches(['x', 'y']).count(), 4000);
}

#[test]
fn asking_for_every_key_changes_no_random_number() {
    // The last step is long enough to be rewritten in batches and drawn in parts.
    let text = "axiom: A\nA -> I [+(ran(40)) A] repeat(ran(3))( [L] ) [-A] K A : 3\nA -> I A : 1\nK -> G(1)
decomposition\nK : ran(1) > 0.5 -> [L]\nhomomorphism\nI -> F\nL -> P P\nP -> &(ran(90)) F(nran(1, 0.1))";
    let mut sparse = grown(text);
    let mut keyed = grown(text);
    keyed.targets(0).unwrap();
    assert_eq!(interpreted(&mut sparse, 10), interpreted(&mut keyed, 10));
    for time in [9.5, 10.0] {
        assert!(sparse.scene(time).unwrap().segments == keyed.scene(time).unwrap().segments);
    }
    assert!(sparse.checkpoint_bytes() < keyed.checkpoint_bytes());
}

#[test]
fn random_functions_have_their_means_and_variances() {
    let values = parameters(&word(&format!("{MANY}A -> V(ran(2, 8), nran(1, 2), bran(2, 6), biran(10, 0.3))"), 2), "V");
    for (i, (mean, variance)) in [(5.0, 3.0), (1.0, 4.0), (0.25, 12.0 / 576.0), (3.0, 2.1)].into_iter().enumerate() {
        let moment = |f: &dyn Fn(f64) -> f64| values.iter().map(|row| f(row[i])).sum::<f64>() / 4000.0;
        assert!((moment(&|x| x) - mean).abs() < 4.0 * (variance / 4000.0f64).sqrt(), "mean of {i}");
        assert!((moment(&|x| (x - mean).powi(2)) / variance - 1.0).abs() < 0.1, "variance of {i}");
    }
}

fn shrub(seed: u64, length: f64, leaf: &str) -> String {
    let text = format!(
        "param l = {length}\naxiom: A\nA -> F(l) {leaf} [+(ran(50)) A] /(ran(360)) A : 2\nA -> F(l) A : 1\nL(s) -> L(s) : 1\nL(s) -> L(2*s) : 1"
    );
    let mut options = Options::default();
    options.seed = Some(seed);
    Timeline::new(loaded("m.lsys", &text, &options).into_model().unwrap()).word(6).unwrap()
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn adding_a_leaf_leaves_every_other_choice(seed in 0..1000u64) {
        let leafy = shrub(seed, 1.0, "[^ +(ran(9)) L(ran(1))]");
        let without_leaves: String = leafy.split("[^").enumerate().map(|(i, part)| if i == 0 { part } else { part.split_once(']').unwrap().1 }).collect();
        prop_assert_eq!(without_leaves, shrub(seed, 1.0, ""));
    }

    #[test]
    fn moving_a_slider_leaves_every_choice(seed in 0..1000u64) {
        prop_assert_eq!(shrub(seed, 2.5, "").replace("F(2.5)", "F(1)"), shrub(seed, 1.0, ""));
    }

    #[test]
    fn another_seed_gives_another_specimen(seed in 0..1000u64) {
        prop_assert_ne!(shrub(seed, 1.0, ""), shrub(seed + 1, 1.0, ""));
    }
}

#[test]
fn an_organs_random_form_lasts_as_long_as_the_organ() {
    let mut timeline = grown("axiom: A\nA -> L(0) A\nL(age) -> L(age+1)\nhomomorphism\nL(age) -> V(ran(1))");
    let [young, old] = [3, 6].map(|step| parameters(&interpreted(&mut timeline, step), "V"));
    assert_eq!(young, old[..3]);
    assert_ne!(young[0], young[1]);
}
