from economy.base.hooks import Hook

# An import has replaced some definitions. Its caller's transaction, if any, is still open.
definitions_changed: Hook[[]] = Hook()
# An import has added or replaced some, and has left its own transaction.
definitions_saved: Hook[[]] = Hook()
