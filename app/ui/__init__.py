"""The window, its panels and its gestures. Only this layer knows ImGui and GLFW."""
