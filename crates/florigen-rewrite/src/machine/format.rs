//! Numbers as C prints them, which cpfg's strings, labels and `printf` all rely on.

const MAX_FIELD: usize = 200;

/// C's `%g`.
pub fn format_number(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e6 && value != 0.0 {
        return (value as i32).to_string();
    }
    convert(value, 'g', 6)
}

/// C's `printf`, where every argument is a double. Missing arguments are 0.
pub fn printf(format: &str, arguments: impl IntoIterator<Item = f64>) -> String {
    let mut arguments = arguments.into_iter();
    let mut out = String::new();
    let mut rest = format;
    while let Some((text, tail)) = rest.split_once('%') {
        out += text;
        let Some(end) = tail.find(|ch: char| !"-+ #0123456789.lLh".contains(ch)) else { return out + "%" + tail };
        let conversion = tail[end..].chars().next().unwrap_or('%');
        rest = &tail[end + conversion.len_utf8()..];
        if !"fFeEgGdiu".contains(conversion) {
            out += if conversion == '%' { "" } else { "%" };
            out.push(conversion);
            continue;
        }
        let spec = tail[..end].trim_end_matches(['l', 'L', 'h']);
        let (flags, sizes) = spec.split_at(spec.find(|ch| !"-+ #0".contains(ch)).unwrap_or(spec.len()));
        let size = |digits: &str| digits.parse().unwrap_or(0).min(MAX_FIELD);
        let (width, precision) = sizes.split_once('.').map_or((size(sizes), 6), |(w, p)| (size(w), size(p)));
        let mut number = convert(arguments.next().unwrap_or(0.0), conversion.to_ascii_lowercase(), precision);
        if conversion.is_uppercase() {
            number = number.to_uppercase();
        }
        if let Some(sign) = ['+', ' '].into_iter().find(|&sign| flags.contains(sign) && !number.starts_with('-')) {
            number.insert(0, sign);
        }
        let padding = width.saturating_sub(number.len());
        match () {
            () if flags.contains('-') => number += &" ".repeat(padding),
            () if flags.contains('0') => {
                number.insert_str(usize::from(number.starts_with(['-', '+', ' '])), &"0".repeat(padding))
            }
            () => number.insert_str(0, &" ".repeat(padding)),
        }
        out += &number;
    }
    out + rest
}

fn convert(value: f64, conversion: char, precision: usize) -> String {
    if !value.is_finite() {
        return value.to_string().to_lowercase();
    }
    let scientific = |decimals: usize| {
        let text = format!("{value:.decimals$e}");
        let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
        (mantissa.to_owned(), exponent.parse::<i32>().unwrap_or(0))
    };
    let trimmed = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_owned()
    };
    match conversion {
        'f' => format!("{value:.precision$}"),
        'e' => {
            let (mantissa, exponent) = scientific(precision);
            format!("{mantissa}e{exponent:+03}")
        }
        'g' => {
            let digits = precision.max(1) as i32;
            let (mantissa, exponent) = scientific(digits as usize - 1);
            if exponent < -4 || exponent >= digits {
                format!("{}e{exponent:+03}", trimmed(&mantissa))
            } else {
                trimmed(&format!("{value:.*}", (digits - 1 - exponent) as usize))
            }
        }
        _ => (value as i64).to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_print_as_in_c() {
        let cases = [(123456.7, "123457"), (1e6, "1e+06"), (1.234e-5, "1.234e-05"), (-0.0, "-0"), (0.0001, "0.0001")];
        for (value, text) in cases.into_iter().chain([(f64::NEG_INFINITY, "-inf"), (999999.5, "1e+06"), (100.0, "100")])
        {
            assert_eq!(format_number(value), text);
        }
    }

    #[test]
    fn conversions_follow_c() {
        let text = printf("%lf|%.f|%6.2f|%-4g|%+06.1f|%.2e|%d%%|%", [0.5, 2.6, 1.005, 7.0, 2.25, 1234.0, 3.9]);
        assert_eq!(text, "0.500000|3|  1.00|7   |+002.2|1.23e+03|3%|%");
    }
}
