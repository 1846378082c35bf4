//! SELECT, as loops.
//!
//! The loops over the sources hold the WHERE. Inside that, a row is either selected at once, or
//! added to its group, and then a second loop selects from the groups.

use super::expressions::length;
use super::{Checker, Symbol};
use crate::lang::harescript::ast::{self, ExprKind, Item, Name, Select};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Phase {
    #[default]
    Filtering,
    Selecting,
    /// In the argument of one of its aggregates.
    Aggregating,
    /// In the argument of an outer query's.
    Hidden,
}

#[derive(Default)]
pub struct Query {
    pub rows: Vec<VariableId>,
    pub temporaries: Vec<VariableId>,
    pub phase: Phase,
    /// How often its rows have been used so far.
    pub uses: usize,
    /// The uses that are faults if it has groups.
    pub ungrouped: Vec<Span>,
    /// Each key of GROUP BY, if it is a column.
    pub keys: Vec<Option<(VariableId, String)>>,
    /// The variables that hold the groups, and the number of one.
    pub groups: [VariableId; 2],
    /// For each aggregate, what adds a row to it.
    pub totals: Block,
}

/// What is selected for one row or group.
struct Selected {
    before: Block,
    having: Option<Expr>,
    result: Expr,
    keys: Vec<Expr>,
}

impl Checker<'_, '_> {
    fn query(&mut self) -> &mut Query {
        let last = self.frame.queries.len() - 1;
        &mut self.frame.queries[last]
    }

    /// Without an AS, its type is `plain`.
    pub(super) fn select(&mut self, select: &Select, plain: Type, span: Span) -> Expr {
        let mut steps = Vec::new();
        let mut sources: Vec<_> =
            select.sources.iter().map(|source| self.source(&source.rows)).collect();
        if sources.len() > 1 {
            sources = sources.into_iter().map(|rows| self.hold_rows(rows, &mut steps)).collect();
        }
        let limit = select
            .limit
            .as_ref()
            .map(|limit| self.value_as(limit, INTEGER))
            .map(|limit| self.hold_rows(limit, &mut steps));
        let ty = select.ty.unwrap_or(plain);
        if ty == VARIANT {
            return self.error(span, "a SELECT cannot be AS VARIANT");
        }
        let (rows, filter, keys, selected, query) = self.scoped(|checker| {
            let rows = checker.open_query(&select.sources);
            checker.query().groups = [
                checker.variable("groups", Type::internal("Groups")),
                checker.variable("group", INTEGER),
            ];
            select
                .temporaries
                .iter()
                .for_each(|temporary| checker.define(&temporary.1, Symbol::BeingDeclared));
            let filter = checker.filter(select.filter.as_ref());
            let keys = select.groups.iter().map(|key| {
                checker
                    .dependent("this GROUP BY", key.span, |checker| checker.value_as(key, VARIANT))
            });
            let keys: Vec<_> = keys.collect();
            checker.query().keys = select
                .groups
                .iter()
                .map(|key| checker.as_column(key).map(|(row, name)| (row, name.key)))
                .collect();
            checker.query().phase = Phase::Selecting;
            let selected = checker.selected(select, ty.element(), span);
            (rows, filter, keys, selected, checker.close_query())
        });

        let outer = self.new_loop();
        let has_groups = !keys.is_empty() || !query.totals.is_empty();
        let most = match &sources[..] {
            [only @ Expr { kind: Kind::Variable(_), .. }] if !has_groups => {
                Some(length(only.clone()))
            }
            _ => None,
        };
        let (mut body, result) =
            self.collect(select, selected, [limit, most], (ty, outer), &mut steps);
        let mut second = None;
        if has_groups {
            if let Some(&span) = query.ungrouped.first() {
                let message = "this SELECT has groups, so outside an aggregate it can use only \
                               the columns of its GROUP BY";
                self.error(span, message);
            }
            let ([groups, item], counter) = (query.groups, self.variable("position", INTEGER));
            steps.push(Stmt::Assign(groups, Expr::default(self.program[groups].ty, span)));
            let groups = self.read(groups, span);
            let enter = groups.clone().then(
                Routine::EnterGroup,
                NOTHING,
                [Expr::pieces(keys, span), Expr::integer(query.totals.len(), span)],
            );
            let head = Head::Each {
                item,
                counter,
                source: groups.then(Routine::GroupsInOrder, INTEGER.array(), []),
            };
            let adding = [Stmt::Evaluate(enter)].into_iter().chain(query.totals).collect();
            second = Some(Stmt::Loop {
                id: outer,
                head,
                body: std::mem::replace(&mut body, adding),
                step: Vec::new(),
            });
        }
        body = filter(body);
        for (position, ((item, counter), source)) in rows.into_iter().zip(sources).enumerate().rev()
        {
            let id = if position == 0 && second.is_none() { outer } else { self.new_loop() };
            body = vec![Stmt::Loop {
                id,
                head: Head::Each { item, counter, source },
                body,
                step: Vec::new(),
            }];
        }
        steps.extend(body.into_iter().chain(second));
        result.after(steps)
    }

