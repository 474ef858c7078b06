//! The settings of the reading stage.

use fife_abc::Dialect;

/// The options that affect reading.
#[derive(Clone, Copy, Debug)]
pub struct ReadOptions<'a> {
    /// The dialect of ABC to parse. `None` detects it from the file.
    pub dialect: Option<Dialect>,
    /// The names, ids or numbers of the MusicXML parts to keep. An empty list keeps all.
    pub parts: &'a [String],
    /// Whether each MusicXML part keeps its notated measure lengths, even where the parts disagree.
    pub plain: bool,
}
