//! The layout of the NFC tables. The build script, which derives them, shares this file.
//!
//! Each character has an entry of one byte. The low four bits say what it *minds* in the character
//! before it, and the high four what it *shows* to the one after it. Text in which no character
//! minds its neighbour is in NFC, and nothing composes or moves across one that minds nothing.

/// Code points in a block of the table of entries.
pub const BLOCK: usize = 64;
/// From the bits that a character minds to the matching bits that one shows.
pub const SHOWS: u32 = 4;

/// It never occurs in NFC (`NFC_Quick_Check=No`), so it minds what every character shows.
pub const FORBIDDEN: u8 = 1;
/// It may compose with an earlier character (`NFC_Quick_Check=Maybe`).
/// Shown by whatever it could compose with, or reach past.
pub const JOINS: u8 = 2;
/// It is a mark of a low combining class, so it may be out of order after any other mark.
pub const EARLY_MARK: u8 = 4;
/// It is a mark of a high class, so it is in order after an early one, as a Thai tone after a vowel.
pub const LATE_MARK: u8 = 8;

/// The entry of a character that has no part in normalization.
pub const PLAIN: u8 = FORBIDDEN << SHOWS;

/// The bits of an entry that say what a character minds.
pub const MINDS: u8 = FORBIDDEN | JOINS | EARLY_MARK | LATE_MARK;

/// The bits of a code point. A decomposition is three of them in one number: the character, its
/// first part, and its second part or zero.
pub const CODE_BITS: u32 = 21;
