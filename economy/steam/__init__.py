"""We call Steam: the Web API client, sign-in, its currencies and languages."""
