//! Numbers, and the arithmetic that a score may put in square brackets.

use super::damaged;
use super::words::{Word, shown};
use crate::{ReadError, limits};

/// No field of a playable score comes near it, and sums and products of such numbers stay finite.
const MAX_VALUE: f64 = 1e12;

pub(super) fn number(word: Word<'_>) -> Result<f64, ReadError> {
    // Word processors and PDF files have their own minus signs.
    let plain = word.text.replace(['−', '–'], "-");
    let mut reader = Reader { rest: &plain, depth: 0 };
    let value = reader.factor().filter(|_| reader.rest.is_empty());
    value.filter(|value| value.abs() <= MAX_VALUE).ok_or_else(|| {
        let hint = match word.text {
            text if text.contains(',') => "; write a decimal point, and part fields with spaces",
            text if text.starts_with('[') => "; brackets may hold numbers with + - * / and ( )",
            text if text.starts_with("np") || text.starts_with("pp") || text == "~" => {
                "; np, pp and ~ are not supported"
            }
            _ => "",
        };
        damaged(word.line, format_args!("{:?} is not a usable number{hint}", shown(word.text)))
    })
}

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl Reader<'_> {
    fn take(&mut self, signs: &[char]) -> Option<char> {
        self.rest = self.rest.trim_start();
        let sign = self.rest.chars().next().filter(|sign| signs.contains(sign))?;
        self.rest = &self.rest[1..];
        Some(sign)
    }

    fn sum(&mut self) -> Option<f64> {
        let mut sum = self.product()?;
        while let Some(sign) = self.take(&['+', '-']) {
            sum += if sign == '+' { self.product()? } else { -self.product()? };
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<f64> {
        let mut product = self.factor()?;
        while let Some(sign) = self.take(&['*', '/']) {
            product =
                if sign == '*' { product * self.factor()? } else { product / self.factor()? };
        }
        Some(product)
    }

    fn factor(&mut self) -> Option<f64> {
        let sign = if self.take(&['+', '-']) == Some('-') { -1.0 } else { 1.0 };
        if let Some(opening) = self.take(&['[', '(']) {
            self.depth += 1;
            let value = (self.depth <= limits::MAX_NESTING).then(|| self.sum())??;
            self.depth -= 1;
            self.take(&[if opening == '[' { ']' } else { ')' }])?;
            return Some(sign * value);
        }
        let mut before = ' ';
        let ends = |c: char| {
            let in_exponent = "eE".contains(std::mem::replace(&mut before, c)) && "+-".contains(c);
            !(c.is_ascii_digit() || ".eE".contains(c) || in_exponent)
        };
        let digits;
        (digits, self.rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        Some(sign * digits.parse::<f64>().ok()?)
    }
}
