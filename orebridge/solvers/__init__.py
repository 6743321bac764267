"""Series, polynomial, rational, hypergeometric and closed-form solutions."""