    /// Evaluates something once that the loops use many times.
    fn hold_rows(&mut self, value: Expr, steps: &mut Block) -> Expr {
        if let Kind::Literal(_) = value.kind {
            return value;
        }
        let (span, held) =
            (value.span, self.hold(if value.ty.is_array { "rows" } else { "limit" }, value, steps));
        self.read(held, span)
    }

    fn selected(&mut self, select: &Select, ty: Type, span: Span) -> Selected {
        let having = select.having.as_ref().map(|test| {
            self.dependent("this HAVING", test.span, |checker| checker.value_as(test, BOOLEAN))
        });
        let mut before = Vec::new();
        for (ty, name, value) in &select.temporaries {
            let value = self
                .dependent("this TEMPORARY", value.span, |checker| checker.value_as(value, *ty));
            let variable = self.declare(name, *ty);
            self.query().temporaries.push(variable);
            before.push(Stmt::Assign(variable, value));
        }
        let result = match &select.items[..] {
            [] => Expr::runtime(Routine::EmptyRecord, RECORD, span, Vec::new()),
            [Item::Unnamed(value)] if select.ty.is_some() => {
                self.dependent("this SELECT", span, |checker| checker.value_as(value, ty))
            }
            items => {
                let is_open = |item: &Item| matches!(item, Item::Star(..) | Item::Spread(_));
                if let Some(Item::Delete(name)) = items
                    .iter()
                    .take_while(|item| !is_open(item))
                    .find(|item| matches!(item, Item::Delete(_)))
                {
                    self.error(
                        name.span,
                        "DELETE can remove only a column that `*` or `...` has selected",
                    );
                }
                self.dependent("this SELECT", span, |checker| checker.record(items, span))
            }
        };
        let keys = select.order.iter().map(|(key, _)| {
            let is_call = matches!(key.kind, ExprKind::Call { .. });
            let key = if is_call {
                self.value(key)
            } else {
                self.dependent("this ORDER BY", key.span, |checker| checker.value(key))
            };
            if key.ty.is_ordered() {
                key.wrapped()
            } else {
                self.error(key.span, format!("values of type {} have no order", key.ty))
            }
        });
        Selected { before, having, result, keys: keys.collect() }
    }

    /// Gives the statements that keep what is selected, and the value of the whole query. It
    /// may be known how many rows there are at `most`.
    fn collect(
        &mut self,
        select: &Select,
        selected: Selected,
        [limit, most]: [Option<Expr>; 2],
        (ty, outer): (Type, LoopId),
        steps: &mut Block,
    ) -> (Block, Expr) {
        let Selected { before: mut body, having, result, keys } = selected;
        let (span, array) = (result.span, ty.element().array());
        let whole = if select.distinct || !keys.is_empty() {
            let sorter = match (most, Type::sorter_of(ty.base)) {
                (Some(most), sorter) => most.then(Routine::SorterWithRoom, sorter, []),
                (None, sorter) => Expr::default(sorter, span),
            };
            let sorter = self.hold("sorter", sorter, steps);
            body.push(Stmt::Evaluate(self.read(sorter, span).then(
                Routine::AddToSorter,
                NOTHING,
                [result, Expr::pieces(keys, span)],
            )));
            let mut sorter = self.moved(sorter, span);
            if select.distinct {
                sorter = sorter.then(Routine::Distinct, Type::internal("_"), []);
            }
            let descending = select.order.iter().map(|key| Expr::boolean(key.1, span)).collect();
            let sorted = sorter.then(Routine::Sorted, array, [Expr::list(descending, span)]);
            limit
                .into_iter()
                .fold(sorted, |sorted, limit| sorted.then(Routine::Limit, array, [limit]))
        } else if ty.is_array || limit.is_some() {
            let selected = self.hold("selected", Expr::default(array, span), steps);
            let list = self.read(selected, span);
            body.push(Stmt::Evaluate(list.clone().then(Routine::Push, NOTHING, [result])));
            if let Some(limit) = limit {
                let is_positive =
                    self.fold(&limit).and_then(|limit| limit.whole_number()) > Some(0);
                let full = self.binary(
                    Operator::GreaterOrEqual,
                    span,
                    list.then(Routine::Length, INTEGER, []),
                    limit,
                );
                let stop = Stmt::when(full, vec![Stmt::Break(outer)]);
                body.splice(0..0, (!is_positive).then(|| stop.clone()));
                body.push(stop);
            }
            self.moved(selected, span)
        } else {
            let selected = self.hold("selected", Expr::default(ty, span), steps);
            body.extend([Stmt::Assign(selected, result), Stmt::Break(outer)]);
            self.moved(selected, span)
        };
        let body = having.into_iter().fold(body, |body, test| vec![Stmt::when(test, body)]);
        (body, if whole.ty == ty { whole } else { whole.then(Routine::FirstOrDefault, ty, []) })
    }

