//! Integer arithmetic for parameters, ranges and guards. Truth is 1, and falsehood 0.

use std::collections::HashMap;

use starling_core::limits::NESTING;
use starling_core::notation::whole_number;

use super::lexer::Scanner;
use super::{Fault, fault};
use crate::problem::suggestion;

/// `None` after an overflow or a division by zero. A guard such as `b > 0 and a / b > 1` may pass over it.
type Value = Option<i64>;
type Binary = fn(Value, Value) -> Value;

#[derive(Clone, Copy)]
enum Operation {
    Number(i64),
    Variable(usize),
    Apply(Binary),
}

/// In postfix order, so that no length of input can exhaust the stack.
#[derive(Clone)]
pub(super) struct Expression {
    operations: Vec<Operation>,
    at: usize,
}

/// The names that an expression may use.
pub(super) struct Scope<'a> {
    pub parameters: &'a HashMap<String, i64>,
    /// Loop variables, outermost first.
    pub variables: Vec<&'a str>,
}

fn binary(sign: &str) -> Binary {
    match sign {
        "or" => |a, b| if a? != 0 { Some(1) } else { Some((b? != 0).into()) },
        "and" => |a, b| if a? == 0 { Some(0) } else { Some((b? != 0).into()) },
        "<=" | "≤" => |a, b| Some((a? <= b?).into()),
        ">=" | "≥" => |a, b| Some((a? >= b?).into()),
        "!=" | "≠" => |a, b| Some((a? != b?).into()),
        "==" | "=" => |a, b| Some((a? == b?).into()),
        "<" => |a, b| Some((a? < b?).into()),
        ">" => |a, b| Some((a? > b?).into()),
        "+" => |a, b| a?.checked_add(b?),
        "-" | "−" => |a, b| a?.checked_sub(b?),
        "*" | "×" => |a, b| a?.checked_mul(b?),
        "/" => |a, b| a?.checked_div_euclid(b?),
        "%" | "mod" => |a, b| a?.checked_rem_euclid(b?),
        "min" => |a, b| Some(a?.min(b?)),
        "max" => |a, b| Some(a?.max(b?)),
        "abs" => |_, b| b?.checked_abs(),
        _ => |a, b| a?.checked_pow(b?.try_into().ok()?),
    }
}

/// From the loosest to the tightest.
const LEVELS: &[&[&str]] = &[
    &["or"],
    &["and"],
    &["<=", ">=", "!=", "==", "≤", "≥", "≠", "=", "<", ">"],
    &["+", "-", "−"],
    &["*", "×", "/", "%", "mod"],
    &["^"],
];
const COMPARISON: usize = 2;
const POWER: usize = 5;

struct Parser<'a, 'b> {
    scanner: &'b mut Scanner<'a>,
    scope: &'b Scope<'a>,
    operations: Vec<Operation>,
}

impl Parser<'_, '_> {
    fn operator(&mut self, level: usize) -> Option<&'static str> {
        let (words, signs): (Vec<&str>, Vec<&str>) =
            LEVELS[level].iter().partition(|sign| sign.starts_with(char::is_alphabetic));
        words.into_iter().find(|word| self.scanner.keyword(word)).or_else(|| self.scanner.eat(&signs))
    }

    fn level(&mut self, level: usize, depth: usize) -> Result<(), Fault> {
        if level == LEVELS.len() {
            return self.atom(depth);
        }
        self.level(level + 1, depth)?;
        while let Some(sign) = self.operator(level) {
            if level == POWER { self.level(POWER, depth + 1) } else { self.level(level + 1, depth) }?;
            self.operations.push(Operation::Apply(binary(sign)));
            if level == COMPARISON && self.operator(level).is_some() {
                return fault(self.scanner.at, "join comparisons with “and”, as in a < b and b < c");
            }
        }
        Ok(())
    }

    /// `0 sign operand`, which is how negation, `not` and `abs` are computed.
    fn unary(&mut self, sign: &str, level: usize, depth: usize) -> Result<(), Fault> {
        self.operations.push(Operation::Number(0));
        self.level(level, depth + 1)?;
        self.operations.push(Operation::Apply(binary(sign)));
        Ok(())
    }

    fn expect(&mut self, sign: &'static str) -> Result<(), Fault> {
        self.scanner.eat(&[sign]).map_or_else(|| self.scanner.expected(&format!("“{sign}”")), |_| Ok(()))
    }

    fn atom(&mut self, depth: usize) -> Result<(), Fault> {
        self.scanner.peek();
        let at = self.scanner.at;
        if depth > NESTING {
            return fault(at, format!("nesting is too deep: the limit is {NESTING}"));
        } else if self.scanner.eat(&["-", "−"]).is_some() {
            return self.unary("-", POWER, depth);
        } else if let Some(opening) = self.scanner.eat(&["(", "{"]) {
            return self
                .level(0, depth + 1)
                .and_then(|()| self.expect(if opening == "(" { ")" } else { "}" }));
        }
        let word = self.scanner.word();
        let known = self.scope.variables.iter().rposition(|&name| name == word).map(Operation::Variable);
        let operation = match (
            known.or_else(|| self.scope.parameters.get(word).map(|&n| Operation::Number(n))),
            &*word.to_ascii_lowercase(),
        ) {
            (Some(known), _) => known,
            (_, "") => return self.scanner.expected("a number or a variable"),
            (_, "not") => return self.unary("=", COMPARISON, depth),
            (_, "abs") => return self.unary("abs", LEVELS.len(), depth),
            (_, function @ ("min" | "max")) => {
                ["(", ","]
                    .into_iter()
                    .try_for_each(|sign| self.expect(sign).and_then(|()| self.level(0, depth + 1)))?;
                self.expect(")")?;
                Operation::Apply(binary(function))
            }
            _ if word.starts_with(|c: char| c.is_ascii_digit()) => {
                match whole_number("", word).map(i64::try_from) {
                    Ok(Ok(number)) => Operation::Number(number),
                    _ => {
                        return fault(
                            at,
                            format!("“{word}” is not a whole number below 2⁶³; write products as 2*a"),
                        );
                    }
                }
            }
            _ => {
                let names = self
                    .scope
                    .variables
                    .iter()
                    .copied()
                    .chain(self.scope.parameters.keys().map(String::as_str));
                return fault(
                    at,
                    format!(
                        "“{word}” is not set by a let above or by this line’s for{}",
                        suggestion(word, names)
                    ),
                );
            }
        };
        self.operations.push(operation);
        Ok(())
    }
}

impl Expression {
    pub fn parse<'a>(scanner: &mut Scanner<'a>, scope: &Scope<'a>) -> Result<Self, Fault> {
        scanner.peek();
        let (at, mut parser) = (scanner.at, Parser { scanner, scope, operations: Vec::new() });
        parser.level(0, 0)?;
        Ok(Self { operations: parser.operations, at })
    }

    /// The steps of one evaluation.
    pub fn cost(&self) -> u64 {
        self.operations.len() as u64
    }

    pub fn value(&self, variables: &[i64], stack: &mut Vec<Value>) -> Result<i64, Fault> {
        stack.clear();
        for operation in &self.operations {
            let value = match *operation {
                Operation::Number(number) => Some(number),
                Operation::Variable(index) => Some(variables[index]),
                Operation::Apply(apply) => {
                    let right = stack.pop().flatten();
                    apply(stack.pop().flatten(), right)
                }
            };
            stack.push(value);
        }
        stack
            .pop()
            .flatten()
            .map_or_else(|| fault(self.at, "this divides by zero or leaves the whole numbers below 2⁶³"), Ok)
    }
}
