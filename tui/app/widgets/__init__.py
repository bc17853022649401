"""What the parts of the app are drawn with. Nothing here knows a part."""
