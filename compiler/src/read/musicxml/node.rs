//! Short ways to ask an XML element for what it holds.

use fife_abc::{Fraction, Limits, Span, unescape};
use roxmltree::Node;

use super::document::LOOSE_AMPERSAND;

pub trait NodeExt<'a>: Sized {
    fn name(self) -> &'a str;
    fn elements(self) -> impl Iterator<Item = Self>;
    fn all(self, name: &'static str) -> impl Iterator<Item = Self>;
    fn child(self, name: &'static str) -> Option<Self>;
    /// Its own text, trimmed.
    fn value(self) -> &'a str;
    fn value_of(self, child: &'static str) -> Option<&'a str>;
    fn number_of(self, child: &'static str) -> Option<Fraction>;
    /// Its text for people to read, on one line.
    fn words(self) -> String;
    fn is(self, attribute: &str, value: &str) -> bool;
    /// The start of its opening tag.
    fn span(self) -> Span;
    fn whole_span(self) -> Span;
}

impl<'a> NodeExt<'a> for Node<'a, 'a> {
    fn name(self) -> &'a str {
        self.tag_name().name()
    }

    fn elements(self) -> impl Iterator<Item = Self> {
        self.children().filter(Node::is_element)
    }

    fn all(self, name: &'static str) -> impl Iterator<Item = Self> {
        self.elements().filter(move |child| child.name() == name)
    }

    fn child(self, name: &'static str) -> Option<Self> {
        self.all(name).next()
    }

    fn value(self) -> &'a str {
        let mut texts = self
            .children()
            .filter(Node::is_text)
            .filter_map(|it| it.text())
            .map(str::trim);
        texts.find(|text| !text.is_empty()).unwrap_or_default()
    }

    fn value_of(self, child: &'static str) -> Option<&'a str> {
        self.child(child).map(Self::value)
    }

    fn number_of(self, child: &'static str) -> Option<Fraction> {
        number(self.value_of(child)?)
    }

    fn words(self) -> String {
        const LONGEST: usize = 1024;
        let text = self.value();
        let words: Vec<_> = text[..text.floor_char_boundary(LONGEST)]
            .split_whitespace()
            .collect();
        match words.join(" ") {
            text if text.contains(LOOSE_AMPERSAND) => unescape(&text.replace(LOOSE_AMPERSAND, "&")),
            text => text,
        }
    }

    fn is(self, attribute: &str, value: &str) -> bool {
        self.attribute(attribute)
            .is_some_and(|it| it.trim() == value)
    }

    fn span(self) -> Span {
        Span::new(
            self.range().start,
            self.range().start + 1 + self.name().len(),
        )
    }

    fn whole_span(self) -> Span {
        Span::new(self.range().start, self.range().end)
    }
}

/// A decimal, to six places.
pub fn number(text: &str) -> Option<Fraction> {
    const SCALE: i64 = 1_000_000;
    let value: f64 = text.trim().parse().ok()?;
    (value.abs() <= Limits::default().number as f64)
        .then(|| Fraction::new((value * SCALE as f64).round() as i64, SCALE))
}
