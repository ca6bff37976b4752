//! Serves a pretend forge on loopback, in small pages, and misbehaves on request.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};

use serde_json::{Value, json};

pub const TOKEN: &str = "secret-token-4711";

#[derive(Clone)]
pub enum Trouble {
    /// A status, extra header lines, and a message.
    Reply(u16, String, String),
    DropBefore,
    /// Carries the request out, and then drops the connection.
    DropAfter,
}

impl Trouble {
    pub fn refusal(status: u16, headers: &str) -> Self {
        Self::Reply(status, headers.to_owned(), "no".to_owned())
    }
}

/// One forge's API.
pub trait Api: Default + Send + 'static {
    const ROOT: &str;

    /// The whole HTTP reply. `base` is the URL of the API's root.
    fn serve(state: &mut State<Self>, request: &Request, base: &str) -> String;
}

#[derive(Default)]
pub struct State<F> {
    pub forge: F,
    /// Each strikes once, at the first request whose `METHOD target` holds its text.
    pub troubles: Vec<(&'static str, Trouble)>,
    /// Strikes every request with this `METHOD target`.
    pub lasting_trouble: Option<(String, Trouble)>,
    /// Each is the whole answer to one GraphQL query, the last first.
    pub query_answers: Vec<Value>,
    /// Skips the slow comparison of replies with the description.
    pub is_unchecked: bool,
    /// Whether it shows, to those without a token, that it is a self-managed server of its kind.
    pub is_enterprise: bool,
    /// Gives pages as large as they are asked for, and not of three.
    pub has_full_pages: bool,
    /// Whether any request has had a token.
    pub has_seen_token: bool,
    /// `METHOD target` of every request.
    pub log: Vec<String>,
    /// Where a request or a reply differs from the forge's description.
    pub violations: Vec<String>,
}

pub struct Server<F> {
    pub url: String,
    state: Arc<Mutex<State<F>>>,
}

pub struct Request {
    pub method: String,
    /// Below the API's root.
    pub target: String,
    pub headers: BTreeMap<String, String>,
    pub body: Value,
}

impl<F: Api> Server<F> {
    pub fn start(forge: F) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}{}", listener.local_addr().unwrap(), F::ROOT);
        let state = Arc::new(Mutex::new(State { forge, ..State::default() }));
        let (shared, base) = (state.clone(), url.clone());
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let request = read_request(&stream, F::ROOT);
                let reply = shared.lock().unwrap().respond(&request, &base);
                let _ = stream.write_all(reply.as_bytes());
            }
        });
        Self { url, state }
    }

    pub fn state(&self) -> MutexGuard<'_, State<F>> {
        self.state.lock().unwrap()
    }
}

impl Request {
    pub fn segments(&self) -> Vec<String> {
        self.target.split('?').next().unwrap()[1..].split('/').map(decode).collect()
    }

    pub fn query(&self) -> BTreeMap<String, String> {
        let pairs = self.target.split(['?', '&']).skip(1).filter_map(|pair| pair.split_once('='));
        pairs.map(|(name, value)| (name.to_owned(), decode(value))).collect()
    }

    pub fn has_token(&self) -> bool {
        self.headers.get("authorization") == Some(&format!("Bearer {TOKEN}"))
    }
}

fn read_request(stream: &TcpStream, root: &str) -> Request {
    let mut reader = BufReader::new(stream);
    let head: Vec<String> =
        reader.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
    let headers: BTreeMap<String, String> = head[1..]
        .iter()
        .filter_map(|line| line.split_once(": "))
        .map(|(name, value)| (name.to_lowercase(), value.to_owned()))
        .collect();
    let mut body = vec![0; headers.get("content-length").map_or(0, |length| length.parse().unwrap())];
    reader.read_exact(&mut body).unwrap();
    let words: Vec<&str> = head[0].split(' ').collect();
    Request {
        method: words[0].to_owned(),
        target: words[1].trim_start_matches(root).to_owned(),
        headers,
        body: serde_json::from_slice(&body).unwrap_or_default(),
    }
}

fn decode(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap().as_bytes().to_vec();
    parts.for_each(|part| {
        bytes.extend([u8::from_str_radix(&part[..2], 16).unwrap()].iter().chain(&part.as_bytes()[2..]))
    });
    String::from_utf8(bytes).unwrap()
}

pub fn http(status: u16, headers: &str, body: &Value) -> String {
    let body = if body.is_null() { String::new() } else { body.to_string() };
    format!(
        "HTTP/1.1 {status} Status\r\nConnection: close\r\nContent-Length: {}\r\n{headers}\r\n{body}",
        body.len()
    )
}

impl<F: Api> State<F> {
    pub fn writes(&mut self) -> Vec<String> {
        let all = std::mem::take(&mut self.log).into_iter();
        all.filter(|request| !request.starts_with("GET") && request != "POST /api/graphql")
            .map(|request| {
                request.replace("/repos/org/parcel/", "").replace("/projects/org%2Ftools%2Fparcel/", "")
            })
            .collect()
    }

    pub fn page_size(&self, asked_for: usize) -> usize {
        asked_for.min(if self.has_full_pages { 100 } else { 3 })
    }

    /// Cuts a list down to the page that is asked for. Returns the next page's number and link, if there is one.
    pub fn cut_page(&self, body: &mut Value, request: &Request, base: &str) -> Option<(usize, String)> {
        let (items, query) = (body.as_array_mut().filter(|_| request.method == "GET")?, request.query());
        let number = |key: &str, usual| query.get(key).map_or(usual, |text| text.parse().unwrap());
        let (page, size) = (number("page", 1), self.page_size(number("per_page", 20)));
        let has_more = items.len() > page * size;
        *items = items.drain(..).skip((page - 1) * size).take(size).collect();
        let first = request.target.split("&page=").next().unwrap();
        let joint = if first.contains('?') { "" } else { "?" };
        has_more
            .then(|| (page + 1, format!("Link: <{base}{first}{joint}&page={}>; rel=\"next\"\r\n", page + 1)))
    }

    /// Empty when the connection is to be dropped.
    fn respond(&mut self, request: &Request, base: &str) -> String {
        let line = format!("{} {}", request.method, request.target);
        let trouble = self
            .troubles
            .iter()
            .position(|(text, _)| line.contains(text))
            .map(|place| self.troubles.remove(place).1);
        let lasting = self.lasting_trouble.clone().filter(|(target, _)| *target == line);
        self.log.push(line);
        self.has_seen_token |=
            ["authorization", "job-token"].iter().any(|name| request.headers.contains_key(*name));
        match trouble.or(lasting.map(|(_, trouble)| trouble)) {
            Some(Trouble::Reply(status, headers, message)) => {
                http(status, &headers, &if status == 200 { json!([]) } else { json!({"message": message}) })
            }
            Some(Trouble::DropBefore) => String::new(),
            Some(Trouble::DropAfter) => F::serve(self, request, base)[..0].to_owned(),
            None if request.target == "/api/graphql" && !self.query_answers.is_empty() => {
                http(200, "", &self.query_answers.pop().unwrap())
            }
            None => F::serve(self, request, base),
        }
    }
}
