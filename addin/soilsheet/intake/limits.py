"""Limits on what is read. Each is far above real use, and exists so that a wrong file is refused at once."""

MEGABYTE = 1024 * 1024

FILE_BYTES = 200 * MEGABYTE
UNPACKED_BYTES = 1000 * MEGABYTE
ROWS = 500_000
COLUMNS = 16_384
CELL_CHARACTERS = 32_767
