"""What can exist: item definitions and currencies."""
