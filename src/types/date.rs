//! Tag 1: an instant as seconds since 1970.

use alloc::format;
use alloc::string::{String, ToString};
use core::cmp::Ordering;
use core::fmt::{self, Debug, Display, Formatter};
use core::hash::{Hash, Hasher};
use core::str::FromStr;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::tag_form::{deserialize_tag, serialize_tag};
use super::{deserialize_foreign, rfc3339, serialize_foreign};
use crate::bridge::recognize::is_native;
use crate::error::printable::{Float, Quoted};
use crate::error::{Error, Result};

const TAG: u64 = 1;

/// An instant in the years 0000 to 9999: tag 1 around the seconds since 1970.
///
/// Whole seconds are written as an integer and others as a float, under dCBOR and CDE alike, as by
/// the `dcbor` crate. `Display`, `FromStr` and other formats use RFC 3339, with as many digits as
/// it takes to give back the same bytes.
///
/// ```
/// use dcbor_serde::{Date, to_vec};
///
/// let date: Date = "1970-01-01T01:01:40+01:00".parse()?;
/// assert_eq!(to_vec(&date)?, [0xc1, 0x18, 0x64]);
/// assert_eq!(Date::from_secs_f64(-0.25)?.to_string(), "1969-12-31T23:59:59.75Z");
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Date(f64);

impl Date {
    /// From whole seconds since 1970. It fails outside the years 0000 to 9999.
    pub fn from_secs(seconds: i64) -> Result<Self> {
        // A double holds every second of those years, and rounds no other into them.
        Self::from_secs_f64(seconds as f64)
    }

    /// From seconds since 1970. It fails outside the years 0000 to 9999, and for NaN.
    pub fn from_secs_f64(seconds: f64) -> Result<Self> {
        if (rfc3339::start_of(0) as f64..rfc3339::start_of(10_000) as f64).contains(&seconds) {
            // Adding zero turns -0.0 into 0.0.
            return Ok(Self(seconds + 0.0));
        }
        Err(Error::data(format!(
            "{} seconds from 1970 is no date in the years 0000 to 9999",
            Float(seconds)
        )))
    }

    /// The date nearest to `whole` seconds since 1970 and the fraction with these digits.
    fn nearest(whole: i64, fraction: &str) -> Result<Self> {
        let (seconds, end) = (rfc3339::nearest(whole, fraction), rfc3339::start_of(10_000));
        // The last instants of 9999 are nearest to a double of the year after.
        let last = f64::from_bits((end as f64).to_bits() - 1);
        Self::from_secs_f64(if whole < end { seconds.min(last) } else { seconds })
    }

    /// The seconds since 1970, if they are whole.
    pub fn as_secs(&self) -> Option<i64> {
        (self.0 as i64 as f64 == self.0).then_some(self.0 as i64)
    }

    /// The seconds since 1970.
    pub fn as_secs_f64(&self) -> f64 {
        self.0
    }
}

impl Eq for Date {}

impl Ord for Date {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Date {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Date {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

impl Display for Date {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        rfc3339::write(f, self.0)
    }
}

impl Debug for Date {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "Date({self})")
    }
}

/// RFC 3339, with any offset. A fraction goes to the nearest date, and a leap second is refused.
impl FromStr for Date {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse = |cause| Error::data(format!("{} is no date: {cause}", Quoted::short(text)));
        let (whole, fraction) = rfc3339::split(text).map_err(refuse)?;
        Self::nearest(whole, fraction)
    }
}

#[cfg(feature = "std")]
mod system_time {
    use alloc::format;
    use std::time::{Duration, SystemTime, UNIX_EPOCH};

    use super::{Date, Error};

    /// To the nearest date.
    impl TryFrom<SystemTime> for Date {
        type Error = Error;

        fn try_from(time: SystemTime) -> Result<Self, Error> {
            const SECOND: i128 = 1_000_000_000;
            let nanos = time.duration_since(UNIX_EPOCH).map_or_else(
                |before| -(before.duration().as_nanos() as i128),
                |span| span.as_nanos() as i128,
            );
            let whole = nanos.div_euclid(SECOND).try_into().unwrap_or(i64::MAX);
            Self::nearest(whole, &format!("{:09}", nanos.rem_euclid(SECOND)))
        }
    }

    /// To the time that `Display` shows, rounded to nanoseconds. So whole milliseconds come back as
    /// they were, and until the year 2242 whole microseconds do too. It fails where the platform's
    /// clock has no such time.
    impl TryFrom<Date> for SystemTime {
        type Error = Error;

        fn try_from(date: Date) -> Result<Self, Error> {
            let decimal = format!("{}", date.0.abs());
            let fraction = decimal.split_once('.').map_or("", |(_, digits)| digits);
            let digits = fraction.bytes().chain([b'0'; 10]).take(10);
            let tenths = digits.fold(0, |number, digit| number * 10 + u64::from(digit - b'0'));
            let span =
                Duration::from_secs(date.0.abs() as u64) + Duration::from_nanos((tenths + 5) / 10);
            let time = if date.0 < 0.0 {
                UNIX_EPOCH.checked_sub(span)
            } else {
                UNIX_EPOCH.checked_add(span)
            };
            time.ok_or_else(|| {
                Error::data(format!("this platform's SystemTime cannot hold {date}"))
            })
        }
    }
}

impl Serialize for Date {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.as_secs() {
            _ if !is_native::<S::Error>() => serialize_foreign(&self.to_string(), serializer),
            Some(seconds) => serialize_tag(TAG, &seconds, serializer),
            None => serialize_tag(TAG, &self.0, serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Date {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if is_native::<D::Error>() {
            return deserialize_tag(Some(TAG), deserializer).map(|tagged| {
                let Seconds(date) = tagged.value;
                date
            });
        }
        deserialize_foreign::<String, D>(deserializer)?.parse().map_err(de::Error::custom)
    }
}

/// The content of the tag.
struct Seconds(Date);

impl<'de> Deserialize<'de> for Seconds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct SecondsVisitor;

        impl Visitor<'_> for SecondsVisitor {
            type Value = f64;

            fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.write_str("seconds since 1970, as an integer or a float")
            }

            fn visit_u64<E: de::Error>(self, seconds: u64) -> Result<f64, E> {
                Ok(seconds as f64)
            }

            fn visit_i64<E: de::Error>(self, seconds: i64) -> Result<f64, E> {
                Ok(seconds as f64)
            }

            fn visit_f64<E: de::Error>(self, seconds: f64) -> Result<f64, E> {
                Ok(seconds)
            }
        }

        Date::from_secs_f64(deserializer.deserialize_any(SecondsVisitor)?)
            .map(Self)
            .map_err(de::Error::custom)
    }
}
