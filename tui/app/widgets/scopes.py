"""The names of the places where keys mean something."""

ANYWHERE, DECK, LISTS, RESULTS = "Anywhere", "Deck", "Outline and problems", "Any result"
PRINTOUT, PLOTS, TABLES, COMPARE = "Printout", "Plots", "Tables", "Compare"
