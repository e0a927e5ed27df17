"""What players buy through Steam: orders, refunds and chargebacks."""
