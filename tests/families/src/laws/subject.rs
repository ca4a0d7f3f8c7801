//! One type in one way, behind function pointers, so that the laws are compiled only once.

use dcbor_serde::{ErrorKind, Options};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::specimen::Specimen;
use crate::value::Val;

pub struct Refusal {
    pub message: String,
    pub is_work_limit: bool,
}

pub type Outcome<T> = Result<T, Refusal>;
type Write = fn(&Val, Options) -> Outcome<Vec<u8>>;
type Read = fn(&[u8], Options) -> Outcome<Val>;

/// A way to write and read the type. Other crates ignore the options.
#[derive(Clone, Copy)]
pub struct Format {
    pub write: Write,
    pub read: Read,
}

#[derive(Clone, Copy)]
pub struct Subject {
    pub dcbor: Format,
    pub lenient: Option<Read>,
    pub json: Option<Format>,
    pub ipld: Option<Format>,
}

/// A `Write` that makes the value and hands it to this call.
macro_rules! writer {
    (|$value:ident, $options:tt| $call:expr) => {
        |val, $options| {
            let Some($value) = T::make(val) else {
                return Err(refusal(&"a Verbatim cannot be made"));
            };
            match $call {
                Ok(bytes) => Ok(bytes),
                Err(error) => Err(refusal(&error)),
            }
        }
    };
}

/// A `Read` that views what this call returns.
macro_rules! reader {
    (|$bytes:ident, $options:tt| $call:expr, $refusal:ident) => {
        |$bytes, $options| match &$call {
            Ok(value) => Ok(T::view(value)),
            Err(error) => Err($refusal(error)),
        }
    };
}

impl Subject {
    pub const fn of<T: Specimen + Serialize + DeserializeOwned>() -> Self {
        let dcbor = Format {
            write: writer!(|value, options| options.to_vec(&value)),
            read: reader!(|bytes, options| options.from_slice(bytes), own_refusal),
        };
        Self { dcbor, lenient: None, json: None, ipld: None }
    }

    #[cfg(feature = "lenient")]
    pub const fn lenient<T: Specimen + DeserializeOwned>(mut self) -> Self {
        self.lenient =
            Some(reader!(|bytes, options| options.from_slice_lenient(bytes), own_refusal));
        self
    }

    pub const fn json<T: Specimen + Serialize + DeserializeOwned>(mut self) -> Self {
        self.json = Some(Format {
            write: writer!(|value, _| serde_json::to_vec(&value)),
            read: reader!(|bytes, _| serde_json::from_slice(bytes), refusal),
        });
        self
    }

    #[cfg(feature = "dag-cbor")]
    pub const fn ipld<T: Specimen + Serialize + DeserializeOwned>(mut self) -> Self {
        self.ipld = Some(Format {
            write: writer!(|value, _| serde_ipld_dagcbor::to_vec(&value)),
            read: reader!(|bytes, _| serde_ipld_dagcbor::from_slice(bytes), refusal),
        });
        self
    }
}

fn refusal(error: &dyn std::fmt::Display) -> Refusal {
    Refusal { message: error.to_string(), is_work_limit: false }
}

fn own_refusal(error: &dcbor_serde::Error) -> Refusal {
    Refusal { is_work_limit: error.kind() == ErrorKind::WorkLimit, ..refusal(error) }
}
