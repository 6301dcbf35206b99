"""Plot boilerplate for the notebooks, one module for each chapter that needs some."""
