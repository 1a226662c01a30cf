"""Our own forms, of every format version."""
