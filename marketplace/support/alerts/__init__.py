"""Rules that tell the desk of a theft or an exploit. A rule opens a case, and does nothing else."""
