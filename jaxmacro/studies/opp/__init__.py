"""Tests of policy optimality in a currency union (Einarsson 2024)."""
