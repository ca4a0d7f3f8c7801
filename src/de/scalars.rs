//! Numbers. Each is read only into a type that holds it exactly.

use serde::de::Expected;

use super::decoder::{Decoder, broken};
use crate::error::{Error, Result};
use crate::wire::float;
use crate::wire::head::{self, BYTES, SINGLE, UNSIGNED};
use crate::wire::item::Item;
use crate::wire::number::{self, Wide};

impl Decoder<'_> {
    /// The next item and its end, if it is a basic integer that a `T` holds.
    #[cfg_attr(for_speed, inline(always))]
    fn peek_integer<T: TryFrom<u64> + TryFrom<i64>>(&self) -> Option<(T, usize)> {
        // Nine in ten arbitrary bytes take this form.
        if let (1, Some(value)) =
            (size_of::<T>(), head::one_byte_unsigned(self.input, self.position))
        {
            return Some((T::try_from(value).ok()?, self.position + 2));
        }
        let initial = *self.input.get(self.position)?;
        let is_signed = T::try_from(-1i64).is_ok();
        if initial >= if is_signed { BYTES } else { head::NEGATIVE } {
            return None;
        }
        let (argument, end) = head::argument(self.input, self.position, initial).ok()?;
        let value = if is_signed {
            T::try_from(number::from_parts(initial, argument)?).ok()
        } else {
            T::try_from(argument).ok()
        };
        Some((value?, end))
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn integer<T>(&mut self, expected: &dyn Expected) -> Result<T>
    where
        T: TryFrom<u64> + TryFrom<i64> + TryFrom<u128> + TryFrom<i128>,
    {
        let Some((value, end)) = self.peek_integer() else { return self.other_integer(expected) };
        self.position = end;
        Ok(value)
    }

    #[cold]
    #[inline(never)]
    fn other_integer<T: TryFrom<u128> + TryFrom<i128>>(
        &mut self,
        expected: &dyn Expected,
    ) -> Result<T> {
        let found = self.peek_loose_integer().and_then(|(wide, end)| Some((wide.to()?, end)));
        let (value, end) = found.ok_or_else(|| self.mismatch(expected))?;
        self.position = end;
        Ok(value)
    }

    /// The next integer of any size, and its end. A bignum must be canonical even under
    /// `opaque_bignums`.
    #[cfg_attr(for_speed, inline(always))]
    fn peek_wide(&self) -> Result<Option<(Wide, usize)>> {
        Ok(match self.peek_item()? {
            (Item::Tag(tag), content) if number::is_bignum(tag) => {
                match number::check_bignum(self.input, content) {
                    Err(_) if self.is_loose_bignum(tag, content) => return Ok(None),
                    checked => checked.map_err(|kind| Error::of(kind).or_at(self.position))?,
                }
                self.rules.depth.checked_sub(1).ok_or_else(|| broken(()))?;
                let initial = head::initial(self.input, content).map_err(broken)?;
                let (digits, end) = head::string(self.input, content, initial).map_err(broken)?;
                number::magnitude(digits).map(|magnitude| (Wide { tag, magnitude }, end))
            }
            (item, end) => item.as_integer().map(|wide| (wide, end)),
        })
    }

    #[inline]
    pub(super) fn wide<T>(&mut self, expected: &dyn Expected) -> Result<T>
    where
        T: TryFrom<u64> + TryFrom<i64> + TryFrom<u128> + TryFrom<i128>,
    {
        match self.peek_integer() {
            Some((value, end)) => {
                self.position = end;
                Ok(value)
            }
            None => self.other_wide(expected),
        }
    }

    #[inline(never)]
    fn other_wide<T: TryFrom<u128> + TryFrom<i128>>(
        &mut self,
        expected: &dyn Expected,
    ) -> Result<T> {
        let found = self.peek_wide()?.or_else(|| self.peek_loose_integer());
        let found = found.and_then(|(wide, end)| Some((wide.to()?, end)));
        let (value, end) = found.ok_or_else(|| self.out_of_range(expected))?;
        self.position = end;
        Ok(value)
    }

    #[cold]
    fn out_of_range(&self, expected: &dyn Expected) -> Error {
        match self.peek_item() {
            // Anywhere else, a lenient read would have converted it.
            Ok((Item::Tag(tag), content))
                if self.is_loose_bignum(tag, content)
                    && self.lenient().is_some_and(|source| source.is_in_key(self.position)) =>
            {
                serde::de::Error::custom(format_args!(
                    "expected {expected}, found a bignum, which is not converted in a key"
                ))
            }
            Ok((Item::Tag(tag), _)) if number::is_bignum(tag) => serde::de::Error::custom(
                format_args!("expected {expected}, found a bignum outside its range"),
            ),
            _ => self.mismatch(expected),
        }
    }

    /// The next item and its end, if it is a plain float, or an integer that is sure to be exact.
    #[cfg_attr(for_speed, inline(always))]
    fn peek_plain_double(&self, exact_bits: u32) -> Option<(f64, usize)> {
        let initial = *self.input.get(self.position)?;
        if initial >= BYTES {
            return float::read_plain(self.input, self.position, initial, self.rules.profile);
        }
        // Whole floats come in mixed widths, which the processor cannot predict.
        let (argument, end) = head::mixed_argument(self.input, self.position)?;
        let is_exact = argument >> exact_bits == 0 && self.options.profile.reduces_floats();
        is_exact.then_some((number::from_parts(initial, argument)? as f64, end))
    }

    /// [`double`](Self::double), with only its commonest case in line.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn compact_double(&mut self) -> Result<f64> {
        #[inline(never)]
        fn apart(de: &mut Decoder<'_>) -> Result<f64> {
            de.double()
        }
        let Some((value, end)) = float::read_plain_double(self.input, self.position) else {
            return apart(self);
        };
        self.position = end;
        Ok(value)
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn double(&mut self) -> Result<f64> {
        let (value, end) = match self.peek_plain_double(f64::MANTISSA_DIGITS) {
            Some(plain) => plain,
            None => self.peek_double()?,
        };
        self.position = end;
        Ok(value)
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn single(&mut self) -> Result<f32> {
        let plain = match self.input.get(self.position) {
            Some(&SINGLE) => {
                float::read_plain(self.input, self.position, SINGLE, self.rules.profile)
            }
            Some(UNSIGNED..head::DOUBLE) => self.peek_plain_double(f32::MANTISSA_DIGITS),
            _ => None,
        };
        let (value, end) = match plain {
            Some((value, end)) => (value as f32, end),
            None => self.peek_single()?,
        };
        self.position = end;
        Ok(value)
    }

    #[cold]
    fn peek_single(&self) -> Result<(f32, usize)> {
        let (value, end) = self.peek_double()?;
        let value = float::narrow(value);
        Ok((value.ok_or_else(|| self.mismatch(&"a number that an f32 holds exactly"))?, end))
    }

    /// A float, or an integer that a double holds exactly, and its end.
    #[cold]
    fn peek_double(&self) -> Result<(f64, usize)> {
        let ((item, end), reduces) =
            (self.peek_respelled()?, self.options.profile.reduces_floats());
        let value = match item {
            Item::Float(value) => Some(value),
            Item::Unsigned(value) if reduces => float::exact_double(value.into()),
            Item::Negative(value) if reduces => float::exact_double(value.into()),
            _ => None,
        };
        value.map(|value| (value, end)).or_else(|| self.peek_converted_float()).ok_or_else(|| {
            let converts =
                self.lenient().is_some() && self.options.profile.choices().lenient_values;
            self.mismatch(&if reduces || converts {
                "a number that a float holds exactly"
            } else {
                "a float"
            })
        })
    }
}
