"""The deck on the screen: typing on cards, and checking them meanwhile."""
