//! A type with serde's attributes and ours joined, for the direction that is being derived.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use serde_derive_internals::ast::{self, Container, Data, Style};
use serde_derive_internals::attr::{Identifier, TagType};
use serde_derive_internals::name::MultiName;
use serde_derive_internals::{Ctxt, Derive, ungroup};
use syn::{
    Attribute, DeriveInput, ExprPath, GenericArgument, Path, PathArguments, Result, Type,
    parse_quote,
};

use crate::attributes::{self, Attributes};
use crate::name::Name;
use crate::receiver;

pub fn parse_serde(input: &DeriveInput, derive: Derive) -> Result<Container<'_>> {
    let errors = Ctxt::new();
    let container = Container::from_ast(&errors, input, derive, &format_ident!("borrowing"));
    errors.check()?;
    container.ok_or_else(|| syn::Error::new_spanned(&input.ident, "this type cannot be derived"))
}

pub struct Model<'a> {
    pub serde: &'a Container<'a>,
    pub ours: Attributes,
    pub writing: bool,
    pub library: Path,
    pub naming: Naming,
    /// A struct is its one shape.
    pub shapes: Vec<Shape<'a>>,
}

/// Where the name of a variant stands. A field is given by its key, and the others that are read.
pub enum Naming {
    Outside,
    /// In this field, among the variant's own. A struct can have its name there too.
    Inside(Vec<Name>),
    /// In the first field, beside the content in the second.
    Beside(Vec<Name>, Vec<Name>),
    /// In the first element of an array.
    First,
}

/// How a variant is told from the others.
#[derive(PartialEq)]
pub enum Mark {
    /// Its name, and for reading its aliases.
    Names(Vec<Name>),
    Tag(u64),
    /// By trying it. So is a struct, for want of others.
    None,
}

/// A struct or a variant.
pub struct Shape<'a> {
    pub variant: Option<&'a ast::Variant<'a>>,
    pub ours: Attributes,
    pub mark: Mark,
    /// The names that a reader takes for it.
    pub read_names: Vec<Name>,
    pub style: Style,
    /// Whether its fields are the elements of an array.
    pub is_array: bool,
    pub fields: Vec<Field<'a>>,
    pub skipped: bool,
    /// `serialize_with` or `deserialize_with` on the variant.
    pub with: Option<&'a ExprPath>,
}

pub struct Field<'a> {
    pub serde: &'a ast::Field<'a>,
    pub ours: Attributes,
    /// The variable that holds it in generated code.
    pub binding: Ident,
    /// Its name, and for reading its aliases.
    pub names: Vec<Name>,
    /// The keys that a reader gives to it.
    pub read_names: Vec<Name>,
    /// The `T`, if its type is written as `Option<T>`.
    pub some: Option<&'a Type>,
    pub optional: bool,
    pub skipped: bool,
    pub with: Option<&'a ExprPath>,
}

impl<'a> Model<'a> {
    pub fn new(serde: &'a Container<'a>, derive: Derive) -> Result<Self> {
        let writing = matches!(derive, Derive::Serialize);
        let place =
            if matches!(serde.data, Data::Enum(_)) { attributes::ENUM } else { attributes::STRUCT };
        let ours = Attributes::parse(&serde.original.attrs, place)?;
        let named = |key: &Option<(Name, Span)>, name: &str| match key {
            Some((key, _)) => vec![key.clone()],
            None => {
                let stored = receiver::stored_spelling(serde.original, name);
                [name].into_iter().chain(stored.as_deref()).map(Name::parse).collect()
            }
        };
        let naming = match serde.attrs.tag() {
            _ if matches!(serde.data, Data::Enum(_)) && ours.array.is_some() => Naming::First,
            TagType::Internal { tag } => Naming::Inside(named(&ours.key, tag)),
            TagType::Adjacent { tag, content } => {
                Naming::Beside(named(&ours.key, tag), named(&ours.content_key, content))
            }
            TagType::External | TagType::None => Naming::Outside,
        };
        let library = ours.library.clone().unwrap_or_else(|| parse_quote!(::dcbor_serde));
        let mut model = Self { serde, ours, writing, library, naming, shapes: Vec::new() };
        model.shapes = match &serde.data {
            Data::Enum(variants) => {
                variants.iter().map(|variant| model.variant(variant)).collect::<Result<_>>()?
            }
            Data::Struct(style, fields) => vec![Shape {
                variant: None,
                fields: model.fields(fields, &model.ours)?,
                ours: model.ours.clone(),
                mark: Mark::None,
                read_names: Vec::new(),
                style: *style,
                is_array: model.ours.array.is_some() || matches!(style, Style::Tuple),
                skipped: false,
                with: None,
            }],
        };
        Ok(model)
    }

