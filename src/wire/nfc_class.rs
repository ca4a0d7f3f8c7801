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
