"""Repairing, running and confining students' notebooks."""
