//! BPPLIB's text format: the number of lines, the stock length, then a length on each line, with a
//! quantity in cutting-stock files.

use super::display::quoted;
use super::error::{Place, ReadError};

#[derive(Debug, PartialEq)]
pub struct Instance {
    pub stock_length: f64,
    /// Each length with its quantity.
    pub orders: Vec<(f64, u32)>,
}

pub fn read(text: &str) -> Result<Instance, ReadError> {
    let lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let mut lines = lines.map(|(line, number)| (line.trim(), Place::Line(number)));
    let mut first = |what: &str| {
        let (line, place) =
            lines.next().ok_or(Place::File.unreadable(format!("{what} is missing")))?;
        whole(line, place, what)
    };
    let count = first("the number of lines")?;
    let stock_length = first("the stock length")?;
    let (mut orders, mut has_quantities) = (Vec::new(), None);
    for (line, place) in lines {
        let (length, quantity) = line.split_once([' ', '\t']).unzip();
        if *has_quantities.get_or_insert(quantity.is_some()) != quantity.is_some() {
            return Err(
                place.unreadable(format!("{} differs in form from the lines above", quoted(line)))
            );
        }
        let length = whole(length.unwrap_or(line), place, "a length")?;
        orders.push((length.into(), whole(quantity.unwrap_or("1"), place, "a quantity")?));
    }
    if orders.len() != count as usize {
        let cause = format!("{count} lengths are announced, but {} follow", orders.len());
        return Err(Place::File.unreadable(cause));
    }
    Ok(Instance { stock_length: stock_length.into(), orders })
}

fn whole(word: &str, place: Place, what: &str) -> Result<u32, ReadError> {
    let cause = || format!("BPPLIB has {what} here, a whole number, not {}", quoted(word));
    word.trim().parse().map_err(|_| place.unreadable(cause()))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::search::Search;

    #[test]
    fn both_forms_are_read() {
        let instance =
            |orders: &[(f64, u32)]| Ok(Instance { stock_length: 100.0, orders: orders.into() });
        assert_eq!(read("2\n100\n60\n\n 40 \n"), instance(&[(60.0, 1), (40.0, 1)]));
        assert_eq!(read("2\n100\n60\t3\n40  5"), instance(&[(60.0, 3), (40.0, 5)]));
    }

    #[test]
    fn any_instance_reads_back_whatever_its_blanks_and_line_ends() {
        let random = &mut Search::with_work_limit(0).random(0);
        for _ in 0..200 {
            let stock: u32 = random.random();
            let orders: Vec<(u32, u32)> =
                (0..random.random_range(0..20)).map(|_| random.random()).collect();
            let blank = [" ", "\t", "  \t"][random.random_range(0..3)];
            let end = ["\n", "\r\n", " \n\n"][random.random_range(0..3)];
            let lines =
                orders.iter().map(|(length, quantity)| format!("{end}{length}{blank}{quantity}"));
            let text = format!("{}{end}{stock}{}", orders.len(), lines.collect::<String>());
            let orders =
                orders.iter().map(|&(length, quantity)| (length.into(), quantity)).collect();
            assert_eq!(read(&text), Ok(Instance { stock_length: stock.into(), orders }));
        }
    }

    #[test]
    fn a_damaged_file_is_refused_with_its_line() {
        for (text, cause) in [
            ("3\n100\n60\n40", "3 lengths are announced, but 2 follow"),
            ("2\n100\n60 1\n40", "line 4"),
            ("1\n100\n6O", "line 3"),
            ("1\n100\n60 1 2", "line 3"),
            ("1", "the stock length is missing"),
        ] {
            assert!(read(text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}
