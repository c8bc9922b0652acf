"""Policy regimes for the eurozone (Minford, Ou, Wickens and Zhu, 2022)."""
