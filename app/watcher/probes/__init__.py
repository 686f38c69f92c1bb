"""What runs inside the user's program. The Python part needs only the standard library of 3.8."""
