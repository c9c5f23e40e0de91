//! The parts of a line: names, terms and rules.

use std::fmt::Write;

use super::expression::{Expression, Scope};
use super::lexer::{Scanner, is_plain};
use super::{Fault, fault};

fn needs_quotes((at, message): Fault) -> Fault {
    (at, format!("{message}; a name with such a character needs \"quotes\""))
}

/// Text with arithmetic in braces, such as `q{i + 1}`.
#[derive(Default)]
pub(super) struct Template {
    /// Each piece of text, and the expression after it.
    pieces: Vec<(String, Option<Expression>)>,
    pub at: usize,
}

impl Template {
    fn literal(text: String, at: usize) -> Self {
        Self { pieces: vec![(text, None)], at }
    }

    /// Characters that `keep` accepts, and braces.
    fn scan<'a>(scanner: &mut Scanner<'a>, scope: &Scope<'a>, keep: fn(char) -> bool) -> Result<Self, Fault> {
        let mut template = Self { pieces: Vec::new(), at: scanner.at };
        loop {
            let text = scanner.take_while(keep).to_owned();
            if !scanner.rest().starts_with('{') {
                template.pieces.push((text, None));
                return Ok(template);
            }
            scanner.at += 1;
            template.pieces.push((text, Some(Expression::parse(scanner, scope)?)));
            if scanner.eat(&["}"]).is_none() {
                return scanner.expected("“}”");
            }
        }
    }

    pub fn name<'a>(scanner: &mut Scanner<'a>, scope: &Scope<'a>, what: &str) -> Result<Self, Fault> {
        let (next, at) = (scanner.peek(), scanner.at);
        match (scanner.quoted()?, next) {
            (Some(text), _) => Ok(Self::literal(text, at)),
            (_, Some(c)) if is_plain(c) || c == '{' => Self::scan(scanner, scope, is_plain),
            (_, Some('∅')) => fault(at, "∅ would change the number of agents, which a rule must keep"),
            (_, Some('(' | '[' | '-' | '−' | '+' | '<' | '=' | '%' | '$'))
                if scanner.clone().arrow().is_none() =>
            {
                scanner.expected(what).map_err(needs_quotes)
            }
            _ => scanner.expected(what),
        }
    }

    /// Whatever stands where a count should.
    pub fn count(scanner: &mut Scanner<'_>) -> Self {
        let at = scanner.at;
        Self::literal(scanner.take_while(|c| !matches!(c, ',' | '#' | ';')).to_owned(), at)
    }

    /// The rest of the line, as for a title: all in quotes, or as it stands.
    pub fn prose<'a>(scanner: &mut Scanner<'a>, scope: &Scope<'a>) -> Result<Self, Fault> {
        scanner.peek();
        let mut ahead = *scanner;
        if let (Ok(Some(text)), None) = (ahead.quoted(), ahead.peek()) {
            return Ok(Self::literal(text, scanner.at + 1));
        }
        let mut template = Self::scan(scanner, scope, |c| !matches!(c, '{' | '#'))?;
        for (text, _) in template.pieces.iter_mut() {
            *text = text.replace(super::lexer::is_space, " ");
        }
        template
            .pieces
            .iter_mut()
            .last()
            .into_iter()
            .for_each(|(text, _)| text.truncate(text.trim_end().len()));
        Ok(template)
    }

    pub fn cost(&self) -> u64 {
        self.pieces
            .iter()
            .map(|(text, expression)| {
                6 + text.len() as u64 / 2 + expression.as_ref().map_or(0, Expression::cost)
            })
            .sum()
    }

    /// Whether a position in the filled text is the same position in the line.
    pub fn is_literal(&self) -> bool {
        self.pieces.len() == 1
    }

    pub fn fill(&self, variables: &[i64], stack: &mut Vec<Option<i64>>) -> Result<String, Fault> {
        let mut filled = String::new();
        for (text, expression) in &self.pieces {
            filled += text;
            if let Some(expression) = expression {
                let _ = write!(filled, "{}", expression.value(variables, stack)?);
            }
        }
        Ok(filled)
    }

    /// Whether it can be a count: digits such as `2` or `1e9`, or one expression.
    fn is_numeric(&self, source: &str) -> bool {
        match &self.pieces[..] {
            [(text, None)] => {
                source.starts_with(|c: char| c.is_ascii_digit())
                    && text.bytes().all(|b| b.is_ascii_digit() || b"_eE".contains(&b))
            }
            [(before, Some(_)), (after, None)] => before.is_empty() && after.is_empty(),
            _ => false,
        }
    }
}

/// A state, perhaps with a count: `a`, `2a`, `2 a`, `2*a`, `{k}*a`.
pub(super) struct Term {
    pub count: Option<Template>,
    pub state: Template,
}

