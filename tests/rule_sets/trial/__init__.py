"""Random databases and queries, and a naive evaluator that knows their answers."""
