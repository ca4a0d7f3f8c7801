//! The layout of a character's entry in the NFC table. The build script shares this file.
//!
//! The low four bits say what a character minds in the one before it, and the high four what it
//! shows to the one after it. Text in which no character minds its neighbour is in NFC.

/// Code points in a block of the table.
pub const BLOCK: usize = 64;
/// From the bits that a character minds to the matching bits that one shows.
pub const SHOWS: u32 = 4;

/// It never occurs in NFC (`NFC_Quick_Check=No`), so it minds what every character shows.
pub const FORBIDDEN: u8 = 1;
/// It may compose with an earlier character (`NFC_Quick_Check=Maybe`).
/// Shown by whatever it could compose with, or reach past.
pub const JOINS: u8 = 2;
/// Its combining class is not zero, so it may be out of order after another such mark.
pub const MARK: u8 = 4;

/// The entry of a character that has no part in normalization.
pub const PLAIN: u8 = FORBIDDEN << SHOWS;

/// The bits of an entry that say what a character minds.
pub const MINDS: u8 = FORBIDDEN | JOINS | MARK;

/// Whether a character that starts with the bytes `a`, `b` and `c` is sure to mind nothing. It holds
/// for a continuation byte too. It has no branch, so that a block of text is tested at once.
///
/// The build script holds it against the table, and switches it off if Unicode has outgrown it.
#[cfg_attr(for_speed, inline(always))]
pub const fn is_quiet(a: u8, b: u8, c: u8) -> bool {
    const fn within(byte: u8, least: u8, most: u8) -> bool {
        byte.wrapping_sub(least) <= most - least
    }
    let kana = !((b == 0x80) & within(c, 0xaa, 0xaf) | (b == 0x82) & within(c, 0x99, 0x9a));
    is_quiet_lead(a)
        // Greek, Hebrew and Arabic letters.
        | (a == 0xce) & (b != 0x87) | (a == 0xcf) | (a == 0xd7) & (b >= 0x90)
        | (a == 0xd8) & (b >= 0x9b) | (a == 0xd9) & (b <= 0x8a)
        // Vietnamese, punctuation, kana, Hangul, full-width forms and emoji.
        | (a == 0xe1) & within(b, 0xb8, 0xbb) | (a == 0xe2) & (b == 0x80) & (c >= 0x82)
        | (a == 0xe3) & kana | (a == 0xea) & (b >= 0xb0)
        | (a == 0xef) & (b >= 0xbc) | (a == 0xf0) & (b == 0x9f)
}

/// The part of [`is_quiet`] that one byte decides: Latin, Cyrillic, Han and most of Hangul.
#[cfg_attr(for_speed, inline(always))]
pub const fn is_quiet_lead(a: u8) -> bool {
    (a < 0xcc) | (a & 0xfe == 0xd0) | (a.wrapping_sub(0xe4) <= 9) & (a != 0xea)
}
