"""Tables of numbers from CSV files, as spreadsheets and instruments write them."""
