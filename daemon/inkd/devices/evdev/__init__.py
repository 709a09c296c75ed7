"""Any tablet that Linux already drives."""
