"""The console of Windows, which prints the codes of colours as text until it is told not to."""

import sys

_STANDARD_OUTPUT = -11
_VIRTUAL_TERMINAL_PROCESSING = 0x4


def accepts_colour() -> bool:
    """Switch colours on where that is needed. Click takes them out of a file or a pipe."""
    if sys.platform == "win32":
        import ctypes
        from ctypes import wintypes

        kernel = ctypes.WinDLL("kernel32")
        kernel.GetStdHandle.restype = wintypes.HANDLE
        handle, mode = wintypes.HANDLE(kernel.GetStdHandle(_STANDARD_OUTPUT)), wintypes.DWORD()
        return bool(
            kernel.GetConsoleMode(handle, ctypes.byref(mode))
            and kernel.SetConsoleMode(handle, mode.value | _VIRTUAL_TERMINAL_PROCESSING)
        )
    return True
