"""The one exception that callers need to catch."""


class SoilsheetError(ValueError):
    """Something that the user can put right. The message says where, why and how."""
