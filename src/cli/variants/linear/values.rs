//! Flags that give many rows of a linear job a value, a substitute or a priority at once.

use anyhow::{Result, anyhow, ensure};
use clap::Args;

use crate::api::{proto, row_id};
use crate::cli::files;
use crate::formats::display::quoted;

#[derive(Args)]
#[command(next_help_heading = "Values, grades and priorities")]
pub struct ValueFlags {
    /// What a remnant is worth, as a share of its length of new stock, such as 80%
    #[arg(long, value_name = "SHARE", value_parser = share)]
    remnant_value: Option<f64>,
    /// The same for each piece beyond its order; negative where it has to be stored, such as -10%
    #[arg(long, value_name = "SHARE", value_parser = share, allow_hyphen_values = true)]
    overrun_value: Option<f64>,
    /// Orders of the first material may also be cut from the second, such as C16=C24
    #[arg(long, value_name = "MATERIAL=SUBSTITUTE", value_parser = pair::<String>)]
    substitute: Vec<(String, String)>,
    /// A higher number is more urgent; other orders have 0
    #[arg(long, value_name = "ID=N", value_parser = pair::<i32>)]
    priority: Vec<(String, i32)>,
}

fn share(text: &str) -> Result<f64, String> {
    let share = text.strip_suffix('%').map_or(text.parse(), |percent| {
        percent.trim().parse::<f64>().map(|percent| percent / 100.0)
    });
    share
        .ok()
        .filter(|share| share.is_finite() && *share <= 1.0)
        .ok_or_else(|| "must be a share of at most 1, such as 0.8 or 80%".into())
}

fn pair<T: std::str::FromStr<Err: std::fmt::Display>>(text: &str) -> Result<(String, T), String> {
    let (name, value) = text.rsplit_once('=').ok_or("needs an = between its two parts")?;
    Ok((name.trim().into(), value.trim().parse().map_err(|error: T::Err| error.to_string())?))
}

fn rate(stock: &proto::Stock) -> f64 {
    stock.cost.unwrap_or(stock.length) / stock.length
}

impl ValueFlags {
    /// A row keeps a value that it already has.
    pub fn apply(&self, job: &mut proto::LinearJob) -> Result<()> {
        for (material, substitute) in &self.substitute {
            let is_named = |name: &str, wanted: &str| name.to_lowercase() == wanted.to_lowercase();
            let stock = job.stock.iter().find(|stock| is_named(&stock.material, substitute));
            let stock = stock.ok_or_else(|| {
                anyhow!("--substitute: no stock is of the material {}", quoted(substitute))
            })?;
            let mut orders = job
                .orders
                .iter_mut()
                .filter(|order| is_named(&order.material, material))
                .peekable();
            if orders.peek().is_none() {
                files::tell(&format!(
                    "--substitute: no order is of the material {}",
                    quoted(material)
                ));
            }
            orders.for_each(|order| order.substitutes.push(stock.material.clone()));
        }
        for (id, priority) in &self.priority {
            let row = (0..job.orders.len()).find(|&row| row_id(&job.orders[row].id, row) == *id);
            let row =
                row.ok_or_else(|| anyhow!("--priority: no order has the id {}", quoted(id)))?;
            job.orders[row].priority = *priority;
        }
        if let Some(share) = self.remnant_value {
            ensure!(share >= 0.0, "--remnant-value cannot be negative");
            ensure!(
                job.rules.is_some_and(|rules| rules.min_remnant_length.is_some()),
                "--remnant-value needs --min-remnant"
            );
            job.stock
                .iter_mut()
                .filter(|stock| stock.remnant_value == 0.0)
                .for_each(|stock| stock.remnant_value = share * rate(stock));
        }
        for order in job.orders.iter_mut().filter(|order| order.overrun_value == 0.0) {
            let Some(share) = self.overrun_value else { break };
            let is_source = |stock: &&proto::Stock| {
                stock.length >= order.length
                    && (stock.material == order.material
                        || order.substitutes.contains(&stock.material))
            };
            order.overrun_value = share
                * order.length
                * job.stock.iter().filter(is_source).map(rate).reduce(f64::min).unwrap_or(0.0);
        }
        Ok(())
    }
}