    pub fn is_enum(&self) -> bool {
        matches!(self.serde.data, Data::Enum(_))
    }

    /// The type's name as serde knows it.
    pub fn name(&self) -> &str {
        let name = self.serde.attrs.name();
        &if self.writing { name.serialize_name() } else { name.deserialize_name() }.value
    }

    fn variant(&self, variant: &'a ast::Variant<'a>) -> Result<Shape<'a>> {
        let (ours, attrs) =
            (Attributes::parse(&variant.original.attrs, attributes::VARIANT)?, &variant.attrs);
        let untagged = attrs.untagged()
            || matches!(self.serde.attrs.tag(), TagType::None)
            || ours.untagged.or(self.ours.untagged).is_some();
        let mut read_names = names(false, &ours, attrs.name(), &variant.original.attrs);
        let mut names = names(self.writing, &ours, attrs.name(), &variant.original.attrs);
        if matches!(&self.naming, Naming::Inside(tag) if !tag[0].is_label()) {
            // Serde's derive writes `int:N` as text there, and reads it back.
            let keys = usize::from(ours.key.is_some());
            let renamed = names.iter_mut().skip(keys).chain(read_names.iter_mut().skip(keys));
            renamed
                .filter(|name| name.is_label())
                .for_each(|name| *name = Name::text(&name.spelled()));
        }
        let (skipped, with) = match self.writing {
            true => (attrs.skip_serializing(), attrs.serialize_with()),
            false => (attrs.skip_deserializing(), attrs.deserialize_with()),
        };
        let mark = match ours.tag {
            Some((tag, _)) => Mark::Tag(tag),
            None if untagged => Mark::None,
            None => Mark::Names(names),
        };
        read_names.retain(|_| matches!(mark, Mark::Names(_)) && !attrs.skip_deserializing());
        let fields = self.fields(&variant.fields, &ours)?;
        let is_hollow = matches!(variant.style, Style::Newtype) && fields[0].skipped;
        Ok(Shape {
            variant: Some(variant),
            is_array: ours.array.is_some()
                || matches!(variant.style, Style::Tuple)
                || matches!((&self.naming, &mark), (Naming::First, Mark::Names(_))),
            mark,
            read_names,
            style: if is_hollow { Style::Unit } else { variant.style },
            ours,
            fields,
            skipped,
            with,
        })
    }

    fn fields(&self, fields: &'a [ast::Field<'a>], around: &Attributes) -> Result<Vec<Field<'a>>> {
        let field = |(index, serde): (usize, &'a ast::Field<'a>)| {
            let (ours, attrs) =
                (Attributes::parse(&serde.original.attrs, attributes::FIELD)?, &serde.attrs);
            let some = only_argument(serde.ty, "Option");
            let (skipped, with) = match self.writing {
                true => (attrs.skip_serializing(), attrs.serialize_with()),
                false => (attrs.skip_deserializing(), attrs.deserialize_with()),
            };
            // `borrow` on a `Cow` brings a reader of its own, which `bytes` replaces.
            let implied =
                |with: &&ExprPath| ours.bytes.is_some() && with.path.segments[0].ident == "_serde";
            let names = |writing| names(writing, &ours, attrs.name(), &serde.original.attrs);
            Ok(Field {
                serde,
                binding: format_ident!("__field{index}"),
                names: names(self.writing),
                read_names: if attrs.skip_deserializing() { Vec::new() } else { names(false) },
                some,
                optional: some.is_some()
                    && !attrs.flatten()
                    && ours.optional.or(around.optional).is_some(),
                skipped,
                with: with.filter(|with| !implied(with)),
                ours,
            })
        };
        fields.iter().enumerate().map(field).collect()
    }

    /// Whether any `#[dcbor]` attribute changes the bytes.
    pub fn has_attributes(&self) -> bool {
        self.ours.any || self.shapes.iter().any(Shape::has_attributes)
    }

    /// Whether a shape is an array with such an attribute, and so need not allow what serde's does.
    pub fn is_our_array(&self, shape: &Shape) -> bool {
        shape.is_array && (self.ours.any || shape.has_attributes())
    }

    /// Whether only serde's derive can give what the type asks for.
    pub fn is_serdes_alone(&self) -> bool {
        let attrs = &self.serde.attrs;
        // Such a variant would hide the twin's function.
        let mut variants = self.shapes.iter().filter_map(|shape| shape.variant);
        variants.any(|variant| variant.ident == "serialize" || variant.ident == "deserialize")
            || attrs.remote().is_some()
            || !matches!(attrs.identifier(), Identifier::No)
    }

    /// The constant that says how far serde's derive can stand in.
    pub fn twin_kind(&self) -> TokenStream {
        let fields = || self.shapes.iter().flat_map(|shape| &shape.fields);
        let is_labelled = |names: &[Name]| names.iter().any(Name::is_label);
        let labelled = fields().any(|field| is_labelled(&field.names))
            || self
                .shapes
                .iter()
                .any(|shape| matches!(&shape.mark, Mark::Names(names) if is_labelled(names)))
            || matches!(&self.naming, Naming::Inside(tag) | Naming::Beside(tag, _) if is_labelled(tag));
        let buffering = fields().any(|field| field.serde.attrs.flatten())
            || self.is_enum() && !matches!(self.naming, Naming::Outside)
            || self.is_enum() && self.shapes.iter().any(|shape| shape.mark == Mark::None);
        match (self.has_attributes(), labelled, buffering) {
            (true, ..) | (_, true, true) => quote!({ __d::twin::DIFFERENT }),
            (_, true, _) => quote!({ __d::twin::LABELLED }),
            (_, _, true) => quote!({ __d::twin::BUFFERING }),
            _ => quote!({ __d::twin::SAME }),
        }
    }

    /// The path that builds or matches a shape.
    pub fn path(&self, shape: &Shape) -> TokenStream {
        let (ident, variant) =
            (&self.serde.ident, shape.variant.map(|variant| &variant.ident).into_iter());
        quote!(#ident #(::#variant)*)
    }
}

