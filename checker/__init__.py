"""Replays a certificate and gives a verdict."""
