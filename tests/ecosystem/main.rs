//! The crate with other people's types, formats and implementations, and its examples.

#[path = "../common/mod.rs"]
mod common;

mod adapters;
mod blocks;
mod both;
mod cose;
mod dag_cbor;
mod dates;
mod differences;
mod examples;
mod growth;
mod json;
mod links;
mod migrating;
mod notation;
mod plain_schemas;
mod published;
mod real_types;
mod recipe;
mod reference;
mod schemas;
mod sender_schemas;
mod senders;
mod sets;
mod signatures;
mod sockets;
mod surprises;
