//! CSV that a spreadsheet cannot mistake for a formula.

/// Names are user text. A leading apostrophe is how spreadsheets are told that a cell is text.
fn as_text(name: &str) -> String {
    let risky =
        name.trim_start().starts_with(['=', '+', '-', '@']) || name.starts_with(['\t', '\r', '\n', '\'']);
    if risky { format!("'{name}") } else { name.to_owned() }
}

/// A header and rows of the same length.
pub fn csv(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    let header: Vec<String> = header.iter().map(|&name| name.to_owned()).collect();
    for row in std::iter::once(header).chain(rows) {
        writer.write_record(row.iter().map(|cell| as_text(cell))).expect("memory takes any record");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes any record")).into_owned()
}
