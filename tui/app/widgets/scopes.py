"""The names of the places where keys mean something."""

ANYWHERE, DECK, LISTS, RESULTS = "Anywhere", "Deck", "Outline and problems", "Any result"
SUMMARY, PRINTOUT, PLOTS, TABLES, COMPARE = "Summary", "Printout", "Plots", "Tables", "Compare"
SWEEP, HISTORY = "Sweep", "History"
