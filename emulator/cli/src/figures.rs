//! Numbers and tables, for people.

use std::fmt;

use sicemu_isa::text::Printable;

/// `1,234,567`
pub(crate) fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

pub(crate) fn fraction(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}

pub(crate) fn share(part: u64, whole: u64) -> String {
    format!("{:.0}%", 100.0 * fraction(part, whole))
}

/// To a tenth of a percent.
pub(crate) fn fine_share(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * fraction(part, whole))
}

/// For a CSV file. A spreadsheet would take some names for formulas.
pub(crate) fn path_cell(path: &str) -> String {
    format!("{}{path}", if path.starts_with(['=', '+', '-', '@', '\t', '\r']) { "./" } else { "" })
}

pub(crate) struct Column {
    pub(crate) title: String,
    pub(crate) is_text: bool,
    pub(crate) cells: Vec<String>,
}

/// It prints for a terminal. A column whose cells are all empty is left out.
#[derive(Default)]
pub(crate) struct Table {
    pub(crate) columns: Vec<Column>,
}

impl Table {
    pub(crate) fn text(self, title: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Table {
        self.with(Column { title: title.into(), is_text: true, cells: cells.into_iter().collect() })
    }

    pub(crate) fn numbers(self, title: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Table {
        self.with(Column { title: title.into(), is_text: false, cells: cells.into_iter().collect() })
    }

    fn with(mut self, column: Column) -> Table {
        self.columns.extend(Some(column).filter(|column| column.cells.iter().any(|cell| !cell.is_empty())));
        self
    }

    pub(crate) fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = vec![String::new(); 1 + self.rows()];
        for Column { title, is_text, cells } in &self.columns {
            let cells: Vec<_> = [title].into_iter().chain(cells).map(|cell| Printable(cell).to_string()).collect();
            let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
            for (line, cell) in lines.iter_mut().zip(cells) {
                let padding = " ".repeat(width - cell.chars().count());
                line.extend(if *is_text { [&cell, &padding, "  "] } else { [&padding, &cell, "  "] });
            }
        }
        lines.iter().try_for_each(|line| writeln!(f, "{}", line.trim_end()))
    }
}
