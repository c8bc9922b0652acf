"""Structural VARs on the user's own data."""
