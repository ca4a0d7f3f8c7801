//! Heads: an initial byte and its argument (RFC 8949 §3), in their shortest form (§4.2.1).

use alloc::vec::Vec;

use crate::error::ErrorKind;

// The major types, in their place in the initial byte.
pub const UNSIGNED: u8 = 0x00;
pub const NEGATIVE: u8 = 0x20;
pub const BYTES: u8 = 0x40;
pub const TEXT: u8 = 0x60;
pub const ARRAY: u8 = 0x80;
pub const MAP: u8 = 0xa0;
pub const TAG: u8 = 0xc0;
pub const SIMPLE: u8 = 0xe0;

// Whole initial bytes of major type 7.
pub const FALSE: u8 = 0xf4;
pub const TRUE: u8 = 0xf5;
pub const NULL: u8 = 0xf6;
pub const LONG_SIMPLE: u8 = 0xf8;
pub const HALF: u8 = 0xf9;
pub const SINGLE: u8 = 0xfa;
pub const DOUBLE: u8 = 0xfb;
pub const BREAK: u8 = 0xff;

const INFO: u8 = 0x1f;
const INDEFINITE: u8 = 31;

/// The major type of an initial byte.
#[inline(always)]
pub const fn major(initial: u8) -> u8 {
    initial & !INFO
}

/// Whether an initial byte opens a string, array or map of indefinite length.
pub const fn is_indefinite(initial: u8) -> bool {
    initial & INFO == INDEFINITE && matches!(major(initial), BYTES | TEXT | ARRAY | MAP)
}

/// How many bytes of argument follow an initial byte, if any do.
#[inline(always)]
pub const fn width(initial: u8) -> Option<usize> {
    match initial & INFO {
        info @ 24..28 => Some(1 << (info - 24)),
        _ => None,
    }
}

/// The additional information of the shortest head that holds `argument`.
#[inline(always)]
const fn shortest(argument: u64) -> u8 {
    match argument {
        0..24 => argument as u8,
        24..=0xff => 24,
        0x100..=0xffff => 25,
        0x1_0000..=0xffff_ffff => 26,
        _ => 27,
    }
}

/// A head. The derived order is the bytewise order of the encodings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Head {
    pub initial: u8,
    pub argument: u64,
}

impl Head {
    /// The shortest head of this major type and argument.
    #[inline(always)]
    pub const fn new(major: u8, argument: u64) -> Self {
        Self { initial: major | shortest(argument), argument }
    }

    /// The head of a string, array or map.
    #[inline(always)]
    pub const fn sized(major: u8, len: usize) -> Self {
        Self::new(major, len as u64)
    }

    /// `false`, `true` or `null`.
    #[inline(always)]
    pub const fn simple(initial: u8) -> Self {
        Self { initial, argument: 0 }
    }

    #[inline(always)]
    pub const fn bool(value: bool) -> Self {
        Self::simple(if value { TRUE } else { FALSE })
    }

    /// The first eight bytes of this head and the bytes of `after`, all big-endian.
    #[inline(always)]
    pub const fn prefix(self, after: u64) -> u64 {
        let rest = match self.initial & INFO {
            0..24 => after,
            info @ 24..27 => {
                let bits = 8 << (info - 24);
                self.argument << (64 - bits) | after >> bits
            }
            _ => self.argument,
        };
        (self.initial as u64) << 56 | rest >> 8
    }

    #[inline(always)]
    pub fn write(self, out: &mut Vec<u8>) {
        #[inline(always)]
        fn put<const N: usize>(out: &mut Vec<u8>, head: Head) {
            let mut bytes = [head.initial; N];
            bytes[1..].copy_from_slice(&head.argument.to_be_bytes()[9 - N..]);
            out.extend_from_slice(&bytes);
        }
        match self.initial & INFO {
            0..24 => out.push(self.initial),
            24 => put::<2>(out, self),
            25 => put::<3>(out, self),
            26 => put::<5>(out, self),
            _ => put::<9>(out, self),
        }
    }
}

/// The initial byte at `at`.
#[inline(always)]
pub fn initial(input: &[u8], at: usize) -> Result<u8, ErrorKind> {
    input.get(at).copied().ok_or(ErrorKind::UnexpectedEof)
}

/// The argument of the head at `at`, which starts with `initial`, and the head's end.
#[cfg_attr(not(debug_assertions), inline(always))]
fn read<const SHORTEST: bool>(
    input: &[u8],
    at: usize,
    initial: u8,
) -> Result<(u64, usize), ErrorKind> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take<const N: usize, const SHORTEST: bool>(
        input: &[u8],
        from: usize,
        info: u8,
    ) -> Result<(u64, usize), ErrorKind> {
        let bytes = input.get(from..).and_then(<[u8]>::first_chunk::<N>);
        let mut wide = [0; 8];
        wide[8 - N..].copy_from_slice(bytes.ok_or(ErrorKind::UnexpectedEof)?);
        let argument = u64::from_be_bytes(wide);
        if SHORTEST && shortest(argument) != info {
            return Err(ErrorKind::NonShortestHead);
        }
        Ok((argument, from + N))
    }
    let info = initial & INFO;
    if info < 24 {
        return Ok((info.into(), at + 1));
    }
    match info {
        24 => take::<1, SHORTEST>(input, at + 1, 24),
        25 => take::<2, SHORTEST>(input, at + 1, 25),
        26 => take::<4, SHORTEST>(input, at + 1, 26),
        27 => take::<8, SHORTEST>(input, at + 1, 27),
        _ if is_indefinite(initial) => Err(ErrorKind::IndefiniteLength),
        _ => Err(ErrorKind::Malformed),
    }
}

/// The integer, length or tag number at `at`, which must be in its shortest form, and its end.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn argument(input: &[u8], at: usize, initial: u8) -> Result<(u64, usize), ErrorKind> {
    read::<true>(input, at, initial)
}

/// Like [`argument`], in any width: the bits of a float, or a head of ordinary CBOR.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn any_argument(input: &[u8], at: usize, initial: u8) -> Result<(u64, usize), ErrorKind> {
    read::<false>(input, at, initial)
}

/// The `len` bytes at `from`, and their end.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn payload(input: &[u8], from: usize, len: u64) -> Result<(&[u8], usize), ErrorKind> {
    let bytes = usize::try_from(len).ok().and_then(|len| input.get(from..)?.get(..len));
    bytes.map(|bytes| (bytes, from + bytes.len())).ok_or(ErrorKind::UnexpectedEof)
}

/// The content of the byte or text string at `at`, and its end.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn string(input: &[u8], at: usize, initial: u8) -> Result<(&[u8], usize), ErrorKind> {
    let (len, from) = argument(input, at, initial)?;
    payload(input, from, len)
}
