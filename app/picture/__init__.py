"""A scene turned into lines and labels, ready for OpenGL, SVG or PDF."""
