"""The terminal app and the command line. Nothing here is public but the `magdeck` command."""

__all__: list[str] = []
