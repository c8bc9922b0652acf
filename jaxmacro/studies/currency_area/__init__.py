"""The optimum currency area index of Kunovac, Rodriguez Palenzuela and Sun (2022)."""
