"""xlwings, without its habit of ending Excel. Nothing else in the package imports it.

On Windows, it force-kills every Excel whose window it cannot see as Python exits: one that is busy, starting, or on
another desktop loses its unsaved work.
"""

import atexit
import sys

try:
    import xlwings as xlwings
finally:
    # The hook is registered part way through the import, which may then fail.
    if windows := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(windows.cleanup)
        windows.Apps.cleanup = staticmethod(lambda: None)
