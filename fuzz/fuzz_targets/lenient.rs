//! `canonicalize` gives valid bytes, is idempotent and leaves valid bytes alone, and `Verbatim`
//! agrees with it. `annotate` is safe to print.
#![no_main]

use dcbor_serde::{Bytes, Error, RawValue, Verbatim};
use dcbor_serde_fuzz::PROFILES;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for options in PROFILES {
        let (valid, mended) = (options.validate(bytes).is_ok(), options.canonicalize(bytes));
        match &mended {
            Ok(mended) => {
                options.validate(mended).unwrap();
                assert_eq!(&options.canonicalize(mended).unwrap(), mended);
                assert_eq!(mended == bytes, valid);
                assert_eq!(options.canonicalize_first(bytes).unwrap(), (mended.clone(), &[][..]));
            }
            Err(error) => assert!(!valid && error.offset().unwrap() <= bytes.len()),
        }
        assert!(!options.annotate(bytes).contains(|c: char| c.is_control() && c != '\n'));

        // The byte string takes a level.
        let (deeper, wrapped) =
            (options.max_depth(257), options.to_vec(Bytes::new(bytes)).unwrap());
        let kept = deeper.from_slice_exact::<Verbatim<RawValue>>(&wrapped).ok();
        assert!(kept.as_ref().is_none_or(|kept| kept.as_bytes() == bytes));
        // Only `canonicalize` refuses to move the items that tags 25 and 29 count.
        let is_reference = |error: &Error| error.to_string().contains("refers to an earlier item");
        if !mended.as_ref().is_err_and(is_reference) {
            let expected = if bytes.is_empty() { Some(vec![0xa0]) } else { mended.ok() };
            assert_eq!(kept.map(|kept| kept.into_inner().into_vec()), expected);
        }
    }
});
