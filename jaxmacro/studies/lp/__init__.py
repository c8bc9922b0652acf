"""Local projections for labelled tables."""
