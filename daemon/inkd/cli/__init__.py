"""The `inkd` command."""
