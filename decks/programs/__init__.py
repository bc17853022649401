"""One module a program; each defines PROGRAM and is named in the registry."""
