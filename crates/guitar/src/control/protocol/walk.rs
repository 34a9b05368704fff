//! What every node of a control tree has in common: finding operations, `get`, `list` and errors.

use core::fmt::{Display, Write};

use super::error::{ErrorKind, ProtocolError};
use super::operation::{Kind, Operation, Parameter, Values};
use super::pattern::Pattern;
use super::syntax::{Request, Token};
use super::value;
#[cfg(target_os = "none")]
use crate::bare::*;

/// The most commands and reads that one message may expand to.
pub const MAX_ACTIONS: usize = 65_536;

/// A listing is some kilobytes of text, so it counts as this many actions.
const LISTING_ACTIONS: usize = 1024;

/// What a request asks of a node. `E` is how that node knows its operations.
pub(crate) enum Deed<E> {
    Operate(E, Values),
    /// The values are the selectors, and then the lowest of each other parameter.
    Get(E, Values),
    List(String),
}

/// A node, as far as names go. `children` is called only for a listing or an error.
pub(crate) struct Node<'a, I> {
    pub address: &'a dyn Display,
    pub children: &'a dyn Fn() -> Vec<String>,
    /// Its operations, each with what the node knows it by.
    pub operations: I,
    pub strings: usize,
}

/// One request on its way down a tree.
///
/// Under a wildcard, nodes that lack the rest of the address are skipped. So the first walk is
/// lenient, and only if it reaches nothing does a strict one find the name to report.
pub(crate) struct Walk<'a> {
    pub request: &'a Request<'a>,
    pub strict: bool,
    pub reached: bool,
    actions: &'a mut usize,
}

impl<'a> Walk<'a> {
    /// `actions` counts over the whole message.
    pub fn run(
        request: &'a Request<'a>,
        actions: &'a mut usize,
        mut from_root: impl FnMut(&mut Self, Token<'a>) -> Result<(), ProtocolError>,
    ) -> Result<(), ProtocolError> {
        let mut walk = Self { request, strict: false, reached: false, actions };
        from_root(&mut walk, request.path)?;
        if walk.reached {
            return Ok(());
        }
        walk.strict = true;
        from_root(&mut walk, request.path)?;
        Err(request.operation.error(ErrorKind::UnknownName, "reaches nothing"))
    }

    pub fn spend(&mut self, actions: usize) -> Result<(), ProtocolError> {
        self.reached = true;
        *self.actions += actions;
        if *self.actions > MAX_ACTIONS {
            let cause = format_args!("takes the message past {MAX_ACTIONS} actions");
            return Err(self.request.operation.error(ErrorKind::Limit, cause));
        }
        Ok(())
    }

    /// To be called after the children that `name` matches: a strict walk ends in any one of them.
    pub fn no_child<I>(&self, node: &Node<'_, I>, name: Pattern<'_>) -> Result<(), ProtocolError> {
        if !self.strict {
            return Ok(());
        }
        let (children, address) = ((node.children)(), address(node));
        let fault = if name.wild { "matches no node under" } else { "is not a node under" };
        let known = match children.as_slice() {
            [] => "none".to_owned(),
            [first, .., before, last] if children.len() > 4 && last == "body" => {
                format!("{first} to {before}, and {last}")
            }
            [first, .., last] if children.len() > 12 => format!("{first} to {last}"),
            _ => children.join(", "),
        };
        let cause = format_args!("{fault} {address}, which has {known}");
        let error = name.token.error(ErrorKind::UnknownName, cause);
        // One string is no better a guess than another for `string7`.
        let stem = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
        let (text, given) = (name.token.text, stem(name.token.text));
        let misnumbered = given.len() < text.len() && children.iter().any(|c| stem(c) == given);
        Err(if name.wild || misnumbered { error } else { error.or_nearest(children) })
    }

    /// Passes the request to the node at the end of its path.
    #[inline]
    pub fn arrive<E: Copy>(
        &mut self,
        node: &Node<'_, impl Iterator<Item = (E, &'static Operation)> + Clone>,
        mut emit: impl FnMut(&mut Self, Deed<E>) -> Result<(), ProtocolError>,
    ) -> Result<(), ProtocolError> {
        let (mut name, mut arguments) = (self.request.operation, self.request.arguments());
        if name.is("list") {
            const LIST: Operation = Operation::gesture("list", &[], "");
            value::values(&LIST, &[], name, arguments, 0)?;
            self.spend(LISTING_ACTIONS)?;
            return emit(self, Deed::List(listing(node)));
        }
        let reading = name.is("get");
        if reading {
            let Some((first, rest)) = arguments.split_first().filter(|(a, _)| !a.is_empty()) else {
                return Err(name.error(ErrorKind::Value, "lacks the name of what to read, or `*`"));
            };
            name = *first;
            arguments = rest;
        }
        let pattern = Pattern::new(name)?;
        for (entry, operation) in node.operations.clone() {
            if !pattern.matches(operation.name()) {
                continue;
            }
            let parameters = operation.parameters();
            let selectors = parameters.iter().take_while(|parameter| parameter.selects).count();
            let deed = if !reading {
                if pattern.wild && parameters.iter().any(|p| matches!(p.kind, Kind::Text)) {
                    continue;
                }
                let values = value::values(operation, parameters, name, arguments, node.strings)?;
                Deed::Operate(entry, values)
            } else if pattern.wild && (!operation.is_setting() || selectors != arguments.len()) {
                continue;
            } else if operation.is_setting() {
                let (selectors, rest) = parameters.split_at(selectors);
                let mut values =
                    value::values(operation, selectors, name, arguments, node.strings)?;
                let lowest = rest.iter().map(|parameter: &Parameter| Some(parameter.min));
                values[selectors.len()..].iter_mut().zip(lowest).for_each(|(value, x)| *value = x);
                Deed::Get(entry, values)
            } else {
                return Err(
                    name.error(ErrorKind::Unsupported, "is a gesture, with no value to read")
                );
            };
            self.spend(1)?;
            emit(self, deed)?;
            if !pattern.wild {
                break;
            }
        }
        if self.strict { Err(no_operation(node, pattern)) } else { Ok(()) }
    }
}

fn address<I>(node: &Node<'_, I>) -> String {
    Some(node.address.to_string()).filter(|text| !text.is_empty()).unwrap_or_else(|| "/".to_owned())
}

#[cold]
fn no_operation<E>(
    node: &Node<'_, impl Iterator<Item = (E, &'static Operation)> + Clone>,
    name: Pattern<'_>,
) -> ProtocolError {
    let error = |cause: &dyn Display| name.token.error(ErrorKind::UnknownName, cause);
    if (node.children)().iter().any(|child| name.token.is(child)) {
        return error(&"is a node: an operation must follow it, such as `list`");
    }
    let fault = if name.wild { "matches no operation of" } else { "is not an operation of" };
    let names = node.operations.clone().map(|(_, operation)| operation.name());
    error(&format_args!("{fault} {}", address(node))).or_nearest(names.chain(["get", "list"]))
}

/// A line for each child, and one for each operation.
fn listing<E>(node: &Node<'_, impl Iterator<Item = (E, &'static Operation)> + Clone>) -> String {
    let address = node.address;
    let mut lines: Vec<_> = (node.children)().iter().map(|c| format!("{address}/{c}/")).collect();
    for (_, operation) in node.operations.clone() {
        let mut line = format!("{address}/{operation}  {}.", operation.summary());
        for parameter in operation.parameters() {
            // Writing to a string cannot fail.
            let _ = write!(line, " {}: {parameter}.", parameter.name.to_ascii_uppercase());
        }
        lines.push(line);
    }
    lines.join("\n")
}
