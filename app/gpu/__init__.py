"""Marks to pixels. The only package that knows moderngl."""
