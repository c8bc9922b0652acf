"""Global VARs: the user's own, and the spillovers of euro area monetary policy."""
