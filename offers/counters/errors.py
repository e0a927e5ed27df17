from offers import errors


class CounterTooLow(errors.InvalidPrice):
    code = "counter_too_low"
    message = "A counter-offer must be above the offer"


class CounterTooHigh(errors.PriceAboveListing):
    """Bots get an offer's words and code. The site has words of its own."""


class CounterBelowBuyOrder(errors.HigherBuyOrder):
    """As `CounterTooHigh`."""


class CounterNotOpen(errors.OfferNotOpen):
    code = "counter_not_open"
    message = "This counter-offer is no longer open"


class SellerCannotSell(errors.ItemNotAvailable):
    code = "seller_cannot_sell"
    message = "The seller cannot sell by offer at present"
