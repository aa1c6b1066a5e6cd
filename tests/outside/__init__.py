"""Measures and strains real processes from outside: scripts/bench and scripts/soak."""
