//! Evaluates constant expressions: the values of annotations, and conditions that prune paths.

use super::*;
use crate::syntax::literal;
use crate::syntax::tree::{Expr, ExprKind, Literal, Operator, TypeKind, TypeRef, UnaryOperator};
use std::cell::Cell;

/// Constants may be defined in a cycle, or each from two copies of the last.
const MAX_STEPS: usize = 50_000;
const MAX_TEXT_BYTES: usize = 65_535;

#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Constant {
    Boolean(bool),
    Int(i32),
    Long(i64),
    Text(String),
}

/// Tells whether a name is a local variable, and if so its constant value, if it has one.
pub type Locals<'l> = &'l dyn Fn(Name) -> Option<Option<Constant>>;

struct Evaluator<'p> {
    program: &'p Program,
    steps: Cell<usize>,
}

impl Program {
    /// Gives nothing for what is not constant, and for floating-point numbers.
    pub fn constant(&self, expr: &Expr, scope: Scope, locals: Locals) -> Option<Constant> {
        Evaluator {
            program: self,
            steps: Cell::new(0),
        }
        .evaluate(expr, scope, locals)
    }

    pub fn constant_of(&self, field: FieldId) -> Option<Constant> {
        Evaluator {
            program: self,
            steps: Cell::new(0),
        }
        .field(field)
    }

    /// The field that a dotted name starts with, and the rest of the name. Local variables are not seen.
    pub fn leading_field<'p>(
        &self,
        path: &'p [Name],
        scope: Scope,
    ) -> Option<(FieldId, &'p [Name])> {
        let (&first, rest) = path.split_first()?;
        let around = scope
            .class
            .into_iter()
            .flat_map(|class| self.nesting(class));
        if let Some(field) = around
            .chain(self.static_importers(scope.file, first))
            .find_map(|class| self.find_field(class, first))
        {
            return Some((field, rest));
        }
        let (class, rest) = self.leading_class(path, scope)?;
        self.field_after(class, rest)
    }

    /// Follows `path` through member classes of `class` to a field.
    pub fn field_after<'p>(
        &self,
        class: ClassId,
        path: &'p [Name],
    ) -> Option<(FieldId, &'p [Name])> {
        let (&name, rest) = path.split_first()?;
        self.find_field(class, name)
            .map(|field| (field, rest))
            .or_else(|| self.field_after(self.member_class(class, name)?, rest))
    }
}

impl Constant {
    /// The value as a variable of the written type holds it.
    pub fn stored_as(self, ty: &TypeRef) -> Option<Constant> {
        match (&ty.kind, self.integer()) {
            (TypeKind::Primitive(Primitive::Byte), Some(value)) => {
                Some(Constant::Int((value as i8).into()))
            }
            (TypeKind::Primitive(Primitive::Short), Some(value)) => {
                Some(Constant::Int((value as i16).into()))
            }
            (TypeKind::Primitive(Primitive::Char), Some(value)) => {
                Some(Constant::Int((value as u16).into()))
            }
            (TypeKind::Primitive(Primitive::Int), Some(value)) => Some(Constant::Int(value as i32)),
            (TypeKind::Primitive(Primitive::Long), Some(value)) => Some(Constant::Long(value)),
            (TypeKind::Primitive(Primitive::Boolean) | TypeKind::Inferred, _) => Some(self),
            (TypeKind::Named(_), _) if matches!(self, Constant::Text(_)) => Some(self),
            _ => None,
        }
    }

    pub fn combine(self, operator: Operator, right: Constant) -> Option<Constant> {
        use Operator::*;
        let left = self;
        if matches!(left, Constant::Text(_)) || matches!(right, Constant::Text(_)) {
            return Some(left.text() + &right.text())
                .filter(|text| operator == Add && text.len() <= MAX_TEXT_BYTES)
                .map(Constant::Text);
        }
        if let (Constant::Boolean(left), Constant::Boolean(right)) = (&left, &right) {
            return match operator {
                And | BitAnd => Some(left & right),
                Or | BitOr => Some(left | right),
                BitXor | NotEqual => Some(left != right),
                Equal => Some(left == right),
                _ => None,
            }
            .map(Constant::Boolean);
        }
        let is_shift = matches!(operator, ShiftLeft | ShiftRight | ShiftRightUnsigned);
        let is_long =
            matches!(left, Constant::Long(_)) || (!is_shift && matches!(right, Constant::Long(_)));
        let (left, right) = (left.integer()?, right.integer()?);
        let distance = right as u32 & if is_long { 63 } else { 31 };
        let value = match operator {
            Add => left.wrapping_add(right),
            Subtract => left.wrapping_sub(right),
            Multiply => left.wrapping_mul(right),
            Divide => left.checked_div(right)?,
            Remainder => left.checked_rem(right)?,
            ShiftLeft => left << distance,
            ShiftRight => left >> distance,
            ShiftRightUnsigned => {
                ((if is_long {
                    left as u64
                } else {
                    (left as u32).into()
                }) >> distance) as i64
            }
            BitAnd => left & right,
            BitOr => left | right,
            BitXor => left ^ right,
            Less | GreaterOrEqual => {
                return Some(Constant::Boolean((left < right) == (operator == Less)));
            }
            Greater | LessOrEqual => {
                return Some(Constant::Boolean((left > right) == (operator == Greater)));
            }
            Equal | NotEqual => {
                return Some(Constant::Boolean((left == right) == (operator == Equal)));
            }
            And | Or => return None,
        };
        Some(if is_long {
            Constant::Long(value)
        } else {
            Constant::Int(value as i32)
        })
    }

