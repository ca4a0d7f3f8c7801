//! Stored bytes decode, and the same value keeps the same bytes.

use crate::common::golden::rows;

#[test]
fn every_row_is_written_and_read_as_frozen() {
    for row in rows() {
        assert_eq!(hex::encode(&row.written), hex::encode(&row.frozen), "{}", row.notation);
        assert!(row.reads_back, "{}", row.notation);
    }
}

#[test]
fn so_is_every_row_of_the_derive_and_of_the_other_profiles() {
    use crate::common::golden::{cde_rows, dag_cbor_rows, protocol_rows};
    for row in protocol_rows().into_iter().chain(cde_rows()).chain(dag_cbor_rows()) {
        assert_eq!(hex::encode(&row.written), hex::encode(&row.frozen), "{}", row.notation);
        assert!(row.reads_back, "{}", row.notation);
    }
}
