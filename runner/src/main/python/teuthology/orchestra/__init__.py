"""Nodes, and the commands and daemons that run on them."""
