"""Answers "why not this?": the best solution under further conditions, or the runner-up."""
