"""Quadrature and root finding. Nothing here knows what a life test is."""
