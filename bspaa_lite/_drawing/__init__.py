"""The style, the picture in a widget, and the plots that the form and the course both use."""
