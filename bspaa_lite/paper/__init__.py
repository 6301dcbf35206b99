"""What Das and Pradhan, arXiv:2408.00734, print, and the checks on it."""