    /// The value of a column that a query which is now selecting is grouped by.
    pub(super) fn group_key(&mut self, row: VariableId, name: &Name) -> Option<Expr> {
        let query = self
            .frame
            .queries
            .iter_mut()
            .find(|query| query.phase == Phase::Selecting && query.rows.contains(&row))?;
        let position = query
            .keys
            .iter()
            .position(|key| key.as_ref().is_some_and(|key| key.0 == row && key.1 == name.key))?;
        query.uses += 1;
        let [groups, group] = query.groups.map(|variable| self.read(variable, name.span));
        Some(groups.then(Routine::GroupKey, VARIANT, [group, Expr::integer(position, name.span)]))
    }

    pub(super) fn aggregate(
        &mut self,
        id: FunctionId,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Expr {
        let Function { name, file, parameters, .. } = &self.program[id];
        let (built_in, ty) = (
            if file.is_none() { name.clone() } else { String::new() },
            parameters.first().map_or(FAULTY, |&id| self.program[id].ty),
        );
        let Some(level) =
            self.frame.queries.iter().rposition(|query| query.phase == Phase::Selecting)
        else {
            let fault = Diagnostic::error(
                span,
                format!("`{name}` is an aggregate, so it can stand only in what a SELECT selects"),
            );
            return self.report(fault.hint(format!("`{name}[](array)` calls it on an array")));
        };
        let phases: Vec<_> = self.frame.queries[level..]
            .iter_mut()
            .map(|query| std::mem::replace(&mut query.phase, Phase::Hidden))
            .collect();
        self.frame.queries[level].phase = Phase::Aggregating;
        let value = match (built_in.as_str(), arguments) {
            ("Count", [ast::Expr { kind: ExprKind::Star, .. }]) => Expr::integer(1, span),
            ("Count", _) => self.error(span, "COUNT takes only `*`"),
            (_, [argument]) => self.value_as(argument, ty.element()),
            _ => self.error(span, "an aggregate takes one argument"),
        };
        self.frame.queries[level..]
            .iter_mut()
            .zip(phases)
            .for_each(|(query, phase)| query.phase = phase);

        let [groups, group] =
            self.frame.queries[level].groups.map(|variable| self.read(variable, span));
        let (query, running) = (
            &mut self.frame.queries[level],
            match built_in.as_str() {
                "Count" | "Sum" => Some(Routine::Sum),
                "Max" => Some(Routine::Max),
                "Min" => Some(Routine::Min),
                _ => None,
            },
        );
        let number = Expr::integer(query.totals.len(), span);
        query.uses += 1;
        query.totals.push(Stmt::Evaluate(groups.clone().then(
            running.clone().unwrap_or(Routine::Collect),
            NOTHING,
            [number.clone(), value.wrapped()],
        )));
        let total = groups.then(Routine::Total, VARIANT, [group, number]);
        let total =
            self.convert(total, if running.is_some() { self.program[id].returns } else { ty });
        if running.is_some() { total } else { self.apply(id, None, vec![total], span) }
    }
}
