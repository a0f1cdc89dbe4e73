"""The propagation of distributions by Monte Carlo (JCGM 101 and 102)."""