    fn integer(&self) -> Option<i64> {
        match *self {
            Constant::Int(value) => Some(value.into()),
            Constant::Long(value) => Some(value),
            _ => None,
        }
    }

    fn text(&self) -> String {
        match self {
            Constant::Boolean(value) => value.to_string(),
            Constant::Int(value) => value.to_string(),
            Constant::Long(value) => value.to_string(),
            Constant::Text(value) => value.clone(),
        }
    }
}

impl Evaluator<'_> {
    fn evaluate(&self, expr: &Expr, scope: Scope, locals: Locals) -> Option<Constant> {
        if self.steps.replace(self.steps.get() + 1) > MAX_STEPS {
            return None;
        }
        let evaluate = |part: &Expr| self.evaluate(part, scope, locals);
        let file = self.program.file(scope.file);
        match &expr.kind {
            ExprKind::Literal(Literal::String) => {
                Some(Constant::Text(literal::unquote(file.text(), expr.span).0))
            }
            ExprKind::Literal(Literal::Primitive(primitive)) => match primitive {
                Primitive::Boolean => Some(Constant::Boolean(file.slice(expr.span) == "true")),
                Primitive::Int => Some(Constant::Int(
                    literal::integer(file.slice(expr.span))? as i32
                )),
                Primitive::Long => literal::integer(file.slice(expr.span)).map(Constant::Long),
                Primitive::Char => literal::unquote(file.text(), expr.span)
                    .0
                    .chars()
                    .next()
                    .map(|letter| Constant::Int(letter as i32)),
                _ => None,
            },
            ExprKind::Name(_) | ExprKind::Field(..) => {
                let path = expr.path()?;
                match (locals(path[0]), path.len()) {
                    (Some(value), 1) => value,
                    (Some(_), _) => None,
                    (None, _) => self.field(
                        self.program
                            .leading_field(&path, scope.at(expr.span))
                            .filter(|(_, rest)| rest.is_empty())?
                            .0,
                    ),
                }
            }
            ExprKind::Unary(operator, operand) => match (operator, evaluate(operand)?) {
                (UnaryOperator::Not, Constant::Boolean(value)) => Some(Constant::Boolean(!value)),
                (UnaryOperator::Plus, value) => Constant::Int(0).combine(Operator::Add, value),
                (UnaryOperator::Minus, value) => {
                    Constant::Int(0).combine(Operator::Subtract, value)
                }
                (_, value) => Constant::Int(-1).combine(Operator::BitXor, value),
            },
            ExprKind::Binary(first, rest) => rest
                .iter()
                .try_fold(evaluate(first)?, |left, (operator, right)| {
                    left.combine(*operator, evaluate(right)?)
                }),
            ExprKind::Conditional(parts) => {
                let (condition, then, otherwise) = (
                    evaluate(&parts[0])?,
                    evaluate(&parts[1])?,
                    evaluate(&parts[2])?,
                );
                match if condition == Constant::Boolean(true) {
                    (then, otherwise)
                } else {
                    (otherwise, then)
                } {
                    (Constant::Int(value), Constant::Long(_)) => Some(Constant::Long(value.into())),
                    (taken, _) => Some(taken),
                }
            }
            ExprKind::Cast(cast) => evaluate(&cast.1)?.stored_as(&cast.0),
            _ => None,
        }
    }

    fn field(&self, id: FieldId) -> Option<Constant> {
        match &self.program.class(id.class).origin {
            _ if !self.program.field(id).flags.has(Flags::FINAL) => None,
            Origin::Compiled(compiled, _) => compiled.fields[id.index as usize].constant.clone(),
            Origin::Source(file, _) => {
                let field = self.program.written_field(id)?;
                let scope = Scope {
                    file: *file,
                    class: Some(id.class),
                    offset: field.span.start,
                };
                // A local class's field may be initialised from a local variable, which is not seen here.
                let is_local = self.program.is_local(id.class);
                self.evaluate(field.initializer.as_ref()?, scope, &|_| {
                    is_local.then_some(None)
                })?
                .stored_as(&field.variable.ty)
            }
        }
    }
}
