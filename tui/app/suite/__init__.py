"""The suite screen: a folder's cases, their verdicts, and accepting their runs."""
