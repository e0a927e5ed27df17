"""Items and money: the ledger, and the two doors that Steam and game servers use."""
