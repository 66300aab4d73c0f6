//! Words for owed values that are dropped, and for the rules that keep them from being lost in objects.

use super::causes::MAX_LABELS;
use super::*;
use crate::model::Member;

impl Wording<'_> {
    pub(super) fn unused(&self, violation: &Violation, unused: &Unused) -> Diagnostic {
        let at = |span| violation.location.file.at(span);
        let what = match unused.debtor {
            Debtor::Variable { name, .. } if !name.is_empty() => format!("`{name}`"),
            Debtor::Value(Source::Result(method))
                if self.program.method(method).is_constructor() =>
            {
                format!("the new `{}`", self.program.display_name(method.class))
            }
            Debtor::Value(Source::Result(method)) => {
                format!("the result of {}", self.method(method))
            }
            Debtor::Value(Source::Field(field)) => self.member(Member::Field(field)),
            _ => "this value".into(),
        };
        let owed = self.name(unused.owed);
        let message = match self.algebra.is_zero(unused.paid) || !self.algebra.is_owed(unused.paid)
        {
            true if unused.is_on_all_paths && unused.uses.is_empty() => {
                format!("{what} must be used, and never is")
            }
            true => format!("{what} must be used, and may be dropped"),
            false => format!(
                "the uses of {what} may add up to only {}, but its grade is {owed}",
                self.name(unused.paid)
            ),
        };
        let is_in_flight = matches!(
            unused.loss,
            Some(Loss {
                manner: Manner::InFlight(_),
                ..
            })
        );
        let wasteful = unused
            .wasteful
            .filter(|_| !is_in_flight)
            .map(|index| &unused.uses[index]);
        let label = match (&unused.loss, unused.uses.first()) {
            (Some(loss), _) => self.loss_label(loss.manner),
            (None, first) => first
                .map(|used| self.waste_label(&used.cause))
                .unwrap_or_default(),
        };
        let mut diagnostic = error(violation, message).label(label);
        diagnostic = diagnostic.related(at(unused.origin), format!("the debt arises here: {owed}"));
        for fork in unused
            .loss
            .iter()
            .flat_map(|loss| &loss.forks)
            .take(MAX_LABELS)
        {
            diagnostic = match *fork {
                Fork::Turn(turn) => diagnostic.related(
                    at(turn.span),
                    turn.truth.map_or("in one case of this".into(), |truth| {
                        format!("if this is {truth}")
                    }),
                ),
                Fork::Jump(span, way) => {
                    diagnostic.related(at(span), format!("if {}", self.way(way)))
                }
            };
        }
        if let Some(Use { span, cause, .. }) = wasteful {
            let place = cause
                .sink
                .as_ref()
                .filter(|_| !cause.steps.is_empty())
                .map_or(*span, |sink| sink.span);
            diagnostic = diagnostic.related(at(place), self.waste_label(cause));
        }
        for used in unused
            .uses
            .iter()
            .take(MAX_LABELS)
            .filter(|_| !is_in_flight)
        {
            diagnostic = diagnostic.related(at(used.span), self.use_label(&used.cause));
        }
        let declaration = match unused.debtor {
            Debtor::Value(Source::Result(method)) => Some(self.program.method_place(method)),
            Debtor::Variable { field, .. } => field.map(|field| self.program.field_place(field)),
            Debtor::Value(_) => None,
        };
        if let Some(place) = declaration {
            diagnostic = diagnostic.related(place, format!("declared here, with the grade {owed}"));
        }
        if unused.uses.iter().any(|used| used.cause.is_cut_short) {
            diagnostic = diagnostic.note(
                "there are too many different sums to follow, so a use was taken as unrestricted",
            );
        }
        diagnostic.help(self.way_to_pay(unused, wasteful.map(|used| &used.cause)))
    }

    pub(super) fn owed_field_read(&self, violation: &Violation, field: FieldId) -> Diagnostic {
        let message = format!(
            "{} is owed, so only its own object may read it",
            self.member(Member::Field(field))
        );
        error(violation, message)
            .label("the object's other debts would be lost")
            .related(self.program.field_place(field), "declared here")
            .help("read it through `this` in a method of its class, or by a record pattern")
    }

    pub(super) fn not_overridden(
        &self,
        violation: &Violation,
        field: FieldId,
        methods: &[MethodId],
    ) -> Diagnostic {
        let names = Vec::from_iter(
            methods
                .iter()
                .take(MAX_LABELS)
                .map(|&method| self.method(method)),
        );
        let message = format!(
            "this class holds the owed field {}, but inherits {}",
            self.field(Some(field)),
            names.join(", ")
        );
        let diagnostic = error(violation, message)
            .related(self.program.field_place(field), "this must be used")
            .help("override each of them and use the field, or make their receivers `@Borrowed`");
        methods
            .iter()
            .take(MAX_LABELS)
            .fold(diagnostic, |diagnostic, &method| {
                diagnostic.related(
                    self.program.method_place(method),
                    "a call of this would drop it",
                )
            })
    }

    fn loss_label(&self, manner: Manner) -> String {
        match manner {
            Manner::EndOfBlock | Manner::Leaves(Way::End) => "its scope ends here".into(),
            Manner::Leaves(Way::Return) => "this returns without it".into(),
            Manner::Leaves(way) => format!("it is lost if {}", self.way(way)),
            Manner::InFlight(way) => format!("it is still on its way if {}", self.way(way)),
            Manner::Overwritten => "this takes its place".into(),
        }
    }

    /// Completes "if …".
    fn way(&self, way: Way) -> String {
        match way {
            Way::End | Way::Jump => "this jumps".into(),
            Way::Return => "this returns".into(),
            Way::Throw(Thrown::Class(class)) if class != self.program.known.object => {
                format!("this throws `{}`", self.program.display_name(class))
            }
            Way::Throw(Thrown::Unchecked) => "this throws an unchecked exception".into(),
            Way::Throw(_) => "this throws".into(),
        }
    }

    fn waste_label(&self, cause: &Cause) -> String {
        let by_step = cause.steps.iter().find_map(|step| match step {
            Step::Observed => Some("it is only looked at".into()),
            Step::Copied(Some(method)) => Some(format!("{} may drop it", self.method(*method))),
            Step::Captured { .. } => Some("captured by code that may not run".into()),
            Step::Stored {
                field: field @ Some(_),
                grade,
                ..
            } if !self.algebra.is_owed(*grade) => {
                Some(format!("{} need not be read", self.field(*field)))
            }
            _ => None,
        });
        by_step.unwrap_or_else(|| match cause.sink.as_ref().map(|sink| sink.reason) {
            Some(Reason::Argument(method, _) | Reason::Receiver(method)) => {
                format!("{} may drop it", self.method(method))
            }
            Some(Reason::Result(_) | Reason::Constructed) => "the caller may drop it".into(),
            Some(Reason::Variable(name)) => format!("`{name}` may be dropped"),
            Some(Reason::Discarded) => "it is discarded".into(),
            _ => "it need not be used here".into(),
        })
    }

    fn way_to_pay(&self, unused: &Unused, wasteful: Option<&Cause>) -> String {
        let sink = wasteful.and_then(|cause| cause.sink.as_ref());
        match (sink.map(|sink| sink.reason), unused.loss.as_ref().map(|loss| loss.manner)) {
            (Some(Reason::Unresolved(_)), _) => demands::RESOLVE.into(),
            (_, Some(Manner::InFlight(_))) => "do what may fail first, or keep the value in a local until then".into(),
            (Some(Reason::Argument(method, _) | Reason::Receiver(method) | Reason::Result(Some(method))), _) if self.program.class(method.class).is_source() => {
                format!("give that position of {} an owed grade too, or use the value here", self.method(method))
            }
            (_, Some(Manner::Leaves(Way::Throw(_)))) => "use it in a `catch` or a `finally`, or make it the resource of a `try`".into(),
            (_, Some(Manner::Overwritten)) => "use it before the assignment".into(),
            _ => "use it on every path: pass it to a position with an owed grade, return it as one, or test it".into(),
        }
    }
}
