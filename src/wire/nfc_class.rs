//! The layout of a character's entry in the NFC table. The build script shares this file.

/// Code points in a block of the table.
pub const BLOCK: usize = 64;
/// A later character may compose with this one, or with a part of it.
pub const JOINS_FORWARD: u16 = 1;
/// It may compose with an earlier character: `NFC_Quick_Check=Maybe`.
pub const JOINS_BACKWARD: u16 = 2;
/// It never occurs in NFC: `NFC_Quick_Check=No`.
pub const FORBIDDEN: u16 = 4;
/// The high byte is the canonical combining class.
pub const ORDER_SHIFT: u32 = 8;
