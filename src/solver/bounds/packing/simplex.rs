//! The revised simplex method for covering: min Σx such that the columns, each taken x times, cover the demands.

/// Entries this small are not pivoted on.
const TOLERANCE: f64 = 1e-9;

pub(super) struct Covering {
    /// The basis's inverse, column by column.
    inverse: Vec<Vec<f64>>,
    values: Vec<f64>,
    pub duals: Vec<f64>,
}

impl Covering {
    /// Starts from the columns that each cover one row once.
    pub fn new(demands: impl Iterator<Item = f64>) -> Self {
        // Unequal nudges keep degenerate pivots from cycling.
        let values: Vec<f64> =
            demands.zip(1u32..).map(|(demand, row)| demand * (1.0 + 1e-7 * f64::from(row * 7919 % 1009))).collect();
        let unit = |column: usize| (0..values.len()).map(|row| f64::from(u8::from(row == column))).collect();
        Self { inverse: (0..values.len()).map(unit).collect(), duals: vec![1.0; values.len()], values }
    }

    /// Brings in a column of the listed rows (a row may repeat) if that pays, and says whether it did.
    pub fn offer(&mut self, rows: &[usize]) -> bool {
        let reduced = 1.0 - rows.iter().map(|&row| self.duals[row]).sum::<f64>();
        reduced < -1e-6 && self.pivot(rows, 1.0, reduced)
    }

    /// Lets a row with a negative dual be covered more than it asks, and says whether there was one.
    pub fn release_surplus(&mut self) -> bool {
        let lowest = (0..self.duals.len()).min_by(|&a, &b| self.duals[a].total_cmp(&self.duals[b]));
        lowest.is_some_and(|row| self.duals[row] < -1e-6 && self.pivot(&[row], -1.0, self.duals[row]))
    }

    fn pivot(&mut self, rows: &[usize], sign: f64, reduced: f64) -> bool {
        let mut direction = vec![0.0; self.values.len()];
        for &row in rows {
            direction.iter_mut().zip(&self.inverse[row]).for_each(|(sum, entry)| *sum += sign * entry);
        }
        let ratio = |row: usize| self.values[row] / direction[row];
        let Some(leaving) = (0..direction.len())
            .filter(|&row| direction[row] > TOLERANCE)
            .min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))
        else {
            return false;
        };
        let eliminate = |column: &mut [f64]| {
            let factor = column[leaving] / direction[leaving];
            if factor != 0.0 {
                column.iter_mut().zip(&direction).for_each(|(entry, step)| *entry -= factor * step);
            }
            column[leaving] = factor;
            factor
        };
        eliminate(&mut self.values);
        for (column, dual) in self.inverse.iter_mut().zip(&mut self.duals) {
            *dual += reduced * eliminate(column);
        }
        true
    }
}
