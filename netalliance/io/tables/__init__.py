"""Tables, whose layout and columns have to be told from their header and their values."""
