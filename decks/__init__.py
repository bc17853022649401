"""Cards in, printouts out. Internal: programs use the command line and its JSON."""

__all__: list[str] = []
