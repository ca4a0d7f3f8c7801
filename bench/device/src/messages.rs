//! What a hardware wallet and its host say to each other.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

#[cfg(feature = "own-derive")]
use dcbor_serde::derive::{Deserialize, Serialize};
#[cfg(not(feature = "own-derive"))]
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Hello {
    version: u16,
    device_name: String,
    #[serde(with = "serde_bytes")]
    public_key: Vec<u8>,
    features: Vec<String>,
    battery: Option<f32>,
}

#[derive(Serialize, Deserialize)]
pub struct Payment {
    address: String,
    amount: u64,
    is_change: bool,
}

#[derive(Serialize, Deserialize)]
pub struct SignRequest {
    id: u32,
    path: Vec<u32>,
    payments: Vec<Payment>,
    fee: u64,
    expires_at: i64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    memo: Option<String>,
    labels: BTreeMap<String, String>,
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Busy,
    Refused(String),
    Progress(u8, u8),
    Signed {
        id: u32,
        #[serde(with = "serde_bytes")]
        signature: Vec<u8>,
    },
}
