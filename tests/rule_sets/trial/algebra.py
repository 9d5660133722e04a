"""Queries as trees, which can write themselves as SPARQL and find their answers by the definitions alone.

`given` holds the variables that an EXISTS around a pattern has substituted. A subquery sees those it projects.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from trial.terms import BASE, Graph, Solution, Term, boolean

MOST_SOLUTIONS = 3000


class TooLarge(Exception):
    """The query is not worth the evaluator's time."""


class Expression(ABC):
    @abstractmethod
    def text(self) -> str: ...

    @abstractmethod
    def value(self, graph: Graph, solution: Solution) -> Term | None:
        """None is an error."""

    def holds(self, graph: Graph, solution: Solution) -> bool:
        return truth(self.value(graph, solution)) is True

    def simpler(self) -> Iterator["Expression"]:
        return iter(())


def truth(term: Term | None) -> bool | None:
    return bool(term.value) if term and term.kind in ("boolean", "integer", "string") else None


@dataclass(frozen=True)
class Atom(Expression):
    """A variable's name, or a constant."""

    content: str | Term

    def text(self) -> str:
        return f"?{self.content}" if isinstance(self.content, str) else self.content.sparql()

    def value(self, graph: Graph, solution: Solution) -> Term | None:
        return solution.get(self.content) if isinstance(self.content, str) else self.content


COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def connective(decisive: bool, terms: list[Term | None]) -> Term | None:
    truths = [truth(term) for term in terms]
    return boolean(decisive) if decisive in truths else None if None in truths else boolean(not decisive)


def compare(name: str, left: Term | None, right: Term | None) -> Term | None:
    """The operands are always of one kind."""
    return boolean(COMPARISONS[name](left.value, right.value)) if left and right else None


@dataclass(frozen=True)
class Call(Expression):
    name: str
    operands: tuple[Expression, ...]

    def text(self) -> str:
        texts = [operand.text() for operand in self.operands]
        if self.name == "IN":
            return f"({texts[0]} IN ({', '.join(texts[1:])}))"
        if self.name.isalpha() or self.name == "!":
            return f"{self.name}({', '.join(texts)})"
        return "(" + f" {self.name} ".join(texts) + ")"

    def value(self, graph: Graph, solution: Solution) -> Term | None:
        terms = [operand.value(graph, solution) for operand in self.operands]
        first = terms[0]
        if self.name in COMPARISONS:
            return compare(self.name, first, terms[1])
        match self.name:
            case "BOUND":
                return boolean(first is not None)
            case "&&" | "||":
                return connective(self.name == "||", terms)
            case "IN":
                return connective(True, [compare("=", first, term) for term in terms[1:]])
            case "COALESCE":
                return next((term for term in terms if term), None)
            case "IF":
                return None if truth(first) is None else terms[1 if truth(first) else 2]
            case "!":
                return None if truth(first) is None else boolean(not truth(first))
            case "STR":
                return first and Term("string", first.value if first.kind == "iri" else first.sparql())
            case "+":
                return Term("integer", first.value + terms[1].value) if first and terms[1] else None
        raise ValueError(self.name)

    def simpler(self) -> Iterator[Expression]:
        if self.name in ("&&", "||", "!", "COALESCE"):
            yield from self.operands


@dataclass(frozen=True)
class Exists(Expression):
    pattern: "Group"

    def text(self) -> str:
        return f"EXISTS {self.pattern.text()}"

    def value(self, graph: Graph, solution: Solution) -> Term | None:
        return boolean(bool(self.pattern.solutions(graph, solution)))

    def simpler(self) -> Iterator[Expression]:
        return map(Exists, self.pattern.simpler())


def compatible(left: Solution, right: Solution) -> bool:
    return all(left.get(name, term) == term for name, term in right.items())


def join(left: list[Solution], right: list[Solution]) -> list[Solution]:
    if len(left) * len(right) > 20 * MOST_SOLUTIONS:
        raise TooLarge
    return [one | other for one in left for other in right if compatible(one, other)]


class Part(ABC):
    """One element of a group, which acts on the solutions of those before it."""

    @abstractmethod
    def text(self) -> str: ...

    @abstractmethod
    def apply(self, before: list[Solution], graph: Graph, given: Solution) -> list[Solution]: ...

    def simpler(self) -> Iterator["Part"]:
        return iter(())


