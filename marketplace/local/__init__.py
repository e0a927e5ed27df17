"""Everything on one machine: embedded servers and process supervision."""
