//! The functions of `.lsys`. `florigen-rewrite` has their behaviour, and a test holds its list to this one.

use super::{Help, help};

pub const FUNCTIONS: &[(&str, Help)] = &[
    ("sin", help("sin(degrees)", "The sine")),
    ("cos", help("cos(degrees)", "The cosine")),
    ("tan", help("tan(degrees)", "The tangent")),
    ("asin", help("asin(x)", "The angle with this sine, in degrees")),
    ("acos", help("acos(x)", "The angle with this cosine, in degrees")),
    ("atan", help("atan(x)", "The angle with this tangent, in degrees")),
    ("atan2", help("atan2(y, x)", "The angle of a point, in degrees")),
    ("exp", help("exp(x)", "e to the power x")),
    ("log", help("log(x)", "The natural logarithm")),
    ("sqrt", help("sqrt(x)", "The square root")),
    ("pow", help("pow(x, y)", "x to the power y")),
    ("abs", help("abs(x)", "x without its sign")),
    ("fabs", help("fabs(x)", "x without its sign")),
    ("sign", help("sign(x)", "-1, 0 or 1")),
    ("floor", help("floor(x)", "Rounds down")),
    ("ceil", help("ceil(x)", "Rounds up")),
    ("round", help("round(x)", "Rounds to the nearest whole number")),
    ("trunc", help("trunc(x)", "Drops the fraction")),
    ("min", help("min(a, b, …)", "The smallest")),
    ("max", help("max(a, b, …)", "The largest")),
    ("clamp", help("clamp(x, low, high)", "x, kept between two limits")),
    ("mix", help("mix(a, b, t)", "From a at t = 0 to b at t = 1")),
    ("smoothstep", help("smoothstep(from, to, x)", "Eases from 0 to 1 as x goes between the two")),
    ("ran", help("ran(low, high)", "A uniform random number. With one argument, from 0")),
    ("nran", help("nran(mean, deviation)", "A normal random number")),
    ("bran", help("bran(a, b)", "A random number from the beta distribution")),
    ("biran", help("biran(n, p)", "A random number from the binomial distribution")),
    ("printf", help("printf(\"%g\\n\", x)", "Prints to the console")),
];
