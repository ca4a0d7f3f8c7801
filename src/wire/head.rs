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
pub const UNDEFINED: u8 = 0xf7;
pub const LONG_SIMPLE: u8 = 0xf8;
pub const HALF: u8 = 0xf9;
pub const SINGLE: u8 = 0xfa;
pub const DOUBLE: u8 = 0xfb;
pub const BREAK: u8 = 0xff;

const INFO: u8 = 0x1f;
const INDEFINITE: u8 = 31;

/// The major type of an initial byte.
#[cfg_attr(for_speed, inline(always))]
pub const fn major(initial: u8) -> u8 {
    initial & !INFO
}

/// Whether an initial byte opens a string, array or map of indefinite length.
pub const fn is_indefinite(initial: u8) -> bool {
    initial & INFO == INDEFINITE && matches!(major(initial), BYTES | TEXT | ARRAY | MAP)
}

/// How many bytes of argument follow an initial byte, if any do.
#[cfg_attr(for_speed, inline(always))]
pub const fn width(initial: u8) -> Option<usize> {
    match initial & INFO {
        info @ 24..28 => Some(1 << (info - 24)),
        _ => None,
    }
}

/// The least argument that needs 1, 2, 4 and 8 bytes.
const LEAST: [u64; 4] = [24, 1 << 8, 1 << 16, 1 << 32];

/// The additional information of the shortest head that holds `argument`.
#[cfg_attr(for_speed, inline(always))]
const fn shortest(argument: u64) -> u8 {
    match argument {
        _ if argument < LEAST[0] => argument as u8,
        _ if argument < LEAST[1] => 24,
        _ if argument < LEAST[2] => 25,
        _ if argument < LEAST[3] => 26,
        _ => 27,
    }
}

/// Appends an initial byte and `N - 1` bytes of argument.
#[cfg_attr(for_speed, inline(always))]
fn put<const N: usize>(out: &mut Vec<u8>, initial: u8, argument: u64) {
    let mut bytes = [initial; N];
    bytes[1..].copy_from_slice(&argument.to_be_bytes()[9 - N..]);
    out.extend_from_slice(&bytes);
}

/// Has the effect of [`Head::new`] and [`Head::write`], without branching on the width twice.
#[cfg_attr(for_speed, inline(always))]
pub fn write_shortest(out: &mut Vec<u8>, major: u8, argument: u64) {
    if argument < LEAST[0] {
        out.push(major | argument as u8);
    } else if argument < LEAST[1] {
        put::<2>(out, major | 24, argument);
    } else if argument < LEAST[2] {
        put::<3>(out, major | 25, argument);
    } else if argument < LEAST[3] {
        put::<5>(out, major | 26, argument);
    } else {
        put::<9>(out, major | 27, argument);
    }
}

/// A head with `width` bytes of argument, at most four, as one number: its bytes from the top
/// down, and their count at the bottom.
#[cfg_attr(for_speed, inline(always))]
pub const fn pack(initial: u8, argument: u64, width: u64) -> u64 {
    (initial as u64) << 56 | argument << (56 - 8 * width) | (1 + width)
}

/// [`Head::new`] in the form of [`pack`], without a branch.
#[cfg_attr(for_speed, inline(always))]
pub fn pack_shortest(major: u8, argument: u32) -> u64 {
    const EMPTY: [u64; 4] = [pack(0, 0, 0), pack(24, 0, 1), pack(25, 0, 2), pack(26, 0, 4)];
    const PLACE: [u64; 4] = [1 << 56, 1 << 48, 1 << 40, 1 << 24];
    let reaches = |least: u64| usize::from(u64::from(argument) >= least);
    let class = reaches(LEAST[0]) + reaches(LEAST[1]) + reaches(LEAST[2]);
    u64::from(major) << 56 | EMPTY[class] | (u64::from(argument) * PLACE[class])
}

#[cfg_attr(for_speed, inline(always))]
pub fn write_packed(out: &mut Vec<u8>, packed: u64) {
    let end = out.len() + packed as usize % 8;
    out.extend_from_slice(&packed.to_be_bytes());
    out.truncate(end);
}

/// A head. The derived order is the bytewise order of the encodings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Head {
    pub initial: u8,
    pub argument: u64,
}

impl Head {
    /// The shortest head of this major type and argument.
    #[cfg_attr(for_speed, inline(always))]
    pub const fn new(major: u8, argument: u64) -> Self {
        Self { initial: major | shortest(argument), argument }
    }

    /// The head of a string, array or map.
    #[cfg_attr(for_speed, inline(always))]
    pub const fn sized(major: u8, len: usize) -> Self {
        Self::new(major, len as u64)
    }