@dataclass(frozen=True)
class Triple(Part):
    subject: Atom
    predicate: str
    object: Atom | None  # None for a class
    repeated: bool = False

    def text(self) -> str:
        if self.object is None:
            return f"{self.subject.text()} a :{self.predicate} ."
        return f"{self.subject.text()} :{self.predicate}{'+' * self.repeated} {self.object.text()} ."

    def apply(self, before: list[Solution], graph: Graph, given: Solution) -> list[Solution]:
        pairs = set(graph[self.predicate])
        while self.repeated and (more := {(a, d) for a, b in pairs for c, d in pairs if b == c} - pairs):
            pairs |= more
        matches = []
        for pair in pairs:
            match: Solution = {}
            if all(term == (match.setdefault(atom.content, term) if isinstance(atom.content, str) else atom.content)
                   for atom, term in zip((self.subject, self.object), pair) if atom):
                matches.append(match)
        return join(before, matches)


@dataclass(frozen=True)
class Filter(Part):
    condition: Expression

    def text(self) -> str:
        return f"FILTER({self.condition.text()})"

    def apply(self, before: list[Solution], graph: Graph, given: Solution) -> list[Solution]:
        return before  # the group applies it, after all its parts

    def simpler(self) -> Iterator[Part]:
        return map(Filter, self.condition.simpler())


@dataclass(frozen=True)
class Bind(Part):
    expression: Expression
    name: str

    def text(self) -> str:
        return f"BIND({self.expression.text()} AS ?{self.name})"

    def apply(self, before: list[Solution], graph: Graph, given: Solution) -> list[Solution]:
        return [solution | {self.name: term} if (term := self.expression.value(graph, solution)) else solution
                for solution in before]


@dataclass(frozen=True)
class Values(Part):
    name: str
    terms: tuple[Term | None, ...]

    def text(self) -> str:
        return f"VALUES ?{self.name} {{ {' '.join(term.sparql() if term else 'UNDEF' for term in self.terms)} }}"

    def apply(self, before: list[Solution], graph: Graph, given: Solution) -> list[Solution]:
        return join(before, [{self.name: term} if term else {} for term in self.terms])


@dataclass(frozen=True)
class Group:
    parts: tuple[Part, ...]

    def text(self) -> str:
        return "{ " + " ".join(part.text() for part in self.parts) + " }"

    def unfiltered(self, graph: Graph, given: Solution) -> list[Solution]:
        solutions = [given]
        for part in self.parts:
            solutions = part.apply(solutions, graph, given)
            if len(solutions) > MOST_SOLUTIONS:
                raise TooLarge
        return solutions

    def accepts(self, graph: Graph, solution: Solution) -> bool:
        return all(part.condition.holds(graph, solution) for part in self.parts if isinstance(part, Filter))

    def solutions(self, graph: Graph, given: Solution) -> list[Solution]:
        return [solution for solution in self.unfiltered(graph, given) if self.accepts(graph, solution)]

    def simpler(self) -> Iterator["Group"]:
        for at in range(len(self.parts)):
            yield Group(self.parts[:at] + self.parts[at + 1:])
        for at, part in enumerate(self.parts):
            yield from (Group((*self.parts[:at], other, *self.parts[at + 1:])) for other in part.simpler())


@dataclass(frozen=True)
class Optional(Part):
    group: Group

    def text(self) -> str:
        return f"OPTIONAL {self.group.text()}"

    def apply(self, before: list[Solution], graph: Graph, given: Solution) -> list[Solution]:
        right = self.group.unfiltered(graph, given)
        return [solution for left in before
                for solution in [both for both in join([left], right) if self.group.accepts(graph, both)] or [left]]

    def simpler(self) -> Iterator[Part]:
        return map(Optional, self.group.simpler())


@dataclass(frozen=True)
class Minus(Part):
    group: Group

    def text(self) -> str:
        return f"MINUS {self.group.text()}"

    def apply(self, before: list[Solution], graph: Graph, given: Solution) -> list[Solution]:
        right = self.group.solutions(graph, given)
        return [left for left in before
                if not any(left.keys() & other.keys() and compatible(left, other) for other in right)]

    def simpler(self) -> Iterator[Part]:
        return map(Minus, self.group.simpler())


