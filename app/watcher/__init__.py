"""Watches a running program: its probes, their records, the verdict, and the Watch tab."""
