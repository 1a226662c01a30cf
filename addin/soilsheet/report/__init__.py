"""Findings and project registers, for people to read."""
