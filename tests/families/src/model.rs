//! A family of types, as data.

use crate::item::Item;

/// The first type is the root. Each type refers only to itself and to later ones.
#[derive(Clone)]
pub struct Family {
    pub defs: Vec<Def>,
    /// Whether it has none of the library's own types, so that other formats can judge it.
    pub is_plain: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Derive {
    Serde,
    Ours,
    /// Ours, with the `#[dcbor]` attributes.
    #[default]
    Keyed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    All(Derive),
    /// Each type has the derive that was drawn for it.
    Mixed,
}

pub const WAYS: [Way; 4] =
    [Way::All(Derive::Serde), Way::All(Derive::Ours), Way::All(Derive::Keyed), Way::Mixed];

/// A struct or an enum.
#[derive(Clone, Default)]
pub struct Def {
    pub derive: Derive,
    pub kind: Kind,
    /// The variants. A struct is its one shape.
    pub shapes: Vec<Shape>,
    pub deny_unknown: bool,
    pub default: bool,
    pub dcbor: Dcbor,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    #[default]
    Struct,
    Transparent,
    External,
    Internal(&'static str),
    Adjacent(&'static str, &'static str),
    Untagged,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Style {
    Unit,
    Newtype,
    Tuple,
    #[default]
    Named,
}

#[derive(Clone, Default)]
pub struct Shape {
    pub name: &'static str,
    pub alias: Option<&'static str>,
    pub style: Style,
    pub fields: Vec<Field>,
    pub untagged: bool,
    pub other: bool,
    pub dcbor: Dcbor,
}

#[derive(Clone, Default)]
pub struct Field {
    pub name: &'static str,
    pub alias: Option<&'static str>,
    pub ty: Ty,
    pub flatten: bool,
    pub default: bool,
    /// `skip_serializing_if`, with `Option::is_none` or `Vec::is_empty`.
    pub skip_if_empty: bool,
    pub skip: bool,
    pub dcbor: Dcbor,
}

/// The words of `#[dcbor(...)]`. A struct has `array` and `optional` on its shape.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Dcbor {
    pub key: Option<i64>,
    pub content_key: Option<i64>,
    pub tag: Option<u64>,
    pub array: bool,
    pub bytes: bool,
    pub optional: bool,
    pub untagged: bool,
    pub flatten: bool,
    pub groups: bool,
}

#[derive(Clone, Default, PartialEq)]
pub enum Ty {
    #[default]
    Unit,
    Bool,
    U8,
    I64,
    I128,
    F64,
    Text,
    ByteBuf,
    Value,
    /// The library's `Map`.
    AnyMap,
    Raw,
    Date,
    /// `Set<Vec<u8>>`.
    Set,
    Option(Box<Ty>),
    List(Box<Ty>),
    Boxed(Box<Ty>),
    Pair(Box<Ty>, Box<Ty>),
    Map(Box<Ty>, Box<Ty>),
    Tagged(u64, Box<Ty>),
    MaybeTagged(u64, Box<Ty>),
    Embedded(Box<Ty>),
    Verbatim(Box<Ty>),
    Def(usize),
}

impl Family {
    /// The family as one way derives it: a type that is not `Keyed` loses its `#[dcbor]` attributes.
    pub fn derived(&self, way: Way) -> Self {
        let mut family = self.clone();
        for def in &mut family.defs {
            if let Way::All(derive) = way {
                def.derive = derive;
            }
            if def.derive != Derive::Keyed {
                def.dcbor = Dcbor::default();
                for shape in &mut def.shapes {
                    shape.dcbor = Dcbor::default();
                    shape.fields.iter_mut().for_each(|field| field.dcbor = Dcbor::default());
                }
            }
        }
        family
    }

    /// The type `root` and all that it is made of.
    pub fn members(&self, root: usize) -> Vec<usize> {
        let mut members = vec![root];
        for index in root + 1..self.defs.len() {
            let mut fields = members.iter().flat_map(|&member| self.defs[member].fields());
            if fields.any(|field| field.ty.holds(&Ty::Def(index))) {
                members.push(index);
            }
        }
        members
    }

