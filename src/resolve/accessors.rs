//! Turns calls of the accessors that no one wrote into what they do.

use super::resolver::Resolver;
use super::*;

impl Resolver<'_> {
    /// Notes the method that a name meant, and turns a record's implicit accessor into a field read.
    pub fn written_call(&mut self, mut expr: Expr, name: Span) -> Expr {
        if let ExprKind::Call(call) = &mut expr.kind {
            self.note(name, Reference::Method(call.method));
            if let Some(field) = self.program.accessed_field(call.method) {
                expr.ty = self.field_type(Some(&call.owner), field);
                expr.kind = ExprKind::Field(call.receiver.take().map(Box::new), field);
            }
        }
        expr
    }
}
