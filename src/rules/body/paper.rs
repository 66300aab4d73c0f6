//! The six typing rules of the paper's calculus, one function each, read from the demand downwards.
//! The rest of this module brings Java's other constructs down to them.

use super::calls::Checked;
use super::*;
use crate::model::FieldId;
use crate::syntax::tree::Flags;

impl<'f> Typing<'f, '_> {
    /// (t-sub): a value of a fixed grade serves any demand that is at most that grade.
    pub fn supply(&mut self, grade: Grade, demand: DemandId, source: Source, span: Span) {
        self.supply_or_cap(grade, demand, source, span, false);
    }

    pub fn supply_or_cap(
        &mut self,
        grade: Grade,
        demand: DemandId,
        source: Source,
        span: Span,
        is_cap: bool,
    ) {
        if !matches!(grade, Grade::Top | Grade::Triv | Grade::Error) && self.builder.is_reachable()
        {
            self.graph.supplies.push(Supply {
                grade,
                demand,
                source,
                site: self.site(span),
                flight: self.builder.flight(),
                may_be_dropped: is_cap,
            });
        }
    }

    /// (t-var): a use costs the variable some grade that meets the demand and is not zero.
    pub fn variable(&mut self, variable: VariableId, ask: Ask, span: Span) {
        if let Some(slot) = self.slot(variable) {
            self.ask_of_slot(slot, ask, span);
        }
        self.hand_on_fields(variable, ask, span);
        self.check_capture(variable, span);
    }

    /// (t-field-access): to read `e.f` at a demand s, `e` must supply some r with s ≤ r·grade(f).
    pub fn field_access(
        &mut self,
        expr: &'f Expr,
        receiver: Option<&'f Expr>,
        field: FieldId,
        ask: Ask,
    ) {
        if self.read_owed_field(expr, field, ask) {
            return;
        }
        let (program, ty) = (self.pass.program, self.body.resolve(&expr.ty));
        let mut of_receiver = self.field_read(field, &ty, ask, expr.span);
        let Some(receiver) = receiver else { return };
        if program.field(field).flags.has(Flags::STATIC) {
            let demand = self.discarded(expr.span);
            of_receiver = self.observation(demand);
        } else if !program.class(field.class).is_checked() {
            let contents = self.pass.contents(&self.body.resolve(&receiver.ty));
            self.cap_by_contents(
                &contents,
                &ty,
                ask.demand,
                program.field(field).name,
                expr.span,
            );
        }
        self.expression(receiver, of_receiver);
    }

    /// (t-new): an object made at s demands s·grade(f) of what it stores in each field f.
    /// A parameter that its constructor does more with than store demands its declared grade.
    pub fn creation(&mut self, checked: &Checked<'f, '_>) {
        let (rules, program, call) = (self.pass.rules, self.pass.program, checked.call);
        let outside = self.builder.open_scope();
        flow::in_flight(self, None, |this| this.receiver(checked));
        let object = self.object_demand(call, checked.demand);
        let stores = if call.arguments.is_empty() {
            None
        } else {
            rules.stores(call.method)
        };
        for index in 0..call.arguments.len() {
            let field = stores.as_ref().and_then(|stores| *stores.get(index)?);
            flow::in_flight(self, None, |this| match field {
                Some(field) => this.stored_argument(call, index, field, object),
                None => this.argument(checked, index),
            });
        }
        self.builder.land(outside);
        let supplied = self.supplied_by(checked);
        self.supply(
            supplied,
            checked.demand,
            Source::Result(call.method),
            checked.span,
        );
        // An anonymous class borrows its superclass's constructor, and may have an interface's grade.
        if let CallKind::New(class) = call.kind
            && program.class(class).name.is_empty()
            && let of_class = rules.grade_or_top(program.class_mark(class))
            && of_class != supplied
        {
            self.supply(of_class, checked.demand, Source::Value, checked.span);
        }
    }

    /// (t-invk): the receiver and the arguments are demanded at their declared grades, never scaled,
    /// and the declared result must meet the demand on the call.
    pub fn invocation(&mut self, checked: &Checked<'f, '_>) {
        let outside = self.builder.open_scope();
        flow::in_flight(self, None, |this| this.receiver(checked));
        for index in 0..checked.call.arguments.len() {
            flow::in_flight(self, None, |this| this.argument(checked, index));
        }
        self.builder.land(outside);
        let source = Source::Result(checked.call.method);
        self.supply(
            self.supplied_by(checked),
            checked.demand,
            source,
            checked.span,
        );
    }

    /// (t-block): a local's initialiser is demanded at its grade, which its uses then share.
    pub fn declaration(&mut self, variable: VariableId, value: Option<&'f Expr>) {
        self.declare(variable);
        self.keep_as_written_if_unused(variable);
        let Some(value) = value else { return };
        let (demand, definition) = self.definition(variable, value.span);
        self.pass_to(value, &self.body.variable(variable).ty, demand);
        if let Some(definition) = definition {
            self.builder.merge(definition);
        }
        if value.is_null() {
            self.release_variable(variable);
        }
    }
}
