//! Wrappers inside one another. Each decoder that reads inside another inherits its state.

use dcbor_serde::ErrorKind::DepthLimit;
use dcbor_serde::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::common::*;

/// A wrapper type that takes one level, and what it puts around the bytes of its content.
trait Wrapper: 'static {
    type Around<T: DeserializeOwned>: DeserializeOwned;
    /// Whether it can be read out of serde's buffer, and whether its content then is.
    const IS_BUFFERED: bool = true;
    const IS_BYTES: bool = false;

    fn wrap(content: Vec<u8>) -> Vec<u8> {
        to_vec(Bytes::new(&content)).unwrap()
    }
}

macro_rules! wrappers {
    ($($name:ident<$content:ident>: $around:ty { $($items:item)* })*) => {$(
        struct $name;
        impl Wrapper for $name {
            type Around<$content: DeserializeOwned> = $around;
            $($items)*
        }
    )*};
}

fn after(prefix: &str, content: Vec<u8>) -> Vec<u8> {
    [hex(prefix), content].concat()
}

wrappers! {
    InEmbedded<T>: Embedded<T> { const IS_BYTES: bool = true; }
    InSeq<T>: EmbeddedSeq<T> { const IS_BYTES: bool = true; }
    InVerbatim<T>: Verbatim<T> { const IS_BUFFERED: bool = false; }
    InTag<T>: Tagged<6, T> { fn wrap(content: Vec<u8>) -> Vec<u8> { after("c6", content) } }
    InAnyTag<T>: AnyTagged<T> { fn wrap(content: Vec<u8>) -> Vec<u8> { after("c7", content) } }
    InMaybeTag<T>: MaybeTagged<8, T> {
        const IS_BUFFERED: bool = false;
        fn wrap(content: Vec<u8>) -> Vec<u8> { after("c8", content) }
    }
    InReceived<T>: Received<(T,)> {
        const IS_BUFFERED: bool = false;
        fn wrap(content: Vec<u8>) -> Vec<u8> { after("81", content) }
    }
    InSet<T>: Set<Vec<T>> { fn wrap(content: Vec<u8>) -> Vec<u8> { after("81", content) } }
}

/// `A` around `B` around itself, down to a null.
#[derive(Deserialize)]
#[serde(bound = "", transparent)]
#[allow(dead_code, reason = "only the verdict matters")]
struct Plain<A: Wrapper, B: Wrapper>(Option<Box<A::Around<B::Around<Self>>>>);

/// The same, with each `A` read out of serde's buffer.
#[derive(Deserialize)]
#[serde(bound = "", untagged)]
#[allow(dead_code, reason = "only the verdict matters")]
enum Buffered<A: Wrapper, B: Wrapper> {
    End(()),
    Around(Box<A::Around<B::Around<Self>>>),
}

fn cycle<A: Wrapper, B: Wrapper>(turns: usize) -> Vec<u8> {
    (0..turns).fold(hex("f6"), |inner, _| A::wrap(B::wrap(inner)))
}

fn kind<T: DeserializeOwned>(options: Options, input: &[u8]) -> Option<ErrorKind> {
    let [strict, lenient] = [options.from_slice::<T>(input), options.from_slice_lenient(input)]
        .map(|result| result.err().map(|error| error.kind()));
    assert_eq!(strict, lenient);
    strict
}

fn check<A: Wrapper, B: Wrapper>() {
    let pair = format!("{} around {}", std::any::type_name::<A>(), std::any::type_name::<B>());
    for max_depth in [256, 4] {
        let (options, turns) = (Options::new().max_depth(max_depth), max_depth / 2);
        assert_eq!(kind::<Plain<A, B>>(options, &cycle::<A, B>(turns)), None, "{pair}");
        for turns in [turns + 1, 1000] {
            let input = cycle::<A, B>(turns);
            assert_eq!(kind::<Plain<A, B>>(options, &input), Some(DepthLimit), "{pair}");
            // A buffered `Embedded` cannot know of a lower limit, and has the default one.
            if turns > 128 {
                assert_eq!(kind::<Buffered<A, B>>(options, &input), Some(DepthLimit), "{pair}");
            }
        }
    }
    let turns = match (A::IS_BUFFERED, B::IS_BUFFERED) {
        _ if A::IS_BYTES => 1,
        (true, true) if B::IS_BYTES => 1,
        (true, true) => 256 / 2,
        _ => 0,
    };
    assert_eq!(kind::<Buffered<A, B>>(Options::new(), &cycle::<A, B>(turns)), None, "{pair}");
}

#[test]
fn each_wrapper_inside_each_other_stops_at_the_limit() {
    macro_rules! pairs {
        ($($outer:ident)*) => { pairs!(@each [$($outer)*] $($outer)*) };
        (@each $all:tt $($outer:ident)*) => { $(pairs!(@row $outer $all);)* };
        (@row $outer:ident [$($inner:ident)*]) => { $(check::<$outer, $inner>();)* };
    }
    on_small_stack(|| {
        pairs!(InEmbedded InSeq InVerbatim InTag InAnyTag InMaybeTag InReceived InSet);
    });
}

#[test]
fn a_verbatim_does_not_forget_the_buffer_around_it() {
    crate::types! {
        #[serde(untagged)]
        enum Msg { End(()), Wrapped(Embedded<Signed>) }
        struct Signed { inner: Box<Verbatim<Msg>> }
    }
    let nested = |turns| {
        (0..turns).fold(hex("f6"), |inner, _| {
            InEmbedded::wrap(after("a1 65696e6e6572", InVerbatim::wrap(inner)))
        })
    };
    on_small_stack(move || {
        assert_eq!(kind::<Msg>(Options::new(), &nested(1)), None);
        assert_eq!(kind::<Msg>(Options::new(), &nested(3000)), Some(DepthLimit));
        for turns in [2, 900] {
            assert_eq!(kind::<Msg>(Options::new().max_depth(4), &nested(turns)), Some(DepthLimit));
        }
        refuses::<Msg>(&hex::encode(nested(2)), "Data@0", "one Embedded in another");
    });
}

#[test]
fn a_verbatim_has_the_options_of_its_reader() {
    let (denormal, address) = (hex("44 63 65cc81"), std::net::Ipv4Addr::LOCALHOST);
    let read = |options: Options| {
        options.from_slice::<Verbatim<String>>(&denormal).map(Verbatim::into_inner)
    };
    assert_eq!(read(Options::new()).unwrap(), "é");
    assert_eq!(verdict(read(Options::new().require_nfc(true))), "NotNfc@1");
    for options in [CDE, DAG_CBOR] {
        assert_eq!(read(options.require_nfc(true)).unwrap(), "e\u{301}");
    }
    let readable = Options::new().human_readable(true);
    let inner = Verbatim::with_options(address, readable).unwrap();
    let bytes = to_vec(&Verbatim::new(Embedded(inner)).unwrap()).unwrap();
    assert_eq!(
        ***readable.from_slice::<Verbatim<Embedded<Verbatim<std::net::Ipv4Addr>>>>(&bytes).unwrap(),
        address
    );
}
