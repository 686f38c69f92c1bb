"""The window. The only package that knows ImGui and GLFW."""
