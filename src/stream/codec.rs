//! Items over an asynchronous connection, through `tokio_util`.

use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio_util::bytes::{Buf, BytesMut};
use tokio_util::codec::{Decoder, Encoder};

use super::framer::Framer;
use crate::error::{Error, Result};
use crate::options::Options;

/// A `tokio_util` codec that reads items as `In` and writes them from `Out`.
///
/// An item that cannot be encoded writes nothing. A valid item of the wrong shape is passed, with
/// [`Data`](crate::ErrorKind::Data), and any other error of reading is final. A clone has the same
/// settings, and starts a stream of its own. `examples/server.rs` uses it over TCP.
///
/// After any error `Framed` and `FramedRead` yield `None`, and then wait for new bytes even if
/// whole items have arrived already. To go on past items of the wrong shape, read each as a
/// [`RawValue`](crate::RawValue) and decode that, or carry on with
/// `Framed::from_parts(framed.into_parts())`.
///
/// ```
/// use tokio_util::bytes::BytesMut;
/// use tokio_util::codec::{Decoder, Encoder};
///
/// let (mut codec, mut wire) = (dcbor_serde::Codec::<u8, f64>::new(), BytesMut::new());
/// codec.encode(7.0, &mut wire)?;
/// assert_eq!(codec.decode(&mut wire)?, Some(7));
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub struct Codec<In, Out = In> {
    framer: Framer,
    options: Options,
    items: PhantomData<fn(Out) -> In>,
}

impl<In, Out> Codec<In, Out> {
    /// A codec with the default options.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// A codec with these options.
    pub fn with_options(options: Options) -> Self {
        Self { framer: Framer::new(options), options, items: PhantomData }
    }

    /// Makes it read each item as [`from_slice_lenient`](crate::from_slice_lenient) does. It still
    /// writes canonical bytes.
    #[must_use]
    pub fn lenient(self) -> Self {
        Self { framer: self.framer.lenient(), ..self }
    }
}

impl<In: DeserializeOwned, Out> Decoder for Codec<In, Out> {
    type Item = In;
    type Error = Error;

    fn decode(&mut self, bytes: &mut BytesMut) -> Result<Option<In>> {
        // After a final error nothing more is kept.
        let Some(len) = self.framer.frame(bytes).inspect_err(|_| bytes.clear())? else {
            return Ok(None);
        };
        let item = self.framer.decode(&bytes[..len]);
        bytes.advance(len);
        item.map(Some)
    }

    fn decode_eof(&mut self, bytes: &mut BytesMut) -> Result<Option<In>> {
        match self.decode(bytes)? {
            None if !bytes.is_empty() => Err(self.framer.cut_short(bytes)),
            item => Ok(item),
        }
    }
}

impl<In, Out: Serialize> Encoder<Out> for Codec<In, Out> {
    type Error = Error;

    fn encode(&mut self, item: Out, bytes: &mut BytesMut) -> Result<()> {
        self.options.to_vec(&item).map(|item| bytes.extend_from_slice(&item))
    }
}

impl<In, Out> Default for Codec<In, Out> {
    fn default() -> Self {
        Self::new()
    }
}

impl<In, Out> Clone for Codec<In, Out> {
    fn clone(&self) -> Self {
        Self { framer: self.framer.afresh(), ..*self }
    }
}

impl<In, Out> Debug for Codec<In, Out> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Codec").field("options", &self.options).finish_non_exhaustive()
    }
}
