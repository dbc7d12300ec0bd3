//! What follows a key.

use syn::meta::ParseNestedMeta;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::{Error, Expr, ExprLit, Lit, LitStr, Path, Token, UnOp};

use super::keys::{Form, Key};

pub enum Argument {
    Flag,
    Text(LitStr),
    Texts(Vec<LitStr>),
    Path(Path),
    Expr(Box<Expr>),
    /// Already reported.
    Faulty,
}

impl Argument {
    pub(super) fn parse(key: Key, meta: &ParseNestedMeta<'_>) -> syn::Result<Self> {
        let (name, example) = (key.name(), key.example());
        let fault = |what| Error::new_spanned(&meta.path, format!("`{name}` {what} `{example}`"));
        if key.form() == Form::Flag {
            return at_end(meta.input)
                .then_some(Self::Flag)
                .ok_or_else(|| fault("takes no value; write just"));
        }
        let value = meta.value().and_then(|input| input.parse::<Expr>());
        let value = value.map_err(|_| fault("needs a value, as in"))?;
        if !at_end(meta.input) {
            return Err(meta.input.error("expected `,` before the next key"));
        }
        let (argument, expected) = match key.form() {
            Form::Text => (text(&value).cloned().map(Self::Text), "a string"),
            Form::Texts => (texts(&value).map(Self::Texts), "a list of strings"),
            Form::Path => (path(&value).map(Self::Path), "a path without quotes"),
            Form::TextOrPath => {
                let name = text(&value).cloned().map(Self::Text);
                (name.or_else(|| path(&value).map(Self::Path)), "a name or a type")
            }
            Form::Flag | Form::Expr => return Ok(Self::Expr(Box::new(value))),
        };
        argument.ok_or_else(|| {
            Error::new_spanned(value, format!("`{name}` takes {expected}, as in `{example}`"))
        })
    }
}

fn at_end(input: ParseStream<'_>) -> bool {
    input.is_empty() || input.peek(Token![,])
}

/// `macro_rules` wraps what it substitutes in invisible groups.
fn ungrouped(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(group) => ungrouped(&group.expr),
        other => other,
    }
}

pub fn text(expr: &Expr) -> Option<&LitStr> {
    match ungrouped(expr) {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Some(text),
        _ => None,
    }
}

/// The value of a number literal, and whether it is written as an integer.
pub fn number(expr: &Expr) -> Option<(f64, bool)> {
    match ungrouped(expr) {
        Expr::Lit(ExprLit { lit: Lit::Int(n), .. }) => Some((n.base10_parse().ok()?, true)),
        Expr::Lit(ExprLit { lit: Lit::Float(n), .. }) => Some((n.base10_parse().ok()?, false)),
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => {
            number(&unary.expr).map(|(value, whole)| (-value, whole))
        }
        _ => None,
    }
}

/// The elements of `[…]` or `vec![…]`.
pub fn elements(expr: &Expr) -> Option<Vec<Expr>> {
    let list = match ungrouped(expr) {
        Expr::Array(array) => array.elems.clone(),
        Expr::Macro(call) if call.mac.path.is_ident("vec") => {
            call.mac.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated).ok()?
        }
        _ => return None,
    };
    Some(list.into_iter().collect())
}

fn texts(expr: &Expr) -> Option<Vec<LitStr>> {
    elements(expr)?.iter().map(|element| text(element).cloned()).collect()
}

fn path(expr: &Expr) -> Option<Path> {
    match ungrouped(expr) {
        Expr::Path(path) if path.qself.is_none() => Some(path.path.clone()),
        _ => None,
    }
}
