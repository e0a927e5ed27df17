"""Keeps the market's pages, and parts of them, in each web worker's memory.

An entry names the topics that it shows, and lasts until an event touches one of them. No form
trusts a page: a purchase carries the price that was seen, and the ledger checks it.
"""
