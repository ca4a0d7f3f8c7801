//! Numbers in diagnostic notation. Only a decimal fraction is rounded.

use alloc::format;
use alloc::vec::Vec;

use super::source::{Source, syntax};
use crate::error::Result;
use crate::wire::head::{Head, NEGATIVE, UNSIGNED};
use crate::wire::number::{NEGATIVE_BIGNUM, POSITIVE_BIGNUM};

/// Changing the base takes the square of an integer's digits, so this keeps a text's time linear.
const DIGITS: usize = 10_000;

pub enum Literal {
    /// In [-2^64, 2^64-1], which the profile may not allow.
    Basic(Head),
    /// The tag and content of a bignum, which may not be canonical yet.
    Big(u64, Vec<u8>),
    Float(f64),
}

/// Reads a number, from its sign on.
pub fn number(source: &mut Source<'_>) -> Result<Literal> {
    let start = source.position;
    let negative = !source.eat("+") && source.eat("-");
    if negative && source.eat("Infinity") {
        return Ok(Literal::Float(f64::NEG_INFINITY));
    }
    let radix = match source.rest() {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'b' | b'B', ..] => 2,
        _ => 10,
    };
    source.position += if radix == 10 { 0 } else { 2 };
    let is_digit = |byte: u8| char::from(byte).is_digit(radix);
    let whole = source.take(is_digit);
    let fraction = (radix >= 10 && source.eat(".")).then(|| source.take(is_digit));
    if whole.is_empty() && fraction.is_none_or(str::is_empty) {
        return Err(source.expected("a digit"));
    }
    match (radix, fraction, exponent(source, radix)?) {
        (_, None, None) => integer(whole, radix, negative, start),
        (10, ..) => {
            let value = source.text[start..source.position]
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite());
            value
                .map(Literal::Float)
                .ok_or_else(|| syntax("this float is beyond the range of a double", start))
        }
        (_, _, None) => Err(source.expected("`p` and the exponent of a hex float")),
        (_, fraction, Some(exponent)) => {
            let value = hex_float(whole, fraction.unwrap_or_default(), exponent);
            let value =
                value.ok_or_else(|| syntax("no double holds this hex float exactly", start))?;
            Ok(Literal::Float(if negative { -value } else { value }))
        }
    }
}

/// The exponent that follows, if any. One that is far out of every range is cut down.
fn exponent(source: &mut Source<'_>, radix: u32) -> Result<Option<i64>> {
    if !matches!((radix, source.peek()), (10, Some(b'e' | b'E')) | (16, Some(b'p' | b'P'))) {
        return Ok(None);
    }
    source.position += 1;
    let sign = if !source.eat("+") && source.eat("-") { -1 } else { 1 };
    match source.take(|byte| byte.is_ascii_digit()) {
        "" => Err(source.expected("the digits of an exponent")),
        digits => Ok(Some(sign * digits.parse().unwrap_or(i64::MAX).min(1 << 60))),
    }
}

fn integer(digits: &str, radix: u32, negative: bool, at: usize) -> Result<Literal> {
    if digits.len() > DIGITS {
        let message =
            format!("an integer may have at most {DIGITS} digits; write a longer one as 2(h'…')");
        return Err(syntax(message, at));
    }
    match u64::from_str_radix(digits, radix) {
        Ok(magnitude @ 1..) if negative => {
            return Ok(Literal::Basic(Head::new(NEGATIVE, magnitude - 1)));
        }
        Ok(magnitude) => return Ok(Literal::Basic(Head::new(UNSIGNED, magnitude))),
        Err(_) => {}
    }
    // Least significant first. Seven digits of any base leave room for a product in 64 bits.
    let mut limbs: Vec<u32> = Vec::new();
    for group in digits.as_bytes().chunks(7) {
        let values = group.iter().filter_map(|&digit| char::from(digit).to_digit(radix));
        let mut carry = u64::from(values.fold(0, |value, digit| value * radix + digit));
        let scale = u64::from(radix).pow(group.len() as u32);
        for limb in &mut limbs {
            carry += u64::from(*limb) * scale;
            (*limb, carry) = (carry as u32, carry >> 32);
        }
        limbs.extend((carry > 0).then_some(carry as u32));
    }
    // The content of tag 3 is one less than the magnitude.
    let mut borrow = negative;
    for limb in &mut limbs {
        (*limb, borrow) = limb.overflowing_sub(borrow.into());
    }
    let bytes = limbs.iter().rev().flat_map(|limb| limb.to_be_bytes()).collect();
    Ok(Literal::Big(if negative { NEGATIVE_BIGNUM } else { POSITIVE_BIGNUM }, bytes))
}

/// The double that is exactly `whole.fraction` times 2^`exponent`, if there is one.
fn hex_float(whole: &str, fraction: &str, exponent: i64) -> Option<f64> {
    let all = format!("{whole}{fraction}");
    let digits = all.trim_end_matches('0');
    if digits.is_empty() {
        return Some(0.0);
    }
    let significand = u64::from_str_radix(digits, 16).ok()?;
    let odd = significand >> significand.trailing_zeros();
    // The places of the lowest and the highest bit that are set.
    let lowest = exponent
        + 4 * (whole.len() as i64 - digits.len() as i64)
        + i64::from(significand.trailing_zeros());
    let highest = lowest + i64::from(odd.ilog2());
    if odd.ilog2() > 52 || lowest < -1074 || highest > 1023 {
        return None;
    }
    Some(f64::from_bits(match highest {
        ..-1022 => odd << (lowest + 1074),
        // The leading one adds itself to the biased exponent.
        _ => (((highest + 1022) as u64) << 52) + (odd << (52 - odd.ilog2())),
    }))
}
