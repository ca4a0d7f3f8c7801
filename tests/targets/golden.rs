//! The golden rows as a WebAssembly module, which `golden.js` runs.

#[path = "../common/mod.rs"]
pub mod common;

use common::golden::{cde_rows, dag_cbor_rows, dcbor_rows};

/// 1 if the row at `index` is written and read as frozen, 0 if it is not, and -1 past the last.
#[unsafe(no_mangle)]
pub extern "C" fn holds(index: usize) -> i32 {
    let row = dcbor_rows().chain(cde_rows()).chain(dag_cbor_rows()).nth(index);
    row.map_or(-1, |row| (row.written == row.frozen && row.reads_back).into())
}
