"""Random queries that follow a world's mapping, so that most have answers and the optimiser has work to do.

Each variable has one sort: the name of an entity, or a kind of literal.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from random import Random

from trial.algebra import (COMPARISONS, Atom, Bind, Call, Count, Exists, Expression, Filter, Group, Minus, Optional,
                           Part, Select, TooLarge, Triple, Union, Values)
from trial.terms import Term
from trial.world import DOMAINS, Rule, World


class QueryMaker:
    """`scope` is the list of variables seen so far, which making a pattern adds to."""

    def __init__(self, world: World, seed: str) -> None:
        self.world = world
        self.random = Random(seed)
        self.sorts: dict[str, str] = {}
        self.in_exists = False

    def query(self) -> Select:
        scope: list[str] = []
        if self.chance(0.06):
            return self.first_of_union()
        if self.chance(0.45):
            shape = self.random.choice([self.preference] * 3 + [self.siblings, self.range] * 2 + [self.reference])
            first = self.triple(scope) if self.chance(0.5) else self.instance(scope)
            where = Group((first, *shape(scope, 0)))
        else:
            where = self.group(scope, self.random.choice([1, 1, 2, 2, 3]), self.random.randint(1, 3))
        select = self.select(scope, where)
        if not select.descending and self.chance(0.15):
            return replace(select, limit=self.random.randint(1, 6))
        return select

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def fresh(self, sort: str) -> str:
        name = f"{sort[0]}{len(self.sorts)}"
        self.sorts[name] = sort
        return name

    def known(self, scope: list[str], sort: str | None) -> list[str]:
        return [name for name in scope if self.sorts[name] == sort]

    def constant(self, sort: str) -> Term:
        if sort in DOMAINS:
            return Term(sort, self.random.choice(DOMAINS[sort]))
        rule = next(rule for rule in self.world.rules if rule.sort(rule.subject) == sort)
        return rule.term(sort, self.random.choice([1, 2, 3, "a", "c d", "e/f"]))

    # Patterns.

    def end(self, scope: list[str], sort: str, reuse: float) -> Atom:
        if self.chance(0.04):
            return Atom(self.constant(sort))
        names = self.known(scope, sort)
        if names and self.chance(reuse):
            return Atom(self.random.choice(names[-2:] if self.chance(0.5) else names))
        scope.append(self.fresh(sort))
        return Atom(scope[-1])

    def triple(self, scope: list[str]) -> Triple:
        forward = [rule for rule in self.world.rules if self.known(scope, rule.sort(rule.subject))]
        backward = [rule for rule in self.world.rules
                    if rule.object_sort not in DOMAINS and self.known(scope, rule.object_sort)]
        goes_back = bool(backward) and self.chance(0.2)
        rule = self.random.choice(backward if goes_back else forward or self.world.rules)
        subject = self.end(scope, rule.sort(rule.subject), 0.1 if goes_back else 0.97)
        if rule.object_sort is None:
            return Triple(subject, rule.predicate, None)
        repeated = rule.object_sort == rule.sort(rule.subject) and self.chance(0.2)
        return Triple(subject, rule.predicate, self.end(scope, rule.object_sort, 1 if goes_back else 0.2), repeated)

    def instance(self, scope: list[str]) -> Triple:
        rule = self.random.choice([rule for rule in self.world.rules if not rule.object])
        return Triple(self.end(scope, rule.table.entity, 0), rule.predicate, None)

    def group(self, scope: list[str], depth: int, extras: int | None = None) -> Group:
        parts: list[Part] = [self.triple(scope) for _ in range(self.random.choice([1, 1, 2]))]
        makers: list[Callable[[list[str], int], list[Part]]] = [self.filter, self.filter, self.bind, self.values]
        if depth > 0:
            makers += [self.optional] * 6 + [self.union, self.union, self.minus, self.subquery, self.preference,
                                             self.siblings, self.range, lambda scope, _: [self.triple(scope)]]
        for _ in range(self.random.choice([0, 0, 1, 1, 2] if depth else [0, 0, 0, 1]) if extras is None else extras):
            parts += self.random.choice(makers)(scope, depth - 1)
        return Group(tuple(parts))

    def optional(self, scope: list[str], depth: int) -> list[Part]:
        before = len(scope)
        parts: list[Part] = [Optional(self.group(scope, depth))]
        if len(scope) > before and self.chance(0.25):
            bound = Call("BOUND", (Atom(self.random.choice(scope[before:])),))
            parts.append(Filter(bound if self.chance(0.5) else Call("!", (bound,))))
        return parts

    def union(self, scope: list[str], depth: int) -> list[Part]:
        return [Union(tuple(self.group(scope, depth) for _ in range(self.random.choice([1, 2, 2, 3]))))]

    def minus(self, scope: list[str], depth: int) -> list[Part]:
        return [] if self.in_exists else [Minus(self.group(list(scope), depth))]

    def filter(self, scope: list[str], depth: int) -> list[Part]:
        return [Filter(self.condition(scope, depth))] if scope else []

    def bind(self, scope: list[str], depth: int) -> list[Part]:
        if not scope:
            return []
        sort = self.sorts[self.random.choice(scope)]
        if self.chance(0.2):
            sort, expression = "boolean", self.condition(scope, depth)
        else:
            expression = self.value(scope, sort, 0.7)
        scope.append(self.fresh(sort))
        return [Bind(expression, scope[-1])]

    def values(self, scope: list[str], _: int) -> list[Part]:
        if not scope or self.in_exists:
            return []
        name = self.random.choice(scope)
        return [Values(name, tuple(None if self.chance(0.15) else self.constant(self.sorts[name])
                                   for _ in range(self.random.randint(2, 5))))]

    def subquery(self, scope: list[str], depth: int) -> list[Part]:
        inner = list(scope)
        select = self.select(inner, self.group(inner, depth))
        scope += [name for name in select.columns if name not in scope]
        return [select]

    def select(self, scope: list[str], where: Group) -> Select:
        scope = scope or [self.fresh("integer")]
        names = tuple(name for name in scope if self.chance(0.7)) or (scope[0],)
        select = Select(names, where, distinct=self.chance(0.25))
        if self.chance(0.15):
            counted = self.random.choice([None, *scope])
            count = Count(counted, bool(counted) and self.chance(0.4), self.fresh("integer"))
            return Select(names[:self.random.randint(0, 2)], where, count=count)
        if self.chance(0.2):
            return replace(select, descending=tuple(self.chance(0.4) for _ in names),
                           limit=self.random.choice([None, 1, 3, 5]), offset=self.random.choice([0, 0, 2]))
        return select

    # The shapes that particular rules look for.

    def child(self, scope: list[str]) -> tuple[Triple, str, list[Rule]] | None:
        """A triple from a known entity to new ones of some table, their variable, and that table's literals."""
        links = [rule for rule in self.world.rules
                 if rule.object is rule.table.id and rule.subject is not rule.table.id
                 and self.known(scope, rule.sort(rule.subject))]
        if not links:
            return None
        link = self.random.choice(links)
        parent = self.random.choice(self.known(scope, link.sort(link.subject)))
        scope.append(self.fresh(link.table.entity))
        literals = [rule for rule in self.world.rules
                    if rule.table is link.table and rule.subject is link.table.id and rule.object_sort in DOMAINS]
        return Triple(Atom(parent), link.predicate, Atom(scope[-1])), scope[-1], literals

    def parent(self, scope: list[str]) -> tuple[Triple, str] | None:
        """A triple from a known entity to the one that its row refers to, and the variable of that."""
        links = [rule for rule in self.world.rules
                 if rule.object and rule.object.parent and rule.object is not rule.table.id
                 and self.known(scope, rule.sort(rule.subject))]
        if not links:
            return None
        link = self.random.choice(links)
        child = self.random.choice(self.known(scope, link.sort(link.subject)))
        scope.append(self.fresh(str(link.object_sort)))
        return Triple(Atom(child), link.predicate, Atom(scope[-1])), scope[-1]

    def reference(self, scope: list[str], _: int) -> list[Part]:
        """Nothing of the parent but its class."""
        if not (found := self.parent(scope)):
            return []
        link, parent = found
        classes = [rule for rule in self.world.rules if not rule.object and rule.table.entity == self.sorts[parent]]
        return [link, Triple(Atom(parent), self.random.choice(classes).predicate, None)]

    def first_of_union(self) -> Select:
        sort = self.random.choice(["integer", "string"])
        name = self.fresh(sort)
        rules = self.random.sample([rule for rule in self.world.rules if rule.object_sort == sort], 2)
        branches = (Group((Triple(Atom(self.fresh(rule.sort(rule.subject))), rule.predicate, Atom(name)),))
                    for rule in rules)
        return Select((name,), Group((Union(tuple(branches)),)), self.chance(0.2), descending=(self.chance(0.5),),
                      limit=self.random.randint(1, 6), offset=self.random.choice([0, 2]))

    def preference(self, scope: list[str], _: int) -> list[Part]:
        """The children with one value, or else those with another."""
        if not (found := self.child(scope)):
            return []
        link, child, literals = found
        rule = self.random.choice(literals)
        sort = str(rule.object_sort)
        scope.append(self.fresh(sort))
        value = Atom(scope[-1])
        is_shown = self.chance(0.6)
        parts: list[Part] = []
        for wanted in self.random.sample(DOMAINS[sort] * 2, self.random.randint(2, 4)):
            constant = Atom(Term(sort, wanted))
            test: list[Part] = [Triple(Atom(child), rule.predicate, value if is_shown else constant)]
            test += [Filter(Call("=", (value, constant)))] if is_shown else []
            parts.append(Optional(Group((link, *test))))
        return [*parts, Filter(Call("BOUND", (Atom(child),)))] if self.chance(0.6) else parts

    def siblings(self, scope: list[str], _: int) -> list[Part]:
        """Several properties of an entity that may be missing, each optional; some give one variable its value."""
        if not (found := self.parent(scope)):
            return []
        link, parent = found
        sort = self.sorts[parent]
        rules = [rule for rule in self.world.rules if rule.sort(rule.subject) == sort and rule.object_sort]
        values: list[str] = []
        parts: list[Part] = [link]
        for rule in self.random.sample(rules, min(len(rules), 3)):
            value = self.end(values, str(rule.object_sort), 0.4)
            parts.append(Optional(Group((Triple(Atom(parent), rule.predicate, value),))))
        scope += values
        return parts

    def range(self, scope: list[str], depth: int) -> list[Part]:
        """A bound on an entity's own key, and then its children."""
        keys = [rule for rule in self.world.rules
                if rule.object is rule.subject and self.known(scope, rule.sort(rule.subject))]
        if not keys:
            return []
        rule = self.random.choice(keys)
        entity = self.random.choice(self.known(scope, rule.sort(rule.subject)))
        scope.append(self.fresh(rule.subject.kind))
        key = Atom(scope[-1])
        bound = Call(self.random.choice(list(COMPARISONS)), (key, Atom(self.constant(rule.subject.kind))))
        parts: list[Part] = [Triple(Atom(entity), rule.predicate, key), Filter(bound)]
        found = self.child(scope)
        if found and self.chance(0.3):
            scope[-1] = self.fresh("integer")
            return [*parts, Select((str(found[0].subject.content),), Group((found[0],)), count=Count(None, False, scope[-1]))]
        return [*parts, Optional(Group((found[0],)))] if found else parts + self.optional(scope, depth)

    def repeated_range(self) -> Select:
        """A range on a key that the left side repeats, and an optional join that hangs on that key."""
        scope: list[str] = []
        parts: list[Part] = [self.instance(scope)]
        entity = scope[:1]
        parts += self.range(scope, 0)[:2]
        sibling, found = self.child(list(entity)), self.child(list(entity))
        if sibling and found:
            reached = [found[1]]
            parts += [sibling[0], Optional(Group((found[0], *(self.triple(reached) for _ in range(4)))))]
            scope += [sibling[1], *reached]
        return self.select(scope, Group(tuple(parts)))

    def picked_by_constant(self) -> Select:
        """Entities with a given value, and then a union or a subquery about them or their parents."""
        rule = self.random.choice([rule for rule in self.world.rules if rule.object_sort in DOMAINS])
        scope = [self.fresh(rule.sort(rule.subject))]
        parts: list[Part] = [Triple(Atom(scope[0]), rule.predicate, Atom(self.constant(str(rule.object_sort))))]
        parts += [self.triple(scope) for _ in range(self.random.randint(0, 2))]
        rest = self.random.choice([self.union, self.subquery])(scope, 1)
        parts += [Optional(Group(tuple(rest)))] if self.chance(0.3) else rest
        return self.select(scope, Group(tuple(parts)))

    def some_of_union(self) -> Select:
        """A limit with no order, over what may need its duplicates removed."""
        select = self.first_of_union()
        return replace(select, distinct=self.chance(0.6), descending=())

    # Expressions.

    def value(self, scope: list[str], sort: str, compound: float) -> Expression:
        names = self.known(scope, sort)
        if self.chance(compound):
            left, right = self.value(scope, sort, compound / 3), self.value(scope, sort, compound / 3)
            spelt = [name for name in scope if self.sorts[name] not in ("string", "date")]
            if sort == "integer" and self.chance(0.3):
                return Call("+", (left, right))
            if sort == "string" and spelt and self.chance(0.3):
                return Call("STR", (Atom(self.random.choice(spelt)),))
            if self.chance(0.4):
                return Call("IF", (self.condition(scope, -1), left, right))
            return Call("COALESCE", (left, right))
        return Atom(self.random.choice(names) if names and self.chance(0.6) else self.constant(sort))

    def condition(self, scope: list[str], depth: int) -> Expression:
        name = self.random.choice(scope)
        sort = self.sorts[name]
        roll = self.random.random()
        if roll < 0.15:
            return Call(self.random.choice(["&&", "||", "||"]), (self.condition(scope, depth), self.condition(scope, -1)))
        if roll < 0.25:
            return Call("!", (self.condition(scope, depth),))
        if roll < 0.4:
            return Call("BOUND", (Atom(name),))
        if roll < 0.47:
            return Call("IN", (Atom(name), *(Atom(self.constant(sort)) for _ in range(3))))
        if roll < 0.7 and depth >= 0:
            was_in_exists, self.in_exists = self.in_exists, True
            exists = Exists(self.group(list(scope), depth + self.chance(0.3)))
            self.in_exists = was_in_exists
            return exists if self.chance(0.5) else Call("!", (exists,))
        names = list(COMPARISONS) if sort in DOMAINS else ["=", "!="]
        return Call(self.random.choice(names), (Atom(name), self.value(scope, sort, 0.15)))


def random_query(world: World, seed: str) -> Select:
    """One that the evaluator can answer. Most that have no answer are passed over, since they show little."""
    attempt = 0
    while True:
        attempt += 1
        maker = QueryMaker(world, f"{seed} {attempt}")
        select = maker.query()
        with suppress(TooLarge):
            if select.rows(world.graph) or maker.chance(0.15):
                return select