impl Term {
    pub fn parse<'a>(scanner: &mut Scanner<'a>, scope: &Scope<'a>) -> Result<Self, Fault> {
        scanner.peek();
        let (start, mut first) = (*scanner, Template::name(scanner, scope, "a state")?);
        if first.is_numeric(start.rest()) {
            let starred = scanner.eat(&["*", "×"]).is_some();
            let next = scanner.peek().filter(|&c| is_plain(c) || matches!(c, '{' | '"' | '“' | '„'));
            if !starred && next.is_some_and(|c| c.is_ascii_digit() || c == '{') {
                return fault(
                    scanner.at,
                    "two numbers in a row: write 2, 1 for two states, or 2*1 for twice the state 1",
                );
            }
            if starred || next.is_some() {
                return Ok(Self { count: Some(first), state: Template::name(scanner, scope, "a state")? });
            }
        }
        let mut after_digits = start;
        let digits = after_digits.take_while(|c| c.is_ascii_digit());
        let mut count = None;
        if !digits.is_empty() && after_digits.rest().starts_with(|c: char| c.is_alphabetic() || c == '{') {
            count = Some(Template::literal(digits.to_owned(), start.at));
            first = Template::name(&mut after_digits, scope, "a state")?;
        }
        Ok(Self { count, state: first })
    }

    pub fn cost(&self) -> u64 {
        self.state.cost() + self.count.as_ref().map_or(0, Template::cost)
    }
}

/// Items with `,` or `+` between them.
pub(super) fn list<'a, T>(
    scanner: &mut Scanner<'a>,
    mut item: impl FnMut(&mut Scanner<'a>) -> Result<T, Fault>,
) -> Result<Vec<T>, Fault> {
    let mut items = vec![item(scanner)?];
    while scanner.eat(&[",", "+"]).is_some() {
        items.push(item(scanner)?);
        if items.len() > starling_core::limits::STATES {
            return fault(scanner.at, "too many entries in one line: the limit on states is 50,000");
        }
    }
    Ok(items)
}

pub(super) fn end(scanner: &mut Scanner<'_>) -> Result<(), Fault> {
    scanner.eat(&[";"]);
    if scanner.peek().is_some() {
        scanner.expected("“,”, “+” or the end of the line")
    } else {
        Ok(())
    }
}

pub(super) struct RuleLine {
    pub name: Template,
    pub pre: Vec<Term>,
    pub post: Vec<Term>,
    pub both_ways: bool,
    pub arrow_at: usize,
}

/// Whether what stopped the parser looks like a chemist's rate: `@ 2`, `, 0.5`, `[k]`, `k = 3`, `-(2)->`.
fn is_rate(line: &str, at: usize, past_arrow: bool) -> bool {
    let rest = line[at..].split('#').next().unwrap_or_default().trim().to_ascii_lowercase();
    let decimal = rest.starts_with('.') && line[..at].ends_with(|c: char| c.is_ascii_digit());
    let on_arrow = rest.starts_with('-')
        && rest.split_once("->").is_some_and(|(inside, _)| {
            inside.contains(char::is_alphanumeric) && !inside.contains([',', '+'])
        });
    let trailing = ["@", ":", "[", "(", "=", "k ", "k=", "rate", "at ", "with "]
        .iter()
        .any(|opening| rest.starts_with(opening));
    let after_term = !line[..at].trim_end().ends_with([',', '+', '>']);
    if past_arrow {
        decimal || (after_term && (trailing || rest.starts_with(|c: char| c.is_ascii_digit())))
    } else {
        on_arrow && after_term
    }
}

impl RuleLine {
    pub fn parse<'a>(line: &'a str, scope: &Scope<'a>) -> Result<Self, Fault> {
        let mut past_arrow = false;
        let mut parse = || {
            let (mut scanner, mut ahead) = (Scanner::new(line), Scanner::new(line));
            let name = Template::name(&mut ahead, scope, "").ok().filter(|_| ahead.eat(&[":"]).is_some());
            if name.is_some() {
                scanner = ahead;
            }
            let pre = list(&mut scanner, |scanner| Term::parse(scanner, scope))?;
            scanner.peek();
            let arrow_at = scanner.at;
            let Some(both_ways) = scanner.arrow() else {
                let odd = scanner.rest().starts_with(|c: char| c.is_ascii_punctuation())
                    && line[..arrow_at].ends_with(is_plain);
                return scanner
                    .expected("“,”, “+” or an arrow “->”")
                    .map_err(|fault| if odd { needs_quotes(fault) } else { fault });
            };
            past_arrow = true;
            let post = list(&mut scanner, |scanner| Term::parse(scanner, scope))?;
            end(&mut scanner).map(|()| Self {
                name: name.unwrap_or_default(),
                pre,
                post,
                both_ways,
                arrow_at,
            })
        };
        parse().map_err(|(at, message)| match is_rate(line, at, past_arrow) {
            true => (
                at,
                "a rate on a rule is not modelled: all rules for the same agents are equally likely"
                    .to_owned(),
            ),
            false => (at, message),
        })
    }
}
