"""The largest inputs that are read. Full Eurostat tables are several times smaller."""

FILE_BYTES = 2_000_000_000  # after unpacking
FILE_CELLS = 500_000_000
COLUMNS = 50_000
LINE_BYTES = 4_000_000
BINARY_BYTES = 1_000_000_000  # of every format but text, after unpacking
BINARY_CELLS = 20_000_000
KEPT_CELLS = 20_000_000  # what `where` leaves, and the size of the table that comes out

REMEDY = "Download only the units, countries and years that you need."
