"""Pictures drawn with OpenGL. Only this layer knows moderngl."""
