//! The contract's messages, and their translation to and from the solvers' types.

mod census;
pub mod contract;
mod cutting_plan;
mod ids;
mod imports;
pub mod json;
mod linear_job;
mod min_material;
mod nesting;
mod nesting_job;
mod options;
mod panels;
mod progress;
pub mod read_drawing;
pub mod read_list;
pub mod review;
mod rows;
mod setups;
mod shapes;
mod tokens;
mod violations;

use std::time::Duration;

pub use census::decoded_bytes;
pub use ids::Ids;
pub use min_material::MinMaterial;
pub use nesting::Nesting;
pub use options::Options;
pub use panels::Panels;
pub use progress::progress;
pub use rows::row_id;
pub use setups::{FixedPatterns, MinPatterns, SetupTradeoff};
pub use tokens::read_tokens;
pub use violations::{Violations, status_message};

use crate::cache::Cache;
use crate::search::{Budget, Report, Search};

// The generated code has a client too, and whatever else a message might need.
#[allow(dead_code, clippy::all)]
pub mod proto {
    tonic::include_proto!("kidori.v1");

    pub const DESCRIPTORS: &[u8] = tonic::include_file_descriptor_set!("descriptors");
}

pub trait WireMessage: prost::Message + prost::Name + Default + Clone + 'static {}

impl<M: prost::Message + prost::Name + Default + Clone + 'static> WireMessage for M {}

/// One solving RPC, holding its validated request.
pub trait Variant: Sized + Send + Sync + 'static {
    /// The RPC's name.
    const NAME: &'static str;
    type Request: WireMessage;
    type Response: WireMessage;
    type Plan: Clone + Send + Sync;

    fn options_of(request: &mut Self::Request) -> &mut Option<proto::SolveOptions>;

    fn progress_of(response: &Self::Response) -> Option<&proto::Progress>;

    fn progress_mut(response: &mut Self::Response) -> Option<&mut proto::Progress>;

    /// The result is used only if no violation was added. If `budget` ends first, it finds no plan.
    fn validate(
        request: Self::Request,
        method: proto::Method,
        budget: &Budget,
        violations: &mut Violations,
    ) -> Self;

    /// The bytes that this job needs for its first plan and its last message, which no stop can cut
    /// short. The engine reserves a multiple of the request's size anyway, so only a job that can be
    /// far larger than its request, through quantities for instance, needs to say.
    fn least_memory(&self) -> usize {
        0
    }

    fn solve(
        &self,
        search: &Search,
        cache: Option<&Cache>,
        publish: &(dyn Fn(Report<Self::Plan>) + Sync),
    ) -> Report<Self::Plan>;

    /// Whether [`Self::respond`] is sure to take less time than handing it to another thread would.
    fn responds_at_once(&self, _: &Report<Self::Plan>) -> bool {
        false
    }

    /// Checks the report's plan, and puts it into a message.
    fn respond(
        &self,
        report: &Report<Self::Plan>,
        progress: proto::Progress,
    ) -> Result<Self::Response, RejectedPlan>;
}

/// Implements `options_of` and `progress_of`, whose fields all calls name alike.
macro_rules! common_fields {
    () => {
        fn options_of(request: &mut Self::Request) -> &mut Option<proto::SolveOptions> {
            &mut request.options
        }

        fn progress_of(response: &Self::Response) -> Option<&proto::Progress> {
            response.progress.as_ref()
        }

        fn progress_mut(response: &mut Self::Response) -> Option<&mut proto::Progress> {
            response.progress.as_mut()
        }
    };
}
pub(super) use common_fields;

/// A solver's report has failed the checker, which is a fault of ours.
#[derive(Debug, thiserror::Error)]
#[error("a plan was withheld because it failed the checker: {0}")]
pub struct RejectedPlan(pub String);

/// The validated request and its options, or all that is wrong with them. `budget` gives what
/// validating may take under a time limit.
pub fn accept<V: Variant>(
    mut request: V::Request,
    longest_time_limit: Duration,
    budget: impl FnOnce(Duration) -> Budget,
) -> Result<(V, Options), Violations> {
    let mut violations = Violations::default();
    let given = V::options_of(&mut request).take().unwrap_or_default();
    let options = Options::validate(given, longest_time_limit, &mut violations);
    let variant =
        V::validate(request, options.method, &budget(options.time_limit), &mut violations);
    if violations.is_empty() { Ok((variant, options)) } else { Err(violations) }
}
