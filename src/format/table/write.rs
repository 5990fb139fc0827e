//! Writes tables.

use crate::cost::Decimal;

/// Rows as CSV. A cell that a spreadsheet would run as a formula gets a leading apostrophe.
pub(crate) fn csv_text(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        let defused = row.into_iter().map(|cell| {
            let is_formula = cell.starts_with(['=', '+', '-', '@', '\t', '\r']);
            if is_formula && Decimal::parse(&cell).is_none() { format!("'{cell}") } else { cell }
        });
        writer.write_record(defused).expect("all rows have the header's length");
    }
    let bytes = writer.into_inner().expect("writing to memory cannot fail");
    String::from_utf8(bytes).expect("the cells are UTF-8")
}
