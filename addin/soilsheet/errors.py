"""The one exception that callers need to catch, and words for the operating system's."""

import errno
import os
import sys


class SoilsheetError(ValueError):
    """Something that the user can put right. The message says where, why and how."""


_REMEDIES = {
    errno.ENOENT: "Check the path",
    errno.ENOTDIR: "Check the path",
    errno.EISDIR: "Name a file, not a folder",
    errno.EEXIST: "Choose another name",
    errno.ENAMETOOLONG: "Choose a shorter name",
    errno.ENOSPC: "Free some space, and run this again",
    errno.EDQUOT: "Free some space, and run this again",
    errno.EACCES: "Check that you are allowed to use it",
    errno.EPERM: "Check that you are allowed to use it",
    errno.EROFS: "Choose another folder",
}
_SHARING_VIOLATIONS = (32, 33)


def explained(problem: OSError) -> str:
    """The system's cause, and the remedy that fits it."""
    if _is_locked(problem):
        return "another program has it open. Close it in Excel, and run this again"
    return f"{problem.strerror or problem}. {_REMEDIES.get(problem.errno or 0, 'Check the file and its disk')}"


def _is_locked(problem: OSError) -> bool:
    if getattr(problem, "winerror", None) in _SHARING_VIOLATIONS:
        return True
    name = problem.filename2 or problem.filename
    if not (isinstance(problem, PermissionError) and isinstance(name, str)):
        return False
    # Windows mostly reports a lock as plain "access denied". Excel leaves an owner file beside an open workbook.
    folder, file = os.path.split(name)
    is_writable = sys.platform == "win32" and os.path.isfile(name) and os.access(name, os.W_OK)  # noqa: PTH113
    return is_writable or os.path.lexists(f"{folder or os.curdir}/~${file}")
