//! Which token a server may be sent. A remote can name any host, and gets no token for that alone.

use std::process::{Command, Stdio};

use super::server::Server;
use crate::forge::http::{Client, variable};

const FOR_GITHUB: [&str; 2] = ["GH_TOKEN", "GITHUB_TOKEN"];
const FOR_ENTERPRISE: [&str; 2] = ["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"];

/// `anonymous` is a client for the server that has no token.
pub fn find(server: &Server, anonymous: &Client) -> Option<String> {
    let host = server.host();
    let first = |names: [&'static str; 2]| names.into_iter().find_map(|name| Some((name, variable(name)?)));
    let is_meant_for_it = server.is_cloud() || server.is_explicit;
    let enterprise = first(FOR_ENTERPRISE).filter(|_| !server.is_cloud());
    let may_have = |name: &str| {
        let is_enterprise = anonymous.shows("/meta", "x-github-enterprise-version", "installed_version");
        anonymous.feedback.warn(match is_enterprise {
            true => format!("sending {name} to {host}, a GitHub Enterprise Server; set GH_ENTERPRISE_TOKEN instead"),
            false => format!(
                "{name} is not sent to {host}, which does not show that it is a GitHub Enterprise Server; if it is one, set GH_ENTERPRISE_TOKEN"
            ),
        });
        is_enterprise
    };
    let from_variable =
        enterprise.or_else(|| first(FOR_GITHUB).filter(|(name, _)| is_meant_for_it || may_have(name)));
    from_variable.map(|(_, token)| token).or_else(|| stored_by_gh(host))
}

fn stored_by_gh(host: &str) -> Option<String> {
    let mut command = Command::new("gh");
    // Some versions would answer with one of these for any host.
    for name in FOR_GITHUB {
        command.env_remove(name);
    }
    let output = command.args(["auth", "token", "--hostname", host]).stdin(Stdio::null()).output().ok()?;
    let token = String::from_utf8(output.stdout).ok()?.trim().to_owned();
    (output.status.success() && !token.is_empty()).then_some(token)
}
