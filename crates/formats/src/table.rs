//! CSV that a spreadsheet cannot mistake for a formula.

/// Names are user text. A leading apostrophe is how spreadsheets are told that a cell is text.
fn as_text(name: &str) -> String {
    let risky =
        name.trim_start().starts_with(['=', '+', '-', '@']) || name.starts_with(['\t', '\r', '\n', '\'']);
    if risky { format!("'{name}") } else { name.to_owned() }
}

/// As in RFC 4180. The `csv` crate would do this for 15 kB of the page.
fn quoted(cell: String) -> String {
    if cell.contains([',', '"', '\r', '\n']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}

/// A header and rows of the same length.
pub fn csv(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let header: Vec<String> = header.iter().map(|&name| name.to_owned()).collect();
    let line =
        |row: Vec<String>| row.iter().map(|cell| quoted(as_text(cell))).collect::<Vec<_>>().join(",") + "\n";
    std::iter::once(header).chain(rows).map(line).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_csv_crate_reads_awkward_cells_back() {
        let cells = ["", "a,b", "\"", "a\r\nb", " 2⁰ ", "=1,2"];
        let text = super::csv(&cells, [cells.map(str::to_owned).to_vec()]);
        let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
        let rows: Vec<_> = reader.into_records().map(Result::unwrap).collect();
        assert_eq!(rows, vec![["", "a,b", "\"", "a\r\nb", " 2⁰ ", "'=1,2"].to_vec(); 2]);
    }
}