impl Shape<'_> {
    /// The fields that are on the wire.
    pub fn present(&self) -> impl Iterator<Item = &Field<'_>> {
        self.fields.iter().filter(|field| !field.skipped)
    }

    fn has_attributes(&self) -> bool {
        self.ours.any || self.fields.iter().any(|field| field.ours.any)
    }

    pub fn is_other(&self) -> bool {
        self.variant.is_some_and(|variant| variant.attrs.other())
    }

    /// Whether its type does not fix the length of its array, since a field may be left out.
    pub fn is_open(&self) -> bool {
        self.fields.iter().any(|Field { serde, optional, skipped, .. }| {
            let (attrs, is_optional) = (&serde.attrs, *optional && !skipped);
            let is_conditional = attrs.skip_serializing_if().is_some() && !attrs.skip_serializing();
            is_optional || is_conditional || attrs.skip_serializing() != attrs.skip_deserializing()
        })
    }

    /// Whether a field gives its elements to the array.
    pub fn splices(&self) -> bool {
        self.present().any(|field| field.ours.flatten.is_some())
    }

    pub fn is_unit(&self) -> bool {
        matches!(self.style, Style::Unit) && self.with.is_none()
    }

    pub fn flattens(&self) -> bool {
        self.present().any(|field| field.serde.attrs.flatten())
    }
}

/// The key of a field or variant that is written, or those that are read. The first is its own.
fn names(writing: bool, ours: &Attributes, name: &MultiName, attrs: &[Attribute]) -> Vec<Name> {
    let name = if writing { name.serialize_name() } else { name.deserialize_name() };
    let mut names = vec![ours.key.clone().map_or(Name::parse(&name.value), |key| key.0)];
    // Serde's own list always holds the name, which a key replaces unless it is also an alias.
    for alias in attributes::aliases(attrs).iter().map(|alias| Name::parse(alias)) {
        if !writing && !names.contains(&alias) {
            names.push(alias);
        }
    }
    names
}

impl Field<'_> {
    /// Whether its own `Deserialize` impl can be asked what a `None` in it stands for. With a
    /// lifetime, asking could need a longer one than the field has.
    pub fn can_be_asked(&self) -> bool {
        let has_lifetime = self.serde.ty.to_token_stream().to_string().contains('\'');
        let attrs = &self.serde.attrs;
        let is_custom = attrs.serialize_with().or(attrs.deserialize_with()).is_some();
        !has_lifetime && !is_custom && !attrs.skip_deserializing()
    }
}

/// The `T` of a type that is written as `name<T>`, lifetimes aside.
pub fn only_argument<'a>(ty: &'a Type, name: &str) -> Option<&'a Type> {
    let Type::Path(path) = ungroup(ty) else { return None };
    let last = path.path.segments.last().filter(|last| last.ident == name)?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    arguments.args.iter().find_map(|argument| match argument {
        GenericArgument::Type(inner) => Some(inner),
        _ => None,
    })
}
