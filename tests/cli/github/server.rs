//! GitHub's side of the protocol, with every request and reply held against its descriptions.

use serde_json::json;

use super::forge::Forge;
use super::openapi::Operation;
use crate::forges::graphql;
use crate::forges::server::{Api, Request, State, http};

impl Api for Forge {
    const ROOT: &str = "/api/v3";

    fn serve(state: &mut State<Self>, request: &Request, base: &str) -> String {
        match request.target.as_str() {
            // The description of github.com's REST API does not have this as we use it.
            "/meta" if state.is_enterprise => {
                http(401, "X-GitHub-Enterprise-Version: 3.17.0\r\n", &json!({}))
            }
            "/meta" => http(404, "", &json!({})),
            _ if !request.has_token() => http(401, "", &json!({"message": "Bad credentials"})),
            "/api/graphql" => {
                state.violations.extend(super::graph::faults_in(&request.body));
                graphql::answer(state, request, Self::resolve)
            }
            _ => serve_rest(state, request, base),
        }
    }
}

fn serve_rest(state: &mut State<Forge>, request: &Request, base: &str) -> String {
    let (segments, query, path) = (request.segments(), request.query(), &request.target);
    let segments: Vec<&str> = segments.iter().map(String::as_str).collect();
    let Some(operation) = Operation::find(&request.method, &segments) else {
        state.violations.push(format!("no such operation: {} {path}", request.method));
        return http(404, "", &json!({"message": "Not Found"}));
    };
    let missing = ["user-agent", "x-github-api-version", "accept"]
        .into_iter()
        .filter(|name| !request.headers.contains_key(*name));
    state
        .violations
        .extend(missing.map(str::to_owned).chain(operation.faults_in_request(query.iter(), &request.body)));
    let (status, mut body) = state.forge.handle(&request.method, &segments, &query, &request.body);
    if status >= 400 {
        return http(status, "", &body);
    }
    let (_, link) = state.cut_page(&mut body, request, base).unwrap_or_default();
    if state.is_unchecked {
        return http(status, &link, &body);
    }
    let reply = operation
        .complete_reply(status, body)
        .map_err(|faults| state.violations.push(format!("{path}: {faults:?}")));
    http(status, &link, &reply.unwrap_or_default())
}
