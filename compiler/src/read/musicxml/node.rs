//! Accessors for the children, text and position of an XML element.

use fife_abc::{Fraction, Limits, Span, unescape};
use roxmltree::Node;

/// Replaces each `&` that the XML parser would refuse, until [`NodeExt::display_text`] restores it.
/// DEL is valid in XML and one byte long, so the replacement moves no span.
pub const AMPERSAND_PLACEHOLDER: char = '\u{7f}';

/// Titles, names and words are cut off after this many bytes.
const MAX_DISPLAY_TEXT_BYTES: usize = 1024;

/// The queries that the reader makes of an element. Names are compared without their namespace.
pub trait NodeExt<'a>: Sized {
    /// The element's tag name.
    fn name(self) -> &'a str;
    /// The child elements, without the text and comments between them.
    fn elements(self) -> impl Iterator<Item = Self>;
    /// The child elements called `name`.
    fn children_named(self, name: &'static str) -> impl Iterator<Item = Self>;
    /// The first child element called `name`.
    fn child(self, name: &'static str) -> Option<Self>;
    /// Whether there is a child element called `name`.
    fn has_child(self, name: &'static str) -> bool {
        self.child(name).is_some()
    }
    /// The element's own first text that is not blank, trimmed. Empty if there is none.
    fn value(self) -> &'a str;
    /// The [`value`](Self::value) of the first child called `name`.
    fn child_value(self, name: &'static str) -> Option<&'a str>;
    /// The value of the first child called `name`, if [`parse_decimal`] accepts it.
    fn child_number(self, name: &'static str) -> Option<Fraction>;
    /// The element's text for people to read: on one line, with entities such as `&eacute;`
    /// decoded.
    fn display_text(self) -> String;
    /// Whether the attribute called `name` has this value, ignoring blanks around it.
    fn attribute_is(self, name: &str, value: &str) -> bool;
    /// The span of the `<` and the name in the opening tag.
    fn span(self) -> Span;
    /// The span from the opening tag to the end of the closing tag.
    fn whole_span(self) -> Span;
}

impl<'a> NodeExt<'a> for Node<'a, 'a> {
    fn name(self) -> &'a str {
        self.tag_name().name()
    }

    fn elements(self) -> impl Iterator<Item = Self> {
        self.children().filter(Node::is_element)
    }

    fn children_named(self, name: &'static str) -> impl Iterator<Item = Self> {
        self.elements().filter(move |child| child.name() == name)
    }

    fn child(self, name: &'static str) -> Option<Self> {
        self.children_named(name).next()
    }

    fn value(self) -> &'a str {
        self.children()
            .filter(Node::is_text)
            .filter_map(|child| child.text())
            .map(str::trim)
            .find(|text| !text.is_empty())
            .unwrap_or_default()
    }

    fn child_value(self, name: &'static str) -> Option<&'a str> {
        self.child(name).map(Self::value)
    }

    fn child_number(self, name: &'static str) -> Option<Fraction> {
        parse_decimal(self.child_value(name)?)
    }

    fn display_text(self) -> String {
        let text = self.value();
        let text = &text[..text.floor_char_boundary(MAX_DISPLAY_TEXT_BYTES)];
        let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
        if line.contains(AMPERSAND_PLACEHOLDER) {
            unescape(&line.replace(AMPERSAND_PLACEHOLDER, "&"))
        } else {
            line
        }
    }

    fn attribute_is(self, name: &str, value: &str) -> bool {
        self.attribute(name)
            .is_some_and(|actual| actual.trim() == value)
    }

    fn span(self) -> Span {
        let start = self.range().start;
        Span::new(start, start + "<".len() + self.name().len())
    }

    fn whole_span(self) -> Span {
        Span::new(self.range().start, self.range().end)
    }
}

/// Parses a decimal number, rounded to six places. `None` if the text is no number, or if its
/// magnitude is above [`Limits::number`].
pub fn parse_decimal(text: &str) -> Option<Fraction> {
    const MILLIONTHS: i64 = 1_000_000;
    let value: f64 = text.trim().parse().ok()?;
    (value.abs() <= Limits::default().number as f64)
        .then(|| Fraction::new((value * MILLIONTHS as f64).round() as i64, MILLIONTHS))
}
