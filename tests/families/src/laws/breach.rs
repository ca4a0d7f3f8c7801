//! The ways in which a type can break a law. A family is reported for the first that it shows.

use std::fmt::{self, Display, Formatter};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Breach {
    TooMuchWork,
    AnotherValue,
    WrongInBuffer,
    WrittenThenRefused,
    WrittenAndLost,
    OtherBytes,
    WrongBytes,
    OnlyJson,
    NotWritten,
    OtherVerdict,
    OtherFormat,
    WrongVerdict,
    Lenient,
    #[cfg(feature = "dag-cbor")]
    DagBytes,
    #[cfg(feature = "dag-cbor")]
    DagReading,
}

impl Display for Breach {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooMuchWork => "law 5: an honest document is too much work",
            Self::AnotherValue => "law 1: it reads back as another value",
            Self::WrongInBuffer => "law 4: serde's buffer gives a wrong value",
            Self::WrittenThenRefused => "law 1: it is written, and then refused",
            Self::WrittenAndLost => "law 1: a value that cannot read back is written",
            Self::OtherBytes => "law 2: the two derives write different bytes",
            Self::WrongBytes => "law 3: the bytes are not those that the attributes ask for",
            Self::OnlyJson => {
                "law 2: serde's derive brings it back from JSON, and ours not from dCBOR"
            }
            Self::NotWritten => "law 1: a value that would read back is not written",
            Self::OtherVerdict => "law 2: the two derives give different verdicts",
            Self::OtherFormat => "law 4: another format sees a difference between the derives",
            Self::WrongVerdict => "law 3: the verdict is not the one that the attributes ask for",
            Self::Lenient => "lenient reading: the verdict is not the strict one",
            #[cfg(feature = "dag-cbor")]
            Self::DagBytes => "DAG-CBOR: the bytes are not those of serde_ipld_dagcbor",
            #[cfg(feature = "dag-cbor")]
            Self::DagReading => "DAG-CBOR: only serde_ipld_dagcbor reads the block back",
        })
    }
}
