"""Spillovers of euro area monetary policy: the paper's global VAR."""
