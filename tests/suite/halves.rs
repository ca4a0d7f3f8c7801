//! `as_float`, for the floats of 16 bits.

use dcbor_serde::*;
use half::{bf16, f16};

use crate::common::*;
use crate::types;

types! {
    struct Half(#[serde(with = "as_float")] f16);
    struct Brain(#[serde(with = "as_float")] bf16);
    struct Many {
        #[serde(with = "as_float")] a: Option<f16>,
        #[serde(with = "as_float")] b: Vec<Option<bf16>>,
    }
}

#[test]
fn they_are_numbers() {
    both_ways(Half(f16::from_f32(2.0)), "02");
    both_ways(Brain(bf16::from_f32(1.5)), "f93e00");
    both_ways(Brain(bf16::from_bits(0x0001)), "fa00010000");
    both_ways(Many { a: None, b: vec![Some(bf16::NEG_ONE), None] }, "a2 6161 f6 6162 82 20 f6");
    round_trip_everywhere(Many {
        a: Some(f16::MAX),
        b: vec![Some(bf16::MIN), Some(bf16::EPSILON)],
    });
    assert_eq!(DAG_CBOR.to_vec(&Half(f16::ONE)).unwrap(), hex("fb3ff0000000000000"));
    // Without the attribute, they are the integer of their bits.
    both_ways(f16::ONE, "193c00");
}

#[test]
fn every_pattern_of_bits_comes_back_under_cde() {
    for bits in 0..=u16::MAX {
        let bytes =
            CDE.to_vec(&(Half(f16::from_bits(bits)), Brain(bf16::from_bits(bits)))).unwrap();
        assert_eq!(bytes[1..4], [&[0xf9][..], &bits.to_be_bytes()].concat());
        let (Half(half), Brain(brain)) = CDE.from_slice(&bytes).unwrap();
        assert_eq!((half.to_bits(), brain.to_bits()), (bits, bits));
    }
}

#[test]
fn only_an_exact_fit_is_read() {
    for input in ["190801", "1a00010000", "fa3dcccccd", "fb3ff0000000000001", "1b0020000000000001"]
    {
        refuses::<Half>(input, "Data@0", "holds exactly");
        assert!(read::<Untagged<Half>>(input).is_err(), "{input}");
    }
    refuses::<Brain>("190101", "Data@0", "a bf16 holds exactly");
    assert_eq!(verdict(CDE.from_slice::<Half>(&hex("fa7fc00001"))), "Data@0");
    assert_eq!(verdict(CDE.from_slice::<Half>(&hex("02"))), "Data@0");
    assert_eq!(CDE.from_slice_lenient::<Half>(&hex("02")).unwrap(), Half(f16::from_f32(2.0)));
}

#[test]
fn json_has_them_as_numbers_too() {
    for bits in 0..0x7c00 {
        let pair = (Half(f16::from_bits(bits)), Brain(bf16::from_bits(bits)));
        let json = serde_json::to_string(&pair).unwrap();
        assert_eq!(serde_json::from_str::<(Half, Brain)>(&json).unwrap(), pair, "{json}");
    }
    assert_eq!(serde_json::to_string(&Half(f16::from_f32(1.5))).unwrap(), "1.5");
    for inexact in ["1.0000000001", "1e-50", "-1e-50", "5e-324", "1e39", "9.1836e-41"] {
        assert!(serde_json::from_str::<Half>(inexact).is_err(), "{inexact}");
        assert!(serde_json::from_str::<Brain>(inexact).is_err(), "{inexact}");
    }
    assert_eq!(serde_json::from_str::<Half>("-0.0").unwrap().0.to_bits(), 0x8000);
}
