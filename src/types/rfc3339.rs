//! Seconds since 1970 as the text of RFC 3339, in the Gregorian calendar and without leap seconds.

use alloc::format;
use alloc::string::String;
use core::fmt::{self, Formatter};

const DAY: i64 = 86_400;

const fn is_leap(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

fn month_lengths(year: i64) -> [i64; 12] {
    [31, 28 + i64::from(is_leap(year)), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

/// The first second of a year from 0 on.
pub const fn start_of(year: i64) -> i64 {
    const fn days_before(year: i64) -> i64 {
        365 * year + (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400
    }
    (days_before(year) - days_before(1970)) * DAY
}

/// The digits of 1 - 0.`digits`, which must end in one that is not zero.
fn complement(digits: &str) -> String {
    let last = digits.len() - 1;
    let each =
        digits.bytes().enumerate().map(|(at, digit)| b'9' - digit + b'0' + u8::from(at == last));
    each.map(char::from).collect()
}

/// Writes `seconds`, in the years 0 to 9999, with the fewest digits that give back this double.
pub fn write(f: &mut Formatter<'_>, seconds: f64) -> fmt::Result {
    let decimal = format!("{seconds}");
    // A time counts its fraction forward, and a negative number backward.
    let (whole, fraction) = match decimal.split_once('.') {
        None => (seconds as i64, String::new()),
        Some((_, digits)) if seconds < 0.0 => {
            (seconds as i64 - 1, format!(".{}", complement(digits)))
        }
        Some((_, digits)) => (seconds as i64, format!(".{digits}")),
    };
    let mut year = (whole - start_of(0)) / (366 * DAY);
    while start_of(year + 1) <= whole {
        year += 1;
    }
    let (mut month, mut day, time) = (0, (whole - start_of(year)) / DAY, whole.rem_euclid(DAY));
    while day >= month_lengths(year)[month] {
        (month, day) = (month + 1, day - month_lengths(year)[month]);
    }
    let (month, day, hour, minute, second) =
        (month + 1, day + 1, time / 3600, time / 60 % 60, time % 60);
    write!(f, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{fraction}Z")
}

/// The numbers in `text`, if it is like `pattern` with any digits in place of the zeros.
fn numbers<const N: usize>(text: &str, pattern: &str) -> Option<[i64; N]> {
    let (mut numbers, mut index) = ([0; N], 0);
    for (byte, wanted) in text.bytes().zip(pattern.bytes()) {
        match (byte.to_ascii_uppercase(), wanted) {
            (b'0'..=b'9', b'0') => numbers[index] = numbers[index] * 10 + i64::from(byte - b'0'),
            (byte, _) if byte == wanted => index += 1,
            _ => return None,
        }
    }
    (text.len() == pattern.len()).then_some(numbers)
}

/// The double nearest to the time in `text`, and whether that has a fraction; or what is wrong.
pub fn parse(text: &str) -> Result<(f64, bool), &'static str> {
    split(text).map(|(whole, fraction)| (nearest(whole, fraction), !fraction.is_empty()))
}

/// The double nearest to `whole` seconds and the fraction with these digits after them. Through
/// decimal digits it is rounded once, where a sum of two doubles would be twice.
pub fn nearest(whole: i64, fraction: &str) -> f64 {
    let decimal = match fraction.trim_end_matches('0') {
        "" => format!("{whole}"),
        digits if whole < 0 => format!("-{}.{}", -1 - whole, complement(digits)),
        digits => format!("{whole}.{digits}"),
    };
    decimal.parse().unwrap_or(f64::NAN)
}

/// The whole seconds of the time in `text`, and the digits of its fraction; or what is wrong.
pub fn split(text: &str) -> Result<(i64, &str), &'static str> {
    const FORM: &str = "a date must be written like 1970-01-31T23:59:59Z, or end like .5+01:00";
    let (start, rest) = text.split_at_checked(19).ok_or(FORM)?;
    let [year, month, day, hour, minute, second] =
        numbers(start, "0000-00-00T00:00:00").ok_or(FORM)?;
    let digits =
        rest.strip_prefix('.').map(|rest| rest.bytes().take_while(u8::is_ascii_digit).count());
    let (fraction, zone) = match digits {
        None => ("", rest),
        Some(0) => return Err(FORM),
        Some(len) => rest[1..].split_at(len),
    };
    let (sign, [zone_hour, zone_minute]) = match zone.split_at_checked(1).ok_or(FORM)? {
        ("Z" | "z", "") => (0, [0, 0]),
        (sign @ ("+" | "-"), zone) => {
            (if sign == "+" { 1 } else { -1 }, numbers(zone, "00:00").ok_or(FORM)?)
        }
        _ => return Err(FORM),
    };
    let lengths = month_lengths(year);
    if !(1..=12).contains(&month) || !(1..=lengths[month as usize - 1]).contains(&day) {
        return Err("the calendar has no such day");
    }
    if hour.max(zone_hour) > 23 || minute.max(zone_minute) > 59 || second > 59 {
        return Err("the clock has no such time, and seconds since 1970 leave out leap seconds");
    }
    let days = lengths[..month as usize - 1].iter().sum::<i64>() + day - 1;
    let minutes = hour * 60 + minute - sign * (zone_hour * 60 + zone_minute);
    Ok((start_of(year) + days * DAY + minutes * 60 + second, fraction))
}
