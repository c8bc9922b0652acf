"""The user's own DSGE model: solved, and with data estimated."""
