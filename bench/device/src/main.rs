//! A program that decodes four kinds of message and encodes them again, to measure its flash.
//!
//! It is `no_std` on a target without an operating system, and a filter everywhere else.

#![cfg_attr(target_os = "none", no_std, no_main)]

extern crate alloc;

mod messages;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::messages::{Hello, Payment, Reply, SignRequest};

/// Errors are shown, so that their messages count toward the size.
fn shown(error: impl Display) -> String {
    format!("{error}")
}

#[allow(unreachable_code, clippy::extra_unused_type_parameters, reason = "features pick the body")]
fn echo<T: Serialize + DeserializeOwned>(input: &[u8]) -> Result<Vec<u8>, String> {
    #[cfg(any(feature = "serde-derive", feature = "own-derive"))]
    return dcbor_serde::to_vec(&dcbor_serde::from_slice::<T>(input).map_err(shown)?)
        .map_err(shown);
    #[cfg(feature = "minicbor-serde")]
    return minicbor_serde::to_vec(minicbor_serde::from_slice::<T>(input).map_err(shown)?)
        .map_err(shown);
    #[cfg(feature = "ciborium")]
    return {
        let (value, mut output) =
            (ciborium::from_reader::<T, _>(input).map_err(shown)?, Vec::new());
        ciborium::into_writer(&value, &mut output).map(|()| output).map_err(shown)
    };
    Ok(input.into())
}

/// The first byte of a packet says which message follows.
fn answer(packet: &[u8]) -> Vec<u8> {
    let answer = match packet {
        [b'h', message @ ..] => echo::<Hello>(message),
        [b'p', message @ ..] => echo::<Payment>(message),
        [b's', message @ ..] => echo::<SignRequest>(message),
        [b'r', message @ ..] => echo::<Reply>(message),
        _ => Err(shown("no such message")),
    };
    answer.unwrap_or_else(String::into_bytes)
}

#[cfg(not(target_os = "none"))]
fn main() -> std::io::Result<()> {
    use std::io::{Read, Write};

    let mut packet = Vec::new();
    std::io::stdin().read_to_end(&mut packet)?;
    std::io::stdout().write_all(&answer(&packet))
}

#[cfg(target_os = "none")]
mod bare {
    use core::hint::{black_box, spin_loop};

    #[global_allocator]
    static HEAP: emballoc::Allocator<16_384> = emballoc::Allocator::new();

    /// `black_box` stands in for the device's port, so that the compiler knows no input.
    #[unsafe(no_mangle)]
    extern "C" fn _start() -> ! {
        loop {
            black_box(super::answer(black_box(&[])));
        }
    }

    #[panic_handler]
    fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
        loop {
            spin_loop();
        }
    }
}
