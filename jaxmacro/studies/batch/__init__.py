"""Any study over a grid of its options."""
