"""Files of messages with their translations: PO, XLIFF and TMX. Start at `catalogue`."""
