//! Checks each call's token and hands the call to its route. Whatever is refused here is logged and counted.

use std::collections::HashMap;
use std::convert::Infallible;
use std::pin::Pin;
use std::sync::Arc;

use http::{Request, Response};
use tonic::Status;
use tonic::body::Body;
use tonic::service::Routes;
use tower::ServiceExt;

use super::access::{Role, Tokens};
use super::compression::Compression;
use super::receive::receive;
use super::routes::Route;
use super::{send, services, tls};
use crate::engine::{Call, Caller, Credentials, Engine};

const HEALTH: &str = "/grpc.health.v1.Health/";
const REFLECTION: &str = "/grpc.reflection.";
/// The names of calls outside the contract, in the log and the metrics.
const REFLECTION_RPC: &str = "ServerReflectionInfo";
const UNKNOWN_RPC: &str = "unknown";

type Responding = Pin<Box<dyn Future<Output = Result<Response<Body>, Infallible>> + Send>>;

pub struct Router {
    engine: Arc<Engine>,
    tokens: Tokens,
    by_path: HashMap<String, Arc<Route>>,
    /// Health and reflection, which tonic serves.
    standard: Routes,
    most_request_bytes: usize,
}

impl Router {
    pub fn new(
        engine: Arc<Engine>,
        tokens: Tokens,
        standard: Routes,
        most_request_bytes: usize,
    ) -> Self {
        let routes = services::routes();
        routes.iter().for_each(|route| engine.metrics.announce(route.name));
        let by_path =
            routes.into_iter().map(|route| (route.path.clone(), Arc::new(route))).collect();
        Self { engine, tokens, by_path, standard: standard.prepare(), most_request_bytes }
    }

    pub fn respond(&self, request: Request<Body>) -> Responding {
        let path = request.uri().path();
        if path.starts_with(HEALTH) {
            return Box::pin(self.standard.clone().oneshot(request));
        }
        let (route, is_reflection) =
            (self.by_path.get(path).cloned(), path.starts_with(REFLECTION));
        let role = route.as_ref().map_or(Role::Client, |route| route.role);
        let (token, allowed) = self.tokens.check(request.headers(), role);
        if is_reflection && allowed.is_ok() {
            return Box::pin(self.standard.clone().oneshot(request));
        }
        let other_name = if is_reflection { REFLECTION_RPC } else { UNKNOWN_RPC };
        let (peer, certificate) = tls::peer_of(request.extensions());
        let caller = Caller::of(request.headers(), Credentials { peer, token, certificate });
        let call = Call::arrive(
            &self.engine,
            route.as_ref().map_or(other_name, |route| route.name),
            caller,
        );
        let most_bytes = self.most_request_bytes;
        Box::pin(async move {
            let serving = async {
                allowed?;
                let route =
                    route.ok_or_else(|| Status::unimplemented("this server has no such RPC"))?;
                let compression = Compression::of(request.headers())?;
                let encoded = receive(&call, request.into_body(), compression, most_bytes).await?;
                let frames = (route.serve)(Arc::clone(&call), encoded, compression).await?;
                Ok(send::accepted(frames, compression))
            };
            // tonic would end a late call too, but as CANCELLED.
            let served = match call.caller.deadline {
                None => serving.await,
                Some(deadline) => {
                    tokio::time::timeout_at(deadline.into(), serving).await.unwrap_or_else(|_| {
                        Err(Status::deadline_exceeded("the call's deadline has passed"))
                    })
                }
            };
            Ok(served.inspect_err(|status| call.fail(status)).unwrap_or_else(send::refused))
        })
    }
}
