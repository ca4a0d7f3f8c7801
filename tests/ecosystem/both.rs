//! The same types and tests under serde's derive and under the crate's.

/// Makes the modules `serdes` and `ours`. Each has the types, with that derive, and the other items.
macro_rules! under_both_derives {
    (types { $($type:item)* } $($item:item)*) => {
        mod serdes {
            use super::*;
            crate::types! { $($type)* }
            $($item)*
        }
        mod ours {
            use super::*;
            crate::ours! { $($type)* }
            $($item)*
        }
    };
}
pub(crate) use under_both_derives;
