"""What every floor needs: refusals, the clock, exact numbers and named SQL."""
