//! Advice for errors that serde's buffer causes, and words as if the input were at fault.

use crate::error::Error;

/// `error`, which was raised after the buffer had taken part of the document, with its likely cause.
#[cold]
pub fn after_buffering(error: Error) -> Error {
    let message = error.message();
    let cause = if message.starts_with("data did not match any variant") {
        "hides why. It cannot read integer labels, raw values, 128-bit integers or types such as \
         IpAddr, which need Options::human_readable there"
    } else if message.starts_with("missing field `int:")
        || message.starts_with("expected field identifier, found the integer")
    {
        "cannot match integer labels"
    } else if message.ends_with("128 is not supported") {
        "has no 128-bit integers, except in a Value"
    } else {
        return error;
    };
    error.advise(&alloc::format!(
        "serde's buffer (flatten, untagged and tagged enums) {cause}; dcbor_serde::derive reads \
         without that buffer"
    ))
}
