"""The economy by UTC day: roll-ups of the journal, and the figures that are read from them."""