    pub fn has(&self, ty: &Ty) -> bool {
        self.defs.iter().flat_map(Def::fields).any(|field| field.ty.holds(ty))
    }
}

impl Def {
    pub fn is_enum(&self) -> bool {
        !matches!(self.kind, Kind::Struct | Kind::Transparent)
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.shapes.iter().flat_map(|shape| &shape.fields)
    }

    pub fn has_dcbor(&self) -> bool {
        let shapes = self.shapes.iter().map(|shape| shape.dcbor);
        let mut all = shapes.chain(self.fields().map(|field| field.dcbor)).chain([self.dcbor]);
        all.any(|dcbor| dcbor != Dcbor::default())
    }

    /// Whether the variant is found by trying it.
    pub fn is_tried(&self, shape: &Shape) -> bool {
        let untagged = self.kind == Kind::Untagged || self.dcbor.untagged;
        shape.dcbor.tag.is_none() && (untagged || shape.untagged || shape.dcbor.untagged)
    }

    pub fn has_tried(&self) -> bool {
        self.is_enum() && self.shapes.iter().any(|shape| self.is_tried(shape))
    }

    /// Whether serde's derive would copy entries of the type's map into its buffer.
    pub fn buffers_entries(&self) -> bool {
        match self.kind {
            _ if self.has_tried() => true,
            Kind::Internal(_) => true,
            Kind::Adjacent(tag, content) => {
                Item::text(content).wire_order(&Item::text(tag)).is_lt()
            }
            _ => !self.is_enum() && self.shapes[0].flattens(),
        }
    }

    /// Whether the variant is found by its name or key.
    pub fn is_named(&self, shape: &Shape) -> bool {
        self.is_enum() && shape.dcbor.tag.is_none() && !self.is_tried(shape)
    }

    /// The key of the entry that holds a variant's name.
    pub fn tag_key(&self) -> Option<Item> {
        let (Kind::Internal(tag) | Kind::Adjacent(tag, _)) = self.kind else { return None };
        Some(key(tag, self.dcbor.key))
    }

    pub fn content_key(&self) -> Option<Item> {
        let Kind::Adjacent(_, content) = self.kind else { return None };
        Some(key(content, self.dcbor.content_key))
    }
}

impl Shape {
    pub fn key(&self) -> Item {
        key(self.name, self.dcbor.key)
    }

    pub fn answers_to(&self, name: &Item) -> bool {
        answers_to(name, self.name, self.dcbor.key, self.alias)
    }

    pub fn is_array(&self) -> bool {
        self.dcbor.array || self.style == Style::Tuple
    }

    pub fn flattens(&self) -> bool {
        self.fields.iter().any(|field| field.flatten)
    }

    pub fn is_optional(&self, field: &Field) -> bool {
        let asked = field.dcbor.optional || self.dcbor.optional;
        asked && !field.flatten && matches!(field.ty, Ty::Option(_))
    }
}

impl Field {
    pub fn key(&self) -> Item {
        key(self.name, self.dcbor.key)
    }

    pub fn answers_to(&self, name: &Item) -> bool {
        answers_to(name, self.name, self.dcbor.key, self.alias)
    }

    pub fn has_entry(&self) -> bool {
        !self.flatten && !self.skip
    }
}

fn key(name: &str, label: Option<i64>) -> Item {
    label.map_or_else(|| Item::text(name), |label| Item::Int(label.into()))
}

fn answers_to(found: &Item, name: &str, label: Option<i64>, alias: Option<&str>) -> bool {
    match found {
        Item::Text(text) => label.is_none() && text == name || alias == Some(text),
        Item::Int(found) => label.map(i128::from) == Some(*found),
        _ => false,
    }
}

impl Ty {
    /// Whether it is that type or wraps it.
    pub fn holds(&self, ty: &Self) -> bool {
        match self {
            Self::Pair(first, second) => first.holds(ty) || second.holds(ty),
            Self::Option(inner)
            | Self::List(inner)
            | Self::Boxed(inner)
            | Self::Map(_, inner)
            | Self::Tagged(_, inner)
            | Self::MaybeTagged(_, inner)
            | Self::Embedded(inner)
            | Self::Verbatim(inner) => inner.holds(ty),
            _ => self == ty,
        }
    }

    pub fn option(self) -> Self {
        Self::Option(self.into())
    }

    pub fn list(self) -> Self {
        Self::List(self.into())
    }
}
