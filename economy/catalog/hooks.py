from economy.base.hooks import Hook

# An import has replaced some definitions. Its caller's transaction, if any, is still open.
definitions_changed: Hook[[]] = Hook()
