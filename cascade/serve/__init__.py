"""`cascade serve`: LibreTranslate's protocol, routes of our own, and the review page.

Start at `server.serve_models`. A request passes `guard`, is read by `calls`, and is answered by
`libretranslate` or `review`, from a `LiveModel`.
"""
