"""The subjective sentence error rate (§9.1): `judgements` keeps the scores, `rates` uses them."""
