//! The names of fields and variants, as keys.

use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;

use proc_macro2::TokenStream;
use quote::ToTokens;

pub const LABELS: RangeInclusive<i128> = i64::MIN as i128..=u64::MAX as i128;

/// The derived order is that of the encodings. The library checks it again, and never relies on it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Name {
    Unsigned(i128),
    /// By magnitude.
    Negative(i128),
    /// By length first.
    Text(usize, String),
}

impl Name {
    pub fn label(label: i128) -> Self {
        if label < 0 { Self::Negative(-label) } else { Self::Unsigned(label) }
    }

    pub fn text(text: &str) -> Self {
        Self::Text(text.len(), text.into())
    }

    /// A name from serde's attributes, in which `int:N` is a label.
    pub fn parse(name: &str) -> Self {
        let label = name.strip_prefix("int:").and_then(|number| number.parse().ok());
        let label = label.filter(|label| LABELS.contains(label) && name == format!("int:{label}"));
        label.map_or_else(|| Self::text(name), Self::label)
    }

    pub fn is_label(&self) -> bool {
        !matches!(self, Self::Text(..))
    }

    /// As the library's decoder shows it.
    pub fn spelled(&self) -> String {
        match self {
            Self::Text(_, text) if Self::parse(text).is_label() => format!("the text \"{text}\""),
            Self::Text(_, text) => text.clone(),
            label => format!("int:{label}"),
        }
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsigned(label) => write!(f, "{label}"),
            Self::Negative(magnitude) => write!(f, "-{magnitude}"),
            Self::Text(_, text) => write!(f, "{text:?}"),
        }
    }
}

impl ToTokens for Name {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.spelled().to_tokens(tokens);
    }
}
