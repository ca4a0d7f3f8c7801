//! Reading any sender's CBOR.
//!
//! There is one decoder, and it reads only sorted, shortest CBOR. So it is first tried on the input
//! itself, which costs canonical input nothing. If that fails it reads again, from a mended copy
//! where need be, with an [`InputSource`](crate::de::InputSource) that leads back to what was
//! received.

mod rewrites;
mod source;
mod twins;

use serde::de::DeserializeOwned;

use self::source::Arrival;
use crate::de::{Decoder, Inherited, Reading, Report};
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::wire::explain;
use crate::wire::head::MAP;

/// Decodes the one item in `cbor`, which may be any well-formed CBOR.
///
/// Keys may come in any order, and heads and floats in any width. Lengths may be indefinite. A
/// number fills any type that holds it exactly, text stays as it is, `undefined` reads as null, and
/// tag 55799 is passed in front of the item. A key is never converted, and two keys of one value
/// are refused. Errors have their offset in `cbor`.
///
/// What [`from_slice`](crate::from_slice) accepts reads as the same value, and is not copied. Other
/// input is read a second time, so `T`'s `Deserialize` impl may run more than once. To hash or
/// verify a part of the input, read that part as a [`Received`](crate::Received).
///
/// ```
/// #[derive(serde::Deserialize, PartialEq, Debug)]
/// struct Claims { exp: u64, sub: String }
///
/// // {_ "sub": (_ "a", "b"), "exp": 100.0}
/// let cbor = b"\xbf\x63sub\x7f\x61a\x61b\xff\x63exp\xf9\x56\x40\xff";
/// let claims: Claims = dcbor_serde::from_slice_lenient(cbor)?;
/// assert_eq!(claims, Claims { exp: 100, sub: "ab".into() });
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn from_slice_lenient<T: DeserializeOwned>(cbor: &[u8]) -> Result<T> {
    Options::new().from_slice_lenient(cbor)
}

/// [`from_slice_lenient`] for the first item. The bytes after it come back unchecked.
///
/// ```
/// let (first, rest) = dcbor_serde::take_from_slice_lenient::<u8>(&[0x18, 0x01, 0xff])?;
/// assert_eq!((first, rest), (1, &[0xff][..]));
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn take_from_slice_lenient<T: DeserializeOwned>(cbor: &[u8]) -> Result<(T, &[u8])> {
    Options::new().take_from_slice_lenient(cbor)
}

impl Options {
    /// [`from_slice_lenient`] with these options. Under
    /// [`Profile::DagCbor`](crate::Profile::DagCbor) it relaxes only order, widths, indefinite
    /// lengths and -0.0.
    pub fn from_slice_lenient<T: DeserializeOwned>(&self, cbor: &[u8]) -> Result<T> {
        // This has the effect of `read`, with its usual case compiled for `T`.
        if cbor.starts_with(&SELF_DESCRIBED) {
            return whole(read, self, cbor);
        }
        let mut decoder = Decoder::hopeful(cbor, 0, first_try(self));
        let mut result = decoder.try_whole_item(|de| T::deserialize(de));
        if result.is_err() || decoder.position() != cbor.len() {
            read_in_place_of(&mut result, self, cbor);
        }
        result
    }

    /// [`take_from_slice_lenient`] with these options.
    pub fn take_from_slice_lenient<'a, T: DeserializeOwned>(
        &self,
        cbor: &'a [u8],
    ) -> Result<(T, &'a [u8])> {
        typed(|visit| read(self, cbor, visit)).map(|(value, end)| (value, &cbor[end..]))
    }
}

