"""Files and folders: where they are, how they are written whole, and what is cached in them."""
