"""Recalls: taking back what an exploit made, from many players, in resumable batches."""
