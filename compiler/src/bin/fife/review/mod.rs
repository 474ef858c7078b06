//! Builds the pages of `fife review`.
//!
//! A batch and an optional baseline go in, and become one [`Card`] for each tune. [`page`] formats
//! the cards as HTML, and [`summary`] as Markdown; the command writes the files. Text from a tune
//! never becomes markup or script in either. Read `card.rs` first.

mod card;
mod page;
mod summary;
mod version;

pub use card::{Card, cards, status_summary};
pub use page::page;
pub use summary::summary;
