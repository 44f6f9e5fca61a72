"""The engines. They share a proof writer and a `Run`, and never import the checker."""
