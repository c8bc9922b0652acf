"""The stages of `read`: file, rows, layout, observations, table."""
