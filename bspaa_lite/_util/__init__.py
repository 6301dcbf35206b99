"""Small tools that every part uses: argument checks, display, doubts, progress and pickling."""
