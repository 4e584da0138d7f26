"""Files of messages with their translations: PO, XLIFF, TMX, Qt and Apple's string catalogues."""