/// Runs [`read`] or [`read_again`] on input that must be one item.
#[inline(never)]
fn whole<T: DeserializeOwned>(
    read: fn(&Options, &[u8], Visit<'_>) -> Result<usize>,
    options: &Options,
    cbor: &[u8],
) -> Result<T> {
    let (value, end) = typed(|visit| read(options, cbor, visit))?;
    explain::no_trailing_bytes(cbor, end).and(Ok(value))
}

/// Replaces the `result` of a first try. Out of line, that result need not be moved.
#[inline(never)]
fn read_in_place_of<T: DeserializeOwned>(result: &mut Result<T>, options: &Options, cbor: &[u8]) {
    *result = whole(read_again, options, cbor);
}

/// The head of tag 55799, which only says "this is CBOR".
const SELF_DESCRIBED: [u8; 3] = [0xd9, 0xd9, 0xf7];

/// Reads a value of some type from a decoder of any lifetime, and keeps it.
pub type Visit<'a> = &'a mut dyn FnMut(&mut Decoder<'_>) -> Result<()>;

/// Lets `run`, which is compiled once for all types, read a `T`.
#[inline]
pub fn typed<T: DeserializeOwned, R>(run: impl FnOnce(Visit<'_>) -> Result<R>) -> Result<(T, R)> {
    let mut slot = None;
    let outcome = run(&mut |de| T::deserialize(de).map(|value| slot = Some(value)))?;
    Ok((slot.ok_or_else(|| Error::of(ErrorKind::Data))?, outcome))
}

/// Visits the first item of `cbor`, and returns its end.
pub fn read(options: &Options, cbor: &[u8], visit: Visit<'_>) -> Result<usize> {
    let inherited = first_try(options);
    let (start, inherited) = past_self_description(cbor, inherited).unwrap_or((0, inherited));
    let mut decoder = Decoder::hopeful(cbor, start, inherited);
    if decoder.try_whole_item(&mut *visit).is_ok() {
        return Ok(decoder.position());
    }
    read_again(options, cbor, visit)
}

/// With this a decoder succeeds only where a strict one would.
#[inline]
fn first_try(options: &Options) -> Inherited {
    Inherited { reading: Reading::Respelling, ..Inherited::new(options) }
}

#[inline(never)]
fn read_again(options: &Options, cbor: &[u8], visit: Visit<'_>) -> Result<usize> {
    let inherited = Inherited { reading: Reading::Converting, ..Inherited::new(options) };
    let arrival = Arrival::of_document(cbor, inherited)?;
    visit_arrival(&arrival, inherited, visit, &mut Report::default()).and(Ok(arrival.end()))
}

/// Visits the content of a `Verbatim`, as leniently as the decoder around it reads. Offsets in
/// errors count from the start of that content.
pub fn read_verbatim(
    content: &[u8],
    inherited: Inherited,
    visit: Visit<'_>,
    report: &mut Report,
) -> Result<()> {
    let item = if content.is_empty() { &[MAP] } else { content };
    let arrival = Arrival::of_verbatim(item, content.is_empty(), inherited)
        .map_err(|error| explain::in_byte_string(error, 0))?;
    explain::no_trailing_bytes(item, arrival.end())?;
    report.work += content.len() as u64;
    visit_arrival(&arrival, inherited, visit, report)
}

fn visit_arrival(
    arrival: &Arrival<'_>,
    inherited: Inherited,
    visit: Visit<'_>,
    report: &mut Report,
) -> Result<()> {
    let mut visit_from = |(start, inherited): (usize, Inherited)| {
        let inherited = Inherited { work: inherited.work.saturating_sub(report.work), ..inherited };
        arrival.decoder(start, inherited).reporting(report, |de| de.whole_item(&mut *visit))
    };
    let past_tag = past_self_description(arrival.bytes(), inherited);
    let result = match visit_from(past_tag.unwrap_or((0, inherited))) {
        // The type may be one that asks for the tag. The try that gets further has the last word.
        Err(error) if past_tag.is_some() && error.kind() == ErrorKind::Data => {
            visit_from((0, inherited))
                .map_err(|other| if other.offset() > error.offset() { other } else { error })
        }
        result => result,
    };
    result.map_err(|error| arrival.placed(error))
}

/// Where to start, and with what, if `cbor` starts with a tag 55799 that may be passed.
#[inline]
fn past_self_description(cbor: &[u8], inherited: Inherited) -> Option<(usize, Inherited)> {
    let is_lenient =
        inherited.reading != Reading::Strict && inherited.options.profile.choices().lenient_values;
    (cbor.starts_with(&SELF_DESCRIBED) && is_lenient).then_some(())?;
    Some((SELF_DESCRIBED.len(), Inherited { depth: inherited.depth.checked_sub(1)?, ..inherited }))
}
