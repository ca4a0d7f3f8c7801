//! Stored bytes decode, and the same value keeps the same bytes.

use crate::common::golden::rows;

#[test]
fn every_row_is_written_and_read_as_frozen() {
    for row in rows() {
        assert_eq!(hex::encode(&row.written), hex::encode(&row.frozen), "{}", row.notation);
        assert!(row.reads_back, "{}", row.notation);
    }
}
