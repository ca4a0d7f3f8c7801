//! The crate with other people's types, formats and implementations, and its examples.

#[path = "../common/mod.rs"]
mod common;

mod blocks;
mod both;
mod cose;
mod dag_cbor;
mod dates;
mod differences;
mod examples;
mod json;
mod links;
mod migrating;
mod notation;
mod plain_schemas;
mod published;
mod real_types;
mod reference;
mod schemas;
mod sets;
mod signatures;
mod sockets;
mod surprises;
