"""What a run needs of the operating system."""

import sys

from eegid.errors import UserError


def check_system() -> None:
    """Refuse to start a run on Windows, which lacks the shell that the jobs run in."""
    if sys.platform == "win32":
        raise UserError(
            "A run needs Linux or macOS. On Windows, use WSL: run `wsl --install`, and install eegid inside it. "
            "The other commands need no WSL."
        )