    /// `false`, `true` or `null`.
    #[cfg_attr(for_speed, inline(always))]
    pub const fn simple(initial: u8) -> Self {
        Self { initial, argument: 0 }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub const fn bool(value: bool) -> Self {
        Self::simple(if value { TRUE } else { FALSE })
    }

    /// The first eight bytes of this head and the bytes of `after`, all big-endian.
    #[cfg_attr(for_speed, inline(always))]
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

    #[cfg_attr(for_speed, inline(always))]
    pub fn write(self, out: &mut Vec<u8>) {
        match self.initial & INFO {
            0..24 => out.push(self.initial),
            24 => put::<2>(out, self.initial, self.argument),
            25 => put::<3>(out, self.initial, self.argument),
            26 => put::<5>(out, self.initial, self.argument),
            _ => put::<9>(out, self.initial, self.argument),
        }
    }
}

/// The initial byte at `at`.
#[cfg_attr(for_speed, inline(always))]
pub fn initial(input: &[u8], at: usize) -> Result<u8, ErrorKind> {
    input.get(at).copied().ok_or(ErrorKind::UnexpectedEof)
}

/// The argument of `N` bytes after the initial byte at `at`, and its end.
#[cfg_attr(for_speed, inline(always))]
pub fn wide_argument<const N: usize>(input: &[u8], at: usize) -> Option<(u64, usize)> {
    let mut wide = [0; 8];
    wide[8 - N..].copy_from_slice(&input.get(at..)?.get(..=N)?[1..]);
    Some((u64::from_be_bytes(wide), at + 1 + N))
}

/// The argument of the head at `at`, which starts with `initial`, and the head's end.
#[cfg_attr(for_speed, inline(always))]
fn read<const SHORTEST: bool>(
    input: &[u8],
    at: usize,
    initial: u8,
) -> Result<(u64, usize), ErrorKind> {
    #[cfg_attr(for_speed, inline(always))]
    fn take<const N: usize, const SHORTEST: bool>(
        input: &[u8],
        at: usize,
    ) -> Result<(u64, usize), ErrorKind> {
        let (argument, end) = wide_argument::<N>(input, at).ok_or(ErrorKind::UnexpectedEof)?;
        if SHORTEST && argument < LEAST[N.ilog2() as usize] {
            return Err(ErrorKind::NonShortestHead);
        }
        Ok((argument, end))
    }
    // Comparisons are predicted better than the table that a `match` would jump through.
    let info = initial & INFO;
    if info < 24 {
        Ok((info.into(), at + 1))
    } else if info < 26 {
        if info < 25 { take::<1, SHORTEST>(input, at) } else { take::<2, SHORTEST>(input, at) }
    } else if info < 28 {
        if info < 27 { take::<4, SHORTEST>(input, at) } else { take::<8, SHORTEST>(input, at) }
    } else if is_indefinite(initial) {
        Err(ErrorKind::IndefiniteLength)
    } else {
        Err(ErrorKind::Malformed)
    }
}

/// The integer, length or tag number at `at`, which must be in its shortest form, and its end.
#[cfg_attr(for_speed, inline(always))]
pub fn argument(input: &[u8], at: usize, initial: u8) -> Result<(u64, usize), ErrorKind> {
    read::<true>(input, at, initial)
}

/// Like [`argument`], in any width: the bits of a float, or a head of ordinary CBOR.
#[cfg_attr(for_speed, inline(always))]
pub fn any_argument(input: &[u8], at: usize, initial: u8) -> Result<(u64, usize), ErrorKind> {
    read::<false>(input, at, initial)
}

/// Like [`any_argument`], with nothing for an indefinite length.
#[cfg_attr(for_speed, inline(always))]
pub fn open_argument(
    input: &[u8],
    at: usize,
    initial: u8,
) -> Result<(Option<u64>, usize), ErrorKind> {
    match any_argument(input, at, initial) {
        Ok((argument, end)) => Ok((Some(argument), end)),
        Err(ErrorKind::IndefiniteLength) => Ok((None, at + 1)),
        Err(kind) => Err(kind),
    }
}

/// [`argument`] without a branch on the width, if nine bytes of input are left.
#[cfg_attr(for_speed, inline(always))]
pub fn mixed_argument(input: &[u8], at: usize) -> Option<(u64, usize)> {
    const FLOOR: [u64; 9] = [0, LEAST[0], LEAST[1], 0, LEAST[2], 0, 0, 0, LEAST[3]];
    let &[initial, ref after @ ..] = input.get(at..)?.first_chunk::<9>()?;
    let width = 1u32 << (initial & INFO) >> 24;
    let floor = *FLOOR.get(width as usize)?;
    let wide = u64::from_be_bytes(*after).wrapping_shr(64 - 8 * width);
    let argument = choose(width == 0, (initial & INFO).into(), wide);
    (argument >= floor).then_some((argument, at + 1 + width as usize))
}

/// An `if` with no branch.
#[cfg_attr(for_speed, inline(always))]
pub fn choose(condition: bool, yes: u64, no: u64) -> u64 {
    no ^ (yes ^ no) & u64::from(condition).wrapping_neg()
}

/// The unsigned integer at `at`, if it has one byte of argument and needs it.
#[cfg_attr(for_speed, inline(always))]
pub fn one_byte_unsigned(input: &[u8], at: usize) -> Option<u64> {
    let &[24, argument] = input.get(at..at + 2)? else { return None };
    Some(argument.into()).filter(|&argument| argument >= LEAST[0])
}

/// The `len` bytes at `from`, and their end.
#[cfg_attr(for_speed, inline(always))]
pub fn payload(input: &[u8], from: usize, len: u64) -> Result<(&[u8], usize), ErrorKind> {
    let bytes = usize::try_from(len).ok().and_then(|len| input.get(from..)?.get(..len));
    bytes.map(|bytes| (bytes, from + bytes.len())).ok_or(ErrorKind::UnexpectedEof)
}

/// The content of the byte or text string at `at`, and its end.
#[cfg_attr(for_speed, inline(always))]
pub fn string(input: &[u8], at: usize, initial: u8) -> Result<(&[u8], usize), ErrorKind> {
    let (len, from) = argument(input, at, initial)?;
    payload(input, from, len)
}

/// [`string`], if the item at `at` is of this major type and has a head of one byte.
#[cfg_attr(for_speed, inline(always))]
pub fn short_string(input: &[u8], at: usize, major: u8) -> Option<(&[u8], usize)> {
    let len = usize::from(input.get(at)?.wrapping_sub(major));
    (len < 24).then_some(())?;
    Some((input.get(at + 1..at + 1 + len)?, at + 1 + len))
}
