"""The VAR with drifting coefficients and stochastic volatility of Primiceri (2005)."""
