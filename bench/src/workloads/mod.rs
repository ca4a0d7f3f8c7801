//! The eight workloads. Fields are declared in their natural order, never sorted.

/// Declares structs with the derives that every workload needs.
#[macro_export]
macro_rules! records {
    ($($item:item)*) => {$(
        #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        $item
    )*};
}

pub mod corpus;
pub mod synthetic;
