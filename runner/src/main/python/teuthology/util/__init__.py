"""Readers of the reports that tests leave on the nodes."""
