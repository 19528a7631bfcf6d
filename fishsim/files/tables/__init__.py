"""One reader for every table that a user brings: CSV, TSV or xlsx, however it was saved."""
