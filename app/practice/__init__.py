"""Practice: seeded problems, marking that names the mistake, and worksheets."""
