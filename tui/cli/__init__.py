"""The command line. Nothing here imports Textual until the app is asked for."""
