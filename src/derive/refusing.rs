//! The repetition in a `Serializer` that takes only a few kinds of value.

/// The methods for scalars, and those that are listed, which all fail with `$error`.
macro_rules! refuse {
    ($error:expr; $($method:ident($($argument:ty),*) -> $output:ty;)*) => {
        refuse! { @each $error;
            serialize_bool(bool) -> Self::Ok; serialize_char(char) -> Self::Ok;
            serialize_i8(i8) -> Self::Ok; serialize_i16(i16) -> Self::Ok;
            serialize_i32(i32) -> Self::Ok; serialize_i64(i64) -> Self::Ok;
            serialize_u8(u8) -> Self::Ok; serialize_u16(u16) -> Self::Ok;
            serialize_u32(u32) -> Self::Ok; serialize_u64(u64) -> Self::Ok;
            serialize_i128(i128) -> Self::Ok; serialize_u128(u128) -> Self::Ok;
            serialize_f32(f32) -> Self::Ok; serialize_f64(f64) -> Self::Ok;
            serialize_str(&str) -> Self::Ok; serialize_bytes(&[u8]) -> Self::Ok;
            $($method($($argument),*) -> $output;)*
        }
    };
    (@each $error:expr; $($method:ident($($argument:ty),*) -> $output:ty;)*) => {$(
        fn $method(self, $(_: $argument),*) -> Result<$output, Self::Error> {
            Err(serde::ser::Error::custom($error))
        }
    )*};
}
pub(super) use refuse;

/// Implements serde's traits for open containers, by one expression for each method.
macro_rules! compounds {
    ($($trait:ident for $compound:ty [$($generics:tt)*] -> $ok:ty, $error:ty {
        $($method:ident($this:ident, $($name:tt: $kind:ty),*) => $write:expr;)*
        $(@skip($skipper:ident, $skipped:ident) => $skip:expr;)?
        @end($last:ident) => $end:expr;
    })*) => {$(
        impl<$($generics)*> serde::ser::$trait for $compound {
            type Ok = $ok;
            type Error = $error;

            $(
                #[inline]
                fn $method<T: Serialize + ?Sized>(&mut $this, $($name: $kind),*) -> Result<(), $error> {
                    $write
                }
            )*

            $(fn skip_field(&mut $skipper, $skipped: &'static str) -> Result<(), $error> {
                $skip
            })?

            #[inline]
            fn end($last) -> Result<$ok, $error> {
                $end
            }
        }
    )*};
}
pub(super) use compounds;
