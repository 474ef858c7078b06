//! Takes code blocks and tables out of the manual's pages, so that tests can run what they say.

/// A fenced code block.
pub struct Block<'a> {
    /// The word after the opening fence, such as `rust`.
    pub language: &'a str,
    pub text: &'a str,
}

impl<'a> Block<'a> {
    /// The file to save the block as, if its first line is a comment such as `// src/main.rs`.
    pub fn file_name(&self) -> Option<&'a str> {
        let (comment_sign, name) = self.text.lines().next()?.split_once(' ')?;
        let is_file_name = name.contains('.') && !name.contains(' ');
        (["#", "//", "%"].contains(&comment_sign) && is_file_name).then_some(name)
    }
}

/// Every fenced block of `page`, in order.
pub fn blocks(page: &str) -> impl Iterator<Item = Block<'_>> {
    page.split("```").skip(1).step_by(2).map(|fenced| {
        let (language, text) = fenced.split_once('\n').unwrap();
        Block { language, text }
    })
}

/// The text of each block of `page` that is in `language`.
pub fn blocks_of<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    blocks(page)
        .filter(|block| block.language == language)
        .map(|block| block.text)
        .collect()
}

/// The text after `heading`, a whole line such as `## Files`, up to the next heading of any level
/// below the page's title.
#[track_caller]
pub fn section<'a>(page: &'a str, heading: &str) -> &'a str {
    let Some((_, rest)) = page.split_once(&format!("\n{heading}\n")) else {
        panic!("there is no heading {heading:?}");
    };
    rest.split("\n##").next().unwrap()
}

/// The cells of each row, in all tables of `page` whose first column is headed `first_heading`.
pub fn table_rows(page: &str, first_heading: &str) -> Vec<Vec<String>> {
    let table_start = format!("| {first_heading} |");
    page.split("\n\n")
        .map(str::trim)
        .filter(|paragraph| paragraph.starts_with(&table_start))
        .flat_map(|table| table.lines().skip(2).map(cells))
        .collect()
}

/// Splits a table's row at each `|` that has no backslash before it.
fn cells(row: &str) -> Vec<String> {
    let masked = row.replace("\\|", "\0");
    masked[1..masked.len() - 1]
        .split('|')
        .map(|cell| cell.trim().replace('\0', "|"))
        .collect()
}

/// Each piece of `text` that stands between backticks.
pub fn code_spans(text: &str) -> Vec<&str> {
    text.split('`').skip(1).step_by(2).collect()
}
