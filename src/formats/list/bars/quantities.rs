//! The number of pieces in each row, checked against the list's own total lengths.

use std::collections::HashSet;

use super::field::Field;
use super::reading::Reading;
use super::source::quantity as source;
use super::{Kind, ranks};
use crate::formats::display::{counted, quoted};
use crate::formats::error::ReadError;
use crate::formats::list::body::Item;
use crate::formats::list::column::Column;
use crate::formats::list::material::sizes_section;
use crate::formats::list::numbers::Figure;
use crate::formats::list::vocabulary::Word::*;
use crate::formats::number::Measure;

/// A total may be rounded, or hold the saw cuts too.
const TOLERANCE: f64 = 0.02;
/// From a total in metres or feet to a length in millimetres, centimetres or inches.
const SCALES: [f64; 4] = [1.0, 1000.0, 100.0, 12.0];

impl Reading<'_> {
    /// `None` is unlimited stock.
    pub(super) fn quantities(
        &mut self,
        lengths: &[Measure],
        notes: &mut Vec<String>,
    ) -> Result<Vec<Option<u32>>, ReadError> {
        let Some(column) = self.roles.quantity.clone() else {
            return self.without_column(lengths, notes);
        };
        let names: Vec<String> =
            [&column].into_iter().chain(&self.roles.members).map(Column::quoted).collect();
        self.columns.tell("the quantity", names.join(" times "));
        let quantity = |item: &Item| {
            self.budget.spend(0)?;
            let count = |column| match self.numbers.count(item, source(column))? {
                None if self.chooser.kind == Kind::Orders => {
                    Err(source(column).refuse(item, "is not a number"))
                }
                count => Ok(count),
            };
            let members =
                self.roles.members.as_ref().map(count).transpose()?.flatten().unwrap_or(1);
            let product = |each: u32| {
                each.checked_mul(members)
                    .ok_or_else(|| source(&column).refuse(item, "is too large"))
            };
            count(&column)?.map(product).transpose()
        };
        let quantities = self.items.iter().map(quantity).collect::<Result<Vec<_>, ReadError>>()?;
        self.compare_with_totals(lengths, &quantities, notes);
        if self.chooser.given(Field::Quantity).is_none() {
            notes.extend(self.note_on_further_count(&column));
        }
        Ok(quantities)
    }

    /// A second count, such as "Qty right" or "Factor", may add to the quantity or multiply it.
    fn note_on_further_count(&self, quantity: &Column) -> Option<String> {
        let counts_all = self.chooser.kind == Kind::Stock
            || self.roles.total_length.is_some()
            || quantity.title.has(Total);
        let may_count = |column: &&Column| {
            (column.title.has_unknown && ranks::quantity(column, Kind::Orders).is_some()
                || column.is_called("factor faktor facteur times"))
                && column.holds_numbers()
        };
        let column = self.columns.free().iter().find(may_count).filter(|_| !counts_all)?;
        Some(format!(
            "{} may count pieces too; check that {} counts them all",
            column.quoted(),
            quantity.quoted()
        ))
    }

    /// How many times the row's length goes into its total, if both have a unit or the same scale.
    fn share(&self, item: &Item, length: Measure) -> Option<(f64, bool)> {
        let column = self.roles.total_length.as_ref()?;
        let total = self.numbers.parse(item.cell(column.index)?, Figure::Length).ok()?;
        Some(
            match total.unit.or(column.title.unit).zip(length.unit.or(self.chooser.options.unit)) {
                Some((from, to)) => (from.convert(total.value, to) / length.value, true),
                None => (total.value / length.value, false),
            },
        )
    }

    fn compare_with_totals(
        &mut self,
        lengths: &[Measure],
        quantities: &[Option<u32>],
        notes: &mut Vec<String>,
    ) {
        let Some(column) = &self.roles.total_length else { return };
        self.columns.tell("a check", column.quoted());
        let rows = self.items.iter().zip(lengths).zip(quantities);
        let differing: Vec<_> = rows
            .filter(|&((item, &length), quantity)| {
                self.share(item, length).zip(*quantity).is_some_and(
                    |((share, is_converted), count)| {
                        let scales = if is_converted { &SCALES[..1] } else { &SCALES };
                        let count = f64::from(count);
                        scales.iter().all(|scale| (share * scale - count).abs() > TOLERANCE * count)
                    },
                )
            })
            .collect();
        if let Some(((item, _), _)) = differing.first() {
            let (total, rows) =
                (quoted(item.text(column.index)), counted(differing.len() as u64, "row"));
            notes.push(format!(
                "{}the length times the quantity is not the {total} under {} ({rows} in all); \
                 check which is right",
                item.row.place(),
                column.quoted()
            ));
        }
    }

    fn without_column(
        &mut self,
        lengths: &[Measure],
        notes: &mut Vec<String>,
    ) -> Result<Vec<Option<u32>>, ReadError> {
        let kind = self.chooser.kind;
        if self.chooser.given(Field::Quantity).is_none() {
            let whole = |(item, &length): (&Item, &Measure)| {
                let (share, _) = self.share(item, length)?;
                ((1.0..1e9).contains(&share.round()) && (share - share.round()).abs() <= TOLERANCE)
                    .then_some(Some(share.round() as u32))
            };
            let shares: Option<Vec<_>> = self.items.iter().zip(lengths).map(whole).collect();
            let is_across = self.roles.length.main.title.has(Width);
            if let Some((shares, total)) =
                shares.zip(self.roles.total_length.as_ref()).filter(|_| !is_across)
            {
                self.columns.tell("the quantity", format!("{} over the length", total.quoted()));
                return Ok(shares);
            }
            self.refuse_hidden_quantity(is_across)?;
            if kind == Kind::Stock && self.is_inventory() {
                let flag = kind.flag();
                notes.push(format!(
                    "no quantity column, but the rows look like an inventory, so each is there once; \
                     if the stock is unlimited, give {flag} quantity=none"
                ));
                return Ok(vec![Some(1); self.items.len()]);
            }
            notes.push(match kind {
                Kind::Orders => "no quantity column: each row is one piece".into(),
                Kind::Stock => "no quantity column: the stock is unlimited".into(),
            });
        }
        Ok(vec![(kind == Kind::Orders).then_some(1); self.items.len()])
    }

    /// Whether each row is one bar on the rack. A list of the sizes on sale has no serial numbers
    /// and no remnants, and it does not say the same thing again and again.
    fn is_inventory(&self) -> bool {
        let is_serial = |column: &Column| column.title.has(Serial) && !column.is_empty();
        let is_number = |column: &Column| ranks::id(column).filter(|_| column.holds_numbers());
        let number = self.columns.ranked(is_number).first().map(|(_, column)| column.index);
        let rows = self.items.iter().map(|item| {
            let cells = item.cells.iter().filter(|cell| Some(cell.column) != number);
            cells.map(|cell| &*cell.text).collect::<Vec<_>>()
        });
        let rows: HashSet<_> = rows.collect();
        self.roles.length.main.title.has(Remnant)
            || self.roles.price.is_none() && self.columns.free().iter().any(is_serial)
            || rows.len() + 1 < self.items.len()
    }

    /// Refuses a column that may well say how much is wanted, though not as a plain count.
    fn refuse_hidden_quantity(&self, is_across: bool) -> Result<(), ReadError> {
        let free = self.columns.free();
        // A list of named pieces may give their weights, but one of bare sizes is ordered by them.
        let is_by_weight =
            is_across || free.iter().all(|column| column.is_empty() || column.holds_numbers());
        for column in
            free.iter().chain(&self.roles.total_length).filter(|column| !column.is_empty())
        {
            let (title, name) = (column.title, column.quoted());
            let is_weight = title.has(Weight) && title.unit.is_none() && !title.has(Price);
            let cause =
                if is_weight && (is_by_weight || title.has_any(&[Quantity, Required, Order])) {
                    format!("{name} is a weight, and a number of pieces is needed")
                } else if self.may_be_quantity(column) || is_across && title.has(Length) {
                    format!("no quantity column was found, but {name} holds numbers")
                } else {
                    continue;
                };
            let remedy =
                format!("{}, or with quantity=none", self.chooser.kind.remedy(Field::Quantity));
            return Err(self.chooser.header.first.place().ambiguous(cause, remedy));
        }
        Ok(())
    }

    fn may_be_quantity(&self, column: &Column) -> bool {
        let title = column.title;
        let says_so = title.has(Quantity) && !title.has_any(&[Name, Feature, Stock]);
        let is_demand = (title.has_any(&[Required, Total])
            || title.has(Order) && !title.is(&[Order]))
            && !title.has_any(&[Each, Weight, Area, Price, Id, Number]);
        // As in "No. of studs".
        let is_number_of = title.has_only(&[Number, Part, Bar, Slit])
            && title.has(Number)
            && column.is_called("of");
        let is_unexplained = is_number_of
            || title.has_only(&[Bar, Slit, Pieces])
                && !title.is(&[Bar])
                && title.unit.is_none()
                && !sizes_section(column);
        let holds_counts = || {
            let cells = self.items.iter().filter_map(|item| item.cell(column.index));
            let mut counts = cells.map(|cell| self.numbers.parse(cell, Figure::Count)).peekable();
            // A column that begins at 0 gives positions.
            counts.peek().is_some_and(|first| first.is_ok_and(|first| first.value > 0.0))
                && counts.all(|count| count.ok().is_none_or(|count| count.value.fract() == 0.0))
        };
        says_so && !column.counts_something_else()
            || is_demand && column.holds_numbers()
            || title.is(&[Number]) && ranks::may_count(column, self.chooser.header.below)
            || column.index > 0 && ranks::rises_unevenly(column, self.chooser.header.below)
            || title.is(&[Part, Number]) && ranks::looks_counted(column, self.chooser.header.below)
            || is_unexplained && holds_counts()
    }
}
