//! Runs a GraphQL query on JSON, so that an answer holds what was asked for and nothing else.

use apollo_compiler::ast::{self, Definition, Document, Selection};
use serde_json::{Map, Value, json};

use super::server::{Api, Request, State, http};

/// Gives the value of a field with these arguments, where the parent does not simply hold it.
pub type Resolver<F> = fn(&F, &str, &Value) -> Option<Value>;

struct Execution<'a, F> {
    state: &'a State<F>,
    resolve: Resolver<F>,
    variables: &'a Value,
    faults: Vec<String>,
}

pub fn answer<F: Api>(state: &mut State<F>, request: &Request, resolve: Resolver<F>) -> String {
    let document = Document::parse(request.body["query"].as_str().unwrap(), "query").unwrap();
    let Definition::OperationDefinition(operation) = &document.definitions[0] else { panic!("{document}") };
    let mut execution =
        Execution { state, resolve, variables: &request.body["variables"], faults: Vec::new() };
    let data = execution.select(&json!({}), &operation.selection_set);
    let faults = execution.faults;
    state.violations.extend(faults);
    http(200, "", &json!({"data": data}))
}

impl<F: Api> Execution<'_, F> {
    fn select(&mut self, parent: &Value, selections: &[Selection]) -> Value {
        match parent {
            Value::Array(items) => items.iter().map(|item| self.select(item, selections)).collect(),
            Value::Object(_) => {
                selections.iter().flat_map(|selection| self.fields(parent, selection)).collect()
            }
            leaf => leaf.clone(),
        }
    }

    fn fields(&mut self, parent: &Value, selection: &Selection) -> Map<String, Value> {
        let field = match selection {
            Selection::Field(field) => field,
            Selection::InlineFragment(inner) => {
                return inner
                    .selection_set
                    .iter()
                    .flat_map(|selection| self.fields(parent, selection))
                    .collect();
            }
            Selection::FragmentSpread(_) => unreachable!("no query has one"),
        };
        let name = field.name.as_str();
        let arguments: Value =
            field.arguments.iter().map(|one| (one.name.as_str(), self.value(&one.value))).collect();
        let value = parent.get(name).cloned().or_else(|| (self.resolve)(&self.state.forge, name, &arguments));
        self.faults.extend(value.is_none().then(|| format!("no field {name} in {parent}")));
        let value = match value.unwrap_or_default() {
            Value::Array(items) if name != "nodes" => self.connection(&items, &arguments),
            other => other,
        };
        let key = field.alias.as_ref().unwrap_or(&field.name).to_string();
        Map::from_iter([(key, self.select(&value, &field.selection_set))])
    }

    /// Pages are small only where the query can go on to the next.
    fn connection(&self, items: &[Value], arguments: &Value) -> Value {
        let start = arguments["after"].as_str().map_or(0, |cursor| cursor.parse().unwrap());
        let first = arguments["first"].as_u64().unwrap_or(100) as usize;
        let size = if arguments.get("after").is_some() { self.state.page_size(first) } else { first };
        let end = items.len().min(start + size);
        json!({"nodes": items[start..end], "pageInfo": {"hasNextPage": end < items.len(), "endCursor": end.to_string()}})
    }

    fn value(&self, value: &ast::Value) -> Value {
        match value {
            ast::Value::Variable(name) => self.variables[name.as_str()].clone(),
            ast::Value::List(items) => items.iter().map(|item| self.value(item)).collect(),
            other => serde_json::from_str(&other.to_string()).unwrap_or_else(|_| json!(other.to_string())),
        }
    }
}
