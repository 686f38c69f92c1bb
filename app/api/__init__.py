"""What the command line, the window and users' scripts all call."""
