//! Ditto marks, which stand for the cell above.

use super::workbook::Budget;
use crate::formats::tables::grid::Row;
use crate::problem::Error;

const MARKS: [&str; 16] =
    ["\"", "\"\"", "''", "”", "“", "„", "″", "〃", "-\"-", "-//-", "—\"—", "ditto", "dito", "dto.", "idem", "то же"];

/// A mark under an empty cell is empty too.
pub(super) fn fill(rows: &mut [Row], budget: &mut Budget) -> Result<(), Error> {
    let is_mark = |text: &str| text.len() < 10 && MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text));
    for index in 1..rows.len() {
        let (before, rest) = rows.split_at_mut(index);
        let (above, row) = (&before[index - 1], &mut rest[0]);
        let mut copied = 0;
        row.cells.retain(|cell| !is_mark(&cell.text) || above.get(cell.column).is_some());
        for cell in row.cells.iter_mut().filter(|cell| is_mark(&cell.text)) {
            if let Some(source) = above.get(cell.column) {
                copied += source.text.len();
                cell.clone_from(source);
            }
        }
        budget.spend(copied)?;
    }
    Ok(())
}
