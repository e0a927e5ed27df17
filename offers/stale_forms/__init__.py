"""A form does no more than its page showed, however long that page has been open.

Each function here locks what the form is about, compares it with what was `Shown`, and asks the
market's own service for the lesser thing or for nothing.
"""
