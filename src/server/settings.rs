//! Everything that an operator can set. Each setting is a flag and a `KIDORI_*` variable.

use std::net::SocketAddr;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use bytesize::ByteSize;
use clap::builder::BoolishValueParser;
use clap::{Args, ValueEnum};

/// Far beyond any use, and short enough to add to any instant.
const LONGEST_DURATION: Duration = Duration::from_secs(10 * 365 * 24 * 3600);

pub fn duration(text: &str) -> Result<Duration, String> {
    let duration = humantime::parse_duration(text).map_err(|error| error.to_string())?;
    if duration <= LONGEST_DURATION {
        Ok(duration)
    } else {
        Err("must be at most ten years".into())
    }
}

#[derive(Args)]
pub struct Settings {
    /// Where to serve gRPC
    #[arg(long, env = "KIDORI_LISTEN", value_name = "ADDR", default_value = "127.0.0.1:50051")]
    pub listen: SocketAddr,
    /// Also serve gRPC health alone here, always in plaintext, for probes
    #[arg(long, env = "KIDORI_PROBE_LISTEN", value_name = "ADDR")]
    pub probe_listen: Option<SocketAddr>,
    /// Serve Prometheus metrics at /metrics here
    #[arg(long, env = "KIDORI_METRICS_LISTEN", value_name = "ADDR")]
    pub metrics_listen: Option<SocketAddr>,
    /// The largest request
    #[arg(long, env = "KIDORI_MAX_MESSAGE_BYTES", value_name = "SIZE", default_value = "32MiB")]
    pub max_message_bytes: ByteSize,
    /// Ask clients to reconnect after this long, so that they find new replicas
    #[arg(long, env = "KIDORI_MAX_CONNECTION_AGE", value_name = "TIME", value_parser = duration)]
    pub max_connection_age: Option<Duration>,
    /// After SIGTERM, go on serving this long with health at NOT_SERVING
    #[arg(long, env = "KIDORI_DRAIN_DELAY", value_name = "TIME", default_value = "0s", value_parser = duration)]
    pub drain_delay: Duration,
    /// Then stop the solves, and wait at most this long for their callers to read the last message
    #[arg(long, env = "KIDORI_SHUTDOWN_GRACE", value_name = "TIME", default_value = "10s", value_parser = duration)]
    pub shutdown_grace: Duration,
    /// How to write logs; RUST_LOG sets their level
    #[arg(long, env = "KIDORI_LOG_FORMAT", value_name = "FORMAT", default_value = "text")]
    pub log_format: LogFormat,
    #[command(flatten)]
    pub engine: EngineSettings,
    #[command(flatten)]
    pub access: AccessSettings,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub struct EngineSettings {
    /// Solver threads that run at once [default: the CPUs available]
    #[arg(long, env = "KIDORI_THREADS", value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Solves admitted beyond one for each thread; more get RESOURCE_EXHAUSTED
    #[arg(long, env = "KIDORI_QUEUE", value_name = "N", default_value_t = 32)]
    pub queue: u16,
    /// The longest time_limit that a request may ask for
    #[arg(long, env = "KIDORI_MAX_TIME_LIMIT", value_name = "TIME", default_value = "1h", value_parser = duration)]
    pub max_time_limit: Duration,
    /// Memory for proven results
    #[arg(long, env = "KIDORI_CACHE_BYTES", value_name = "SIZE", default_value = "256MiB")]
    pub cache_bytes: ByteSize,
    /// Memory for the results of requests with a request_id
    #[arg(long, env = "KIDORI_REPLAY_BYTES", value_name = "SIZE", default_value = "64MiB")]
    pub replay_bytes: ByteSize,
    /// How long those results are kept
    #[arg(long, env = "KIDORI_REPLAY_TTL", value_name = "TIME", default_value = "1h", value_parser = duration)]
    pub replay_ttl: Duration,
    /// Share both with other replicas through this Redis or Valkey
    #[arg(long, env = "KIDORI_REDIS_URL", value_name = "URL", hide_env_values = true)]
    pub redis_url: Option<String>,
    /// How long Redis keeps a proven result
    #[arg(long, env = "KIDORI_REDIS_TTL", value_name = "TIME", default_value = "7d", value_parser = duration)]
    pub redis_ttl: Duration,
}

impl EngineSettings {
    /// For one solve in this process: all CPUs, any time limit, and nobody to share with.
    pub fn solitary() -> Self {
        Self {
            threads: None,
            queue: 0,
            max_time_limit: LONGEST_DURATION,
            cache_bytes: ByteSize::mib(256),
            replay_bytes: ByteSize(0),
            replay_ttl: Duration::ZERO,
            redis_url: None,
            redis_ttl: Duration::ZERO,
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Access")]
pub struct AccessSettings {
    /// Serve TLS with this PEM certificate chain
    #[arg(long, env = "KIDORI_TLS_CERT", value_name = "FILE", requires = "tls_key")]
    pub tls_cert: Option<PathBuf>,
    /// The certificate's PEM key
    #[arg(long, env = "KIDORI_TLS_KEY", value_name = "FILE", requires = "tls_cert")]
    pub tls_key: Option<PathBuf>,
    /// Let in only clients with a certificate from this PEM authority
    #[arg(long, env = "KIDORI_TLS_CLIENT_CA", value_name = "FILE", requires = "tls_cert")]
    pub tls_client_ca: Option<PathBuf>,
    /// Let in only calls with a bearer token from this file, one a line
    #[arg(long, env = "KIDORI_TOKEN_FILE", value_name = "FILE")]
    pub token_file: Option<PathBuf>,
    /// Listen beyond loopback with neither tokens nor client certificates
    #[arg(long, env = "KIDORI_ALLOW_UNAUTHENTICATED", value_parser = BoolishValueParser::new())]
    pub allow_unauthenticated: bool,
}