@dataclass(frozen=True)
class Union(Part):
    groups: tuple[Group, ...]

    def text(self) -> str:
        return " UNION ".join(group.text() for group in self.groups)

    def apply(self, before: list[Solution], graph: Graph, given: Solution) -> list[Solution]:
        return join(before, [solution for group in self.groups for solution in group.solutions(graph, given)])

    def simpler(self) -> Iterator[Part]:
        for at, group in enumerate(self.groups):
            if len(self.groups) > 1:
                yield Union(self.groups[:at] + self.groups[at + 1:])
            yield from (Union((*self.groups[:at], other, *self.groups[at + 1:])) for other in group.simpler())


@dataclass(frozen=True)
class Count:
    counted: str | None  # None counts solutions
    distinct: bool
    name: str

    def text(self) -> str:
        return f"(COUNT({'DISTINCT ' * self.distinct}{f'?{self.counted}' if self.counted else '*'}) AS ?{self.name})"

    def value(self, group: list[Solution]) -> Term:
        terms = [solution[self.counted] for solution in group if self.counted in solution] if self.counted else []
        return Term("integer", len(group) if not self.counted else len(set(terms)) if self.distinct else len(terms))


@dataclass(frozen=True)
class Select(Part):
    """An ordered one sorts by all its variables, so that a slice has one right answer."""

    names: tuple[str, ...]
    where: Group
    distinct: bool = False
    count: Count | None = None  # for each group of the names
    descending: tuple[bool, ...] | None = None
    limit: int | None = None
    offset: int = 0

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.names, self.count.name) if self.count else self.names

    def query(self) -> str:
        names = " ".join(f"?{name}" for name in self.names)
        words = ["SELECT", "DISTINCT" * self.distinct, names, self.count.text() if self.count else "",
                 self.where.text(), f"GROUP BY {names}" if self.count and names else ""]
        if self.descending:
            words += ["ORDER BY", *(f"{'DESC' if down else 'ASC'}(?{name})"
                                    for name, down in zip(self.names, self.descending))]
        words += [f"LIMIT {self.limit}" * (self.limit is not None), f"OFFSET {self.offset}" * (self.offset > 0)]
        return " ".join(filter(None, words))

    def text(self) -> str:
        return f"{{ {self.query()} }}"

    def unsliced(self, graph: Graph, given: Solution | None = None) -> list[tuple[Term | None, ...]]:
        solutions = self.where.solutions(graph, {name: term for name, term in (given or {}).items() if name in self.names})
        rows = [tuple(map(solution.get, self.names)) for solution in solutions]
        if self.count:
            groups: dict[tuple[Term | None, ...], list[Solution]] = {} if self.names else {(): []}
            for row, solution in zip(rows, solutions):
                groups.setdefault(row, []).append(solution)
            rows = [(*row, self.count.value(group)) for row, group in groups.items()]
        for at, down in reversed(list(enumerate(self.descending or ()))):
            rows.sort(key=lambda row: row[at] or (), reverse=down)
        return list(dict.fromkeys(rows)) if self.distinct else rows

    def rows(self, graph: Graph, given: Solution | None = None) -> list[tuple[Term | None, ...]]:
        return self.unsliced(graph, given)[self.offset:][:self.limit]

    def apply(self, before: list[Solution], graph: Graph, given: Solution) -> list[Solution]:
        return join(before, [{name: term for name, term in zip(self.columns, row) if term}
                             for row in self.rows(graph, given)])

    def simpler(self) -> Iterator["Select"]:
        if self.descending or self.limit is not None or self.offset:
            yield replace(self, descending=None, limit=None, offset=0)
        if self.distinct:
            yield replace(self, distinct=False)
        for at in range(len(self.names) if len(self.names) > 1 and not self.descending else 0):
            yield replace(self, names=self.names[:at] + self.names[at + 1:])
        yield from (replace(self, where=where) for where in self.where.simpler())


def statement(select: Select) -> str:
    return f"PREFIX : <{BASE}> {select.query()}"
